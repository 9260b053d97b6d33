"""GDF 1 and 2, whose records are EDF's under a binary header.

MNE fails on a file with no event table or with a third header, and misreads the rate of versions
2.21 and later. The tests hold the result to MNE's on the others.
"""

from __future__ import annotations

import math
import struct
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import numpy as np

from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.records import INT24, Header, Signal, count_records, read_records
from neuromouse.eeg.recording import Recording, Trial

_BLOCK_BYTES = 256
_VALUE_TYPES = {
    1: "<i1", 2: "<u1", 3: "<i2", 4: "<u2", 5: "<i4", 6: "<u4", 7: "<i8", 8: "<u8",
    16: "<f4", 17: "<f8", 279: INT24,
}  # fmt: skip
_UNIT_CODES = {4256: "V", 4274: "mV", 4275: "uV", 4276: "nV"}
_TABLE_START_BYTES = 8
_EVENT_BYTES = {1: 6, 3: 12, 5: 14, 7: 20}
"""By the table's mode. Modes 3 and 7 have durations."""
_NOT_AN_EVENT = 0x7FFF
"""Marks a value of a channel that has no steady rate."""


def read_gdf(path: Path, options: ReadOptions) -> Recording:
    with path.open("rb") as file:
        fixed = _read(file, _BLOCK_BYTES, "header")
        header = _read_header(file, fixed)
        recording = read_records(path, header, options)
        file.seek(header.data_start + header.n_records * header.record_bytes)
        # A recording that was never closed has a note to say so, and no table.
        events = [] if header.notes else _read_events(file, fixed[4:8], recording.rate_hz)
    return replace(recording, trials=(*events, *recording.trials))


def _read(file: IO[bytes], n_bytes: int, part: str) -> bytes:
    found = file.read(n_bytes)
    if len(found) < n_bytes:
        raise limits.cut_off(f"it ends inside its {part}")
    return found


def _read_header(file: IO[bytes], fixed: bytes) -> Header:
    is_first_version = fixed[4:7] < b"1.9"
    (count,) = struct.unpack_from("<I" if is_first_version else "<H", fixed, 252)
    limits.check_shape(count)
    signals = _read_signals(_read(file, _BLOCK_BYTES * count, "header"), is_first_version)
    (stated,) = struct.unpack_from("<q" if is_first_version else "<H", fixed, 184)
    data_start = max(stated if is_first_version else stated * _BLOCK_BYTES, file.tell())
    record_s = _record_seconds(fixed)
    if not (signals and signals[-1].place.stop and record_s):
        raise limits.damaged("its records have no length")
    held = max(file.seek(0, 2) - data_start, 0) / signals[-1].place.stop
    (promised,) = struct.unpack_from("<q", fixed, 236)
    # What follows the records that it promises is the table of events.
    n_records, notes = count_records(
        promised, min(held, promised) if promised > 0 else held, record_s
    )
    return Header(signals, data_start, record_s, n_records, notes)


def _record_seconds(fixed: bytes) -> float:
    """A fraction until version 2.2, and then a real number. Writers differ on when that began."""
    (real,) = struct.unpack_from("<d", fixed, 244)
    if fixed[4:7] >= b"2.2" and 1e-9 < real < 1e6:
        return float(real)
    above, below = struct.unpack_from("<II", fixed, 244)
    return float(above / below) if below else 0.0


def _read_signals(described: bytes, is_first_version: bool) -> list[Signal]:
    count = len(described) // _BLOCK_BYTES

    def field(form: str, start: int) -> list[Any]:
        return list(np.frombuffer(described, form, count, start * count).tolist())

    def texts(width: int, start: int) -> list[str]:
        return [t.split(b"\0")[0].decode("latin-1").strip() for t in field(f"S{width}", start)]

    units = texts(8 if is_first_version else 6, 96)
    if not is_first_version:
        units = list(map(_UNIT_CODES.get, field("<u2", 102), units))
    digital = "<i8" if is_first_version else "<f8"
    ranges = field("<f8", 104), field("<f8", 112), field(digital, 120), field(digital, 128)
    fields = zip(texts(16, 0), units, field("<u4", 216), field("<u4", 220), *ranges, strict=True)
    signals, position = [], 0
    for label, unit, per_record, type_code, *limits_of_range in fields:
        if per_record and type_code not in _VALUE_TYPES:
            raise limits.UnreadableError(
                f"keeps {label!r} as numbers of the rare GDF type {type_code}: export it as EDF."
            )
        value_type = _VALUE_TYPES.get(type_code, INT24)
        place = slice(position, position + per_record * int(value_type[2:]))
        signals.append(
            Signal(label, unit, *_scale(*limits_of_range), value_type, per_record, place)
        )
        position = place.stop
    return signals


def _scale(low: float, high: float, digital_low: float, digital_high: float) -> tuple[float, float]:
    """Files of real numbers often give no range, or an endless one, and mean the values as such."""
    gain = (high - low) / (digital_high - digital_low) if digital_high != digital_low else 0.0
    return (gain, low - digital_low * gain) if gain and math.isfinite(gain) else (1.0, 0.0)


def _read_events(file: IO[bytes], version: bytes, signal_hz: float) -> list[Trial]:
    start = file.read(_TABLE_START_BYTES)
    if len(start) < _TABLE_START_BYTES or start[0] not in _EVENT_BYTES:
        return []
    short = int.from_bytes(start[1:4], "little")
    if version < b"1.94":
        rate_hz, count = float(short), int.from_bytes(start[4:], "little")
    else:
        rate_hz, count = struct.unpack("<f", start[4:])[0], short
    rate_hz = rate_hz if limits.LOWEST_RATE_HZ <= rate_hz < math.inf else signal_hz
    # The older table can state only a whole rate.
    rate_hz = signal_hz if abs(rate_hz - signal_hz) < 1 else rate_hz
    limits.check_events(count)
    table = _read(file, count * _EVENT_BYTES[start[0]], "table of events")
    places = np.frombuffer(table, "<u4", count).tolist()
    codes = np.frombuffer(table, "<u2", count, 4 * count).tolist()
    lengths = np.frombuffer(table, "<u4", count, 8 * count) if start[0] & 2 else np.zeros(count)
    return [
        Trial((place - 1) / rate_hz, length / rate_hz, str(code))
        for place, length, code in zip(places, lengths.tolist(), codes, strict=True)
        if code != _NOT_AN_EVENT
    ]
