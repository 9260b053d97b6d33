"""The one reader of recordings. It tells a format by its contents, as endings are often wrong."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from neuromouse.eeg.electrodes import list_names
from neuromouse.eeg.readers import archives, limits
from neuromouse.eeg.readers.bci2000 import read_bci2000
from neuromouse.eeg.readers.brainvision import HEADER_SUFFIXES, read_brainvision
from neuromouse.eeg.readers.edf import read_edf
from neuromouse.eeg.readers.eeglab import read_eeglab
from neuromouse.eeg.readers.fif import read_fif
from neuromouse.eeg.readers.gdf import read_gdf
from neuromouse.eeg.readers.labels import apply_labels, keep_trials
from neuromouse.eeg.readers.limits import SLOWEST_EEG_HZ, UnreadableError, check_rate
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.roles import apply_names
from neuromouse.eeg.readers.scaling import amplitude_notes
from neuromouse.eeg.readers.sidecar import find_beside, with_sidecar_events
from neuromouse.eeg.readers.text import read_text
from neuromouse.eeg.readers.text.dialect import decode_start
from neuromouse.eeg.readers.xdf import read_xdf
from neuromouse.eeg.recording import Recording
from neuromouse.errors import NeuroMouseError

__all__ = ["FILE_PATTERNS", "ReadOptions", "for_calibrating", "read_labelled", "read_recording"]

_NO_OPTIONS = ReadOptions()

_SUFFIXES = (
    ".edf", ".bdf", ".gdf", *HEADER_SUFFIXES, ".set", ".fif", ".dat", ".xdf",
    ".csv", ".tsv", ".txt",
)  # fmt: skip
FILE_PATTERNS = tuple(f"*{suffix}" for suffix in (*_SUFFIXES, ".zip", ".gz", ".xdfz"))
"""For a file dialog."""

_SIGNATURES: dict[bytes, Callable[[Path, ReadOptions], Recording]] = {
    rb"XDF:": read_xdf,
    rb"\xffBIOSEMI|0[ \0]{7}[^\r\n]{8}(?:[^\r\n]{168}|[^\r\n]*\Z)": read_edf,
    rb"(?s).{168}(\d\d\.\d\d\.\d\d){2}\d+ ": read_edf,  # Its date and time, whatever the version.
    rb"GDF ?\d": read_gdf,
    rb"(BCI2000V= ?\S+ +)?HeaderLen=": read_bci2000,
    rb"\0\0\0\x64\0\0\0\x1f": read_fif,
    rb"MATLAB \d": read_eeglab,
}
_BRAINVISION = re.compile(r"\s*Brain ?Vision.{0,40}Header File", re.IGNORECASE)
_HEADERS_OF: dict[str, tuple[str, ...]] = {".fdt": (".set",)}
_HEADERS_OF |= dict.fromkeys((".eeg", ".dat", ".vmrk", ".amrk"), HEADER_SUFFIXES)


@np.errstate(all="ignore")  # A damaged file can hold any number at all.
def read_recording(path: str | Path, options: ReadOptions = _NO_OPTIONS) -> Recording:
    """The file's EEG, with every event in it as a trial. Its `notes` are for the user to see."""
    path = Path(path).expanduser()
    with _errors_naming(path):
        recording = replace(read_any(path, options), name=path.name)
        if recording.samples_uv.shape[1] == 0:
            raise UnreadableError("holds no samples: record or export it again.")
    if options.scale != 1:
        recording.samples_uv[:] *= options.scale
    recording = apply_labels(apply_names(recording, options.electrodes), options)
    notes = [*recording.notes, *amplitude_notes(recording.samples_uv, recording.rate_hz)]
    if options.rate_hz and not np.isclose(options.rate_hz, recording.rate_hz):
        notes.append(f"--rate was not used: the file states {recording.rate_hz:g} Hz.")
    if missing := _missing_samples(recording):
        notes.append(f"It has {missing}.")
    return replace(recording, notes=tuple(notes))


def read_labelled(path: str | Path, options: ReadOptions = _NO_OPTIONS) -> Recording:
    recording = read_recording(path, options)
    with _errors_naming(Path(path)):
        return for_calibrating(recording)


def for_calibrating(recording: Recording) -> Recording:
    """Whole, and with only its labelled trials. Raises UnreadableError where it cannot be."""
    check_rate(recording.rate_hz, SLOWEST_EEG_HZ)
    if missing := _missing_samples(recording):
        raise UnreadableError(
            f"has {missing}: export it again without gaps, or leave those channels out by"
            " naming them - in --electrodes."
        )
    return keep_trials(recording)


def _missing_samples(recording: Recording) -> str:
    counts = [int((~np.isfinite(row)).sum()) for row in recording.samples_uv]
    names = [name for name, count in zip(recording.channels, counts, strict=True) if count]
    return f"missing (NaN) samples in {list_names(names)}, {sum(counts):,} in all" if names else ""


@contextmanager
def _errors_naming(path: Path) -> Iterator[None]:
    try:
        yield
    except UnreadableError as error:
        raise NeuroMouseError(f"{path} {error}") from error
    except FileNotFoundError as error:
        raise NeuroMouseError(f"{path} does not exist: check its name and folder.") from error
    except OSError as error:
        raise NeuroMouseError(
            f"{path} cannot be read ({error.strerror or error}): check that you may open it, and"
            " that no other program holds it."
        ) from error
    except MemoryError as error:
        raise NeuroMouseError(
            f"{path} does not fit in this computer's memory: export a shorter part of it."
        ) from error


def read_any(path: Path, options: ReadOptions) -> Recording:
    start = _read_start(path)
    if not archives.is_archive(start) or _header_beside(path):
        return with_sidecar_events(_read_unpacked(path, options), path, options.labels)
    with archives.unpacked(path, _SUFFIXES) as inner:
        recording = with_sidecar_events(_read_unpacked(inner, options), inner, options.labels)
        return with_sidecar_events(recording, path, options.labels)


def _read_start(path: Path) -> bytes:
    limits.check_size(path)
    if not path.is_file():
        raise UnreadableError("is a folder or a device: choose the recording's own file.")
    with path.open("rb") as file:
        start = file.read(4096)
    if not start:
        raise UnreadableError("is empty: copy or export the recording again.")
    return start


def _header_beside(path: Path) -> Path | None:
    """People often choose the large file of a pair, and not its header."""
    names = [f"{path.stem}{suffix}" for suffix in _HEADERS_OF.get(path.suffix.lower(), ())]
    return find_beside(path, *names) if names else None


def _read_unpacked(path: Path, options: ReadOptions) -> Recording:
    path = _header_beside(path) or path
    start = _read_start(path)
    for signature, read in _SIGNATURES.items():
        if re.match(signature, start):
            return read(path, options)
    text = decode_start(start)
    if text is not None:
        is_header = path.suffix.lower() in HEADER_SUFFIXES or _BRAINVISION.match(text)
        return (read_brainvision if is_header else read_text)(path, options)
    if path.suffix.lower() in (".eeg", ".fdt"):
        header_name = f"{path.stem}{_HEADERS_OF[path.suffix.lower()][0]}"
        raise UnreadableError(f"needs its header, {header_name}: copy that into the same folder.")
    raise UnreadableError(
        "is not a recording in a known format: export it as EDF, BDF, GDF, BrainVision, EEGLAB,"
        " FIF, BCI2000, XDF or CSV."
    )
