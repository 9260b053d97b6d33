"""GDF 1 and 2. MNE reads the samples; the header is checked here, and its units put right."""

from __future__ import annotations

import struct
from pathlib import Path
from typing import IO

import numpy as np

from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.scaling import scales_to_microvolts
from neuromouse.eeg.readers.through_mne import named_for_mne, read_through_mne
from neuromouse.eeg.recording import Recording

_BLOCK_BYTES = 256
_VALUE_BYTES = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 8, 8: 8, 16: 4, 17: 8}
_UNIT_CODES = {4256: "V", 4274: "mV", 4275: "uV", 4276: "nV"}
# Where each field of the channels starts, in bytes for each channel.
_UNIT_TEXTS, _UNIT_NUMBERS, _PER_RECORD, _VALUE_TYPES = 96, 102, 216, 220


def read_gdf(path: Path) -> Recording:
    with path.open("rb") as file:
        fixed = _read(file, _BLOCK_BYTES)
        is_first_version = fixed[4:7] < b"1.9"
        (count,) = struct.unpack_from("<I" if is_first_version else "<H", fixed, 252)
        limits.check_shape(count)
        described = _read(file, _BLOCK_BYTES * count)
        _check_length(file, fixed, described, is_first_version)

    width = 8 if is_first_version else 6
    texts = np.frombuffer(described, f"S{width}", count, _UNIT_TEXTS * count)
    units = [text.split(b"\0")[0].decode("latin-1").strip() for text in texts]
    if is_first_version:
        applied = [1e-6 if unit.startswith("uV") else 1.0 for unit in units]
    else:
        codes = np.frombuffer(described, "<u2", count, _UNIT_NUMBERS * count).tolist()
        units = [_UNIT_CODES.get(code, unit) for code, unit in zip(codes, units, strict=True)]
        applied = [{4275: 1e-6, 4274: 1e-3}.get(code, 1.0) for code in codes]
    # MNE scales only the units above, and takes every other for volts.
    scales = (scales_to_microvolts(units)[0] / applied).tolist()
    notes = scales_to_microvolts(units[:1])[1]
    with named_for_mne(path, ".gdf") as named:
        return read_through_mne("GDF", lambda io: io.read_raw_gdf(named), scales, notes)


def _read(file: IO[bytes], n_bytes: int) -> bytes:
    found = file.read(n_bytes)
    if len(found) < n_bytes:
        raise limits.cut_off("it ends inside its header")
    return found


def _check_length(file: IO[bytes], fixed: bytes, described: bytes, is_first_version: bool) -> None:
    count = len(described) // _BLOCK_BYTES
    per_record = np.frombuffer(described, "<u4", count, _PER_RECORD * count).tolist()
    types = np.frombuffer(described, "<u4", count, _VALUE_TYPES * count).tolist()
    record_bytes = sum(n * _VALUE_BYTES.get(t, 1) for n, t in zip(per_record, types, strict=True))
    (stated,) = struct.unpack_from("<q" if is_first_version else "<H", fixed, 184)
    header_bytes = stated if is_first_version else stated * _BLOCK_BYTES
    (n_records,) = struct.unpack_from("<q", fixed, 236)
    if n_records < 0 or header_bytes < 0 or not record_bytes:
        raise limits.damaged("its header gives no length, as when a recording is not closed")
    promised, size = header_bytes + n_records * record_bytes, file.seek(0, 2)
    if promised + 8 <= size:
        file.seek(promised)
        promised += _event_table_bytes(file.read(8), fixed[4:8] < b"1.94")
    if promised > size:
        raise limits.cut_off(f"its header promises {promised:,} bytes and it holds {size:,}")


def _event_table_bytes(start: bytes, is_old: bool) -> int:
    n_events = int.from_bytes(start[4:8] if is_old else start[1:4], "little")
    return 8 + n_events * {1: 6, 3: 12}.get(start[0], 0)
