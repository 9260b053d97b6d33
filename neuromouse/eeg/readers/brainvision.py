"""BrainVision: a header, with its samples and markers in files beside it."""

from __future__ import annotations

import re
import tempfile
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.sidecar import find_beside
from neuromouse.eeg.readers.text.dialect import line_blocks
from neuromouse.eeg.readers.through_mne import link, read_through_mne
from neuromouse.eeg.recording import Recording

_V_AMP = ".ahdr"
"""Under this header each sample has one more value than it has channels."""
HEADER_SUFFIXES = (".vhdr", _V_AMP)

_MOST_TEXT_BYTES = 50 * 10**6
_VALUE_BYTES = {"INT_16": 2, "UINT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}
_NO_MARKERS = (
    "Brain Vision Data Exchange Marker File, Version 1.0\n[Common Infos]\n[Marker Infos]\n"
)
_TITLE = re.compile(r"^Brain ?Vision.* File", re.MULTILINE | re.IGNORECASE)
_MARKER_PLACE = re.compile(r"^Mk\d+=[^,\n]*,[^,\n]*,(\d{1,18})", re.MULTILINE | re.IGNORECASE)


def read_brainvision(path: Path, options: ReadOptions) -> Recording:
    """MNE is given a clean copy of the header, as renaming or editing the files often breaks it."""
    header = _read_text(path)
    own_names = [f"{path.stem}{suffix}" for suffix in (".eeg", ".dat")]
    samples = find_beside(path, _field(header, "DataFile"), *own_names)
    if samples is None:
        raise limits.UnreadableError(
            f"keeps its samples in {_field(header, 'DataFile') or own_names[0]}, which is missing:"
            " copy that file into the same folder."
        )
    limits.check_size(samples)
    own_names = [f"{path.stem}{suffix}" for suffix in (".vmrk", ".amrk")]
    markers_path = find_beside(path, _field(header, "MarkerFile"), *own_names)
    markers = _read_text(markers_path) if markers_path else ""
    is_v_amp, count = path.suffix.lower() == _V_AMP, _channel_count(header)
    is_text = _field(header, "DataFormat").upper() == "ASCII"
    notes = [] if is_text else _check_length(header, markers, samples, count + is_v_amp)
    if _field(header, "MarkerFile") and not markers:
        notes.append(f"Its markers are missing: copy {_field(header, 'MarkerFile')} beside it.")

    with tempfile.TemporaryDirectory(prefix="neuromouse-") as folder:
        if is_text:
            header = _as_binary(header, samples, count, Path(folder, "recording.eeg"))
        else:
            link(samples, Path(folder, "recording.eeg"))
        Path(folder, "recording.vmrk").write_text(_relinked(markers or _NO_MARKERS), "utf-8")
        clean = Path(folder, "recording" + (_V_AMP if is_v_amp else ".vhdr"))
        clean.write_text(_relinked(header), "utf-8")
        recording = read_through_mne(
            "BrainVision", lambda io: io.read_raw_brainvision(clean), options
        )
    return replace(recording, notes=(*recording.notes, *notes))


def _read_text(path: Path) -> str:
    if path.stat().st_size > _MOST_TEXT_BYTES:
        raise limits.damaged(f"{path.name} is far too large for a header or a list of markers")
    return "\n".join(line.strip() for block in line_blocks(path) for line in block).strip() + "\n"


def _field(header: str, name: str) -> str:
    found = re.search(rf"^{name} *= *(.*)$", header, re.MULTILINE | re.IGNORECASE)
    return found[1] if found else ""


def _relinked(text: str) -> str:
    title = _TITLE.search(text)
    text = text[title.start() :] if title else text  # MNE wants it on the first line.
    # Nothing in these free-form sections is needed, and MNE can stumble over them.
    text = re.sub(r"(?ims)^\[Comment\].*|^\[Coordinates\][^\[]*", "", text)
    text = re.sub(r"(?im)^(DataFile|MarkerFile|Codepage) *=.*\n", "", text)
    links = "Codepage=UTF-8\nDataFile=recording.eeg\nMarkerFile=recording.vmrk"
    return re.sub(r"(?im)^\[Common Infos\]$", f"[Common Infos]\n{links}", text)


def _channel_count(header: str) -> int:
    count = _field(header, "NumberOfChannels")
    if not (count.isdecimal() and len(count) < 18 and int(count)):
        raise limits.damaged("its header does not give the number of channels")
    limits.check_shape(int(count))
    return int(count)


def _as_binary(header: str, samples: Path, count: int, target: Path) -> str:
    """Rewrites samples kept as text, of which MNE reads only one layout. Gives the new header."""
    is_by_channel = _field(header, "DataOrientation").upper() == "VECTORIZED"
    has_commas = _field(header, "DecimalSymbol") == ","
    with limits.foreign_reader("BrainVision text"), samples.open(encoding="latin-1") as file:
        n_lines, n_cells = (int(_field(header, key) or 0) for key in ("SkipLines", "SkipColumns"))
        rows = [
            np.array(line.replace(",", "." if has_commas else " ").split()[n_cells:], "<f4")
            for line in islice(file, n_lines, None)
            if line.strip()
        ]
    sizes = {len(row) for row in rows}
    if len(sizes) != 1 or (len(rows) if is_by_channel else len(rows[0])) != count:
        raise limits.cut_off(f"{samples.name} does not hold {count} channels of one length")
    values = np.stack(rows, axis=int(is_by_channel))
    _check_promise(header, len(values), samples)
    values.tofile(target)
    header = re.sub(
        r"(?im)^(DataFormat|DataOrientation|BinaryFormat) *=.*\n|^\[Binary Infos\]\n", "", header
    )
    binary = "[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32\n[Common Infos]\nDataFormat=BINARY\n"
    return re.sub(r"(?im)^\[Common Infos\]$", f"{binary}DataOrientation=MULTIPLEXED", header)


def _check_length(header: str, markers: str, samples: Path, count: int) -> list[str]:
    value_bytes = _VALUE_BYTES.get(_field(header, "BinaryFormat").upper())
    if not value_bytes:
        return []
    held, spare_bytes = divmod(samples.stat().st_size, count * value_bytes)
    _check_promise(header, held, samples)
    late = sum(int(place) > held + 1 for place in _MARKER_PLACE.findall(markers))
    if late and spare_bytes:
        raise limits.cut_off(f"{samples.name} stops inside a sample, before {late} of its markers")
    if late:
        return [
            f"{samples.name} ends before {late} of its markers: if it is cut off, copy it again."
        ]
    return [limits.LAST_SAMPLE_CUT_OFF] if spare_bytes else []


def _check_promise(header: str, held: int, samples: Path) -> None:
    promised = _field(header, "DataPoints")
    if promised.isdecimal() and float(promised) > held:
        raise limits.cut_off(
            f"its header promises {promised} samples and {samples.name} has {held}"
        )
