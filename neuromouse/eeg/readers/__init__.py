"""The one reader of recordings, whatever program saved them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from neuromouse.eeg.electrodes import list_names
from neuromouse.eeg.readers.formats import FILE_PATTERNS, read_any
from neuromouse.eeg.readers.labels import apply_labels, keep_trials
from neuromouse.eeg.readers.limits import SLOWEST_EEG_HZ, UnreadableError, check_rate
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.roles import apply_names
from neuromouse.eeg.readers.scaling import amplitude_notes
from neuromouse.eeg.recording import Recording
from neuromouse.errors import NeuroMouseError

__all__ = ["FILE_PATTERNS", "ReadOptions", "read_labelled", "read_recording"]

_NO_OPTIONS = ReadOptions()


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
    """A recording fit to calibrate on: whole, and with only its labelled trials."""
    recording = read_recording(path, options)
    with _errors_naming(Path(path)):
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
