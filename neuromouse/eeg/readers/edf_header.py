"""The header of an EDF or BDF file, checked against what the file really holds."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from neuromouse.eeg.readers.limits import UnreadableError, check_shape, cut_off, damaged

_BLOCK_BYTES = 256
_FIELD_BYTES = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)


@dataclass(frozen=True)
class Signal:
    label: str
    unit: str
    gain: float
    offset: float
    """The physical value is `digital * gain + offset`. An inverted range has a negative gain."""
    per_record: int
    place: slice
    """Its bytes within a record."""

    @property
    def is_annotations(self) -> bool:
        return self.label.lower() in ("edf annotations", "bdf annotations")


@dataclass(frozen=True)
class Header:
    signals: list[Signal]
    value_bytes: int
    """2 in EDF, 3 in BDF."""
    record_s: float
    n_records: int
    has_pauses: bool
    notes: list[str]

    @property
    def data_start(self) -> int:
        return _BLOCK_BYTES * (len(self.signals) + 1)

    @property
    def record_bytes(self) -> int:
        return self.signals[-1].place.stop or 0


def read_header(path: Path) -> Header:
    with path.open("rb") as file:
        fixed = file.read(_BLOCK_BYTES)
        if len(fixed) < _BLOCK_BYTES:
            raise cut_off("it ends inside its header")
        count = int(_number(fixed[252:256], "number of signals"))
        if count < 1:
            raise damaged(f"its header gives {count} signals")
        check_shape(count - 1)  # One may hold annotations.
        described = file.read(_BLOCK_BYTES * count)
    if len(described) < _BLOCK_BYTES * count:
        raise cut_off("it ends inside its header")

    value_bytes = 3 if fixed[0] == 0xFF else 2
    signals = _read_signals(described, count, value_bytes)
    if all(signal.is_annotations for signal in signals):
        raise UnreadableError(
            "holds annotations only, and no EEG: choose the recording that they belong to."
        )
    record_s = _number(fixed[244:252], "record duration")
    if record_s <= 0 or not signals[-1].place.stop:
        raise damaged("its records have no length")
    data_bytes = path.stat().st_size - _BLOCK_BYTES * (count + 1)
    promised = int(_number(fixed[236:244], "number of records"))
    n_records, notes = _count_records(promised, data_bytes / signals[-1].place.stop, record_s)
    has_pauses = fixed[192:197] in (b"EDF+D", b"BDF+D")
    return Header(signals, value_bytes, record_s, n_records, has_pauses, notes)


def _count_records(promised: int, held: float, record_s: float) -> tuple[int, list[str]]:
    whole = int(held)
    if promised > whole:
        raise cut_off(
            f"its header promises {promised * record_s:,.0f} s and it holds"
            f" {whole * record_s:,.0f} s"
        )
    if promised == whole:
        return whole, []
    rest = ", and an incomplete one at the end was left out" if held > whole else ""
    return whole, [
        f"The header counts {promised} records, as when a recording is not closed properly:"
        f" the {whole} in the file were read{rest}."
    ]


def _read_signals(described: bytes, count: int, value_bytes: int) -> list[Signal]:
    starts = list(accumulate((width * count for width in _FIELD_BYTES), initial=0))
    signals, position = [], 0
    for index in range(count):
        label, _, unit, *ranges, _, length, _ = (
            described[start + index * width : start + (index + 1) * width]
            for start, width in zip(starts, _FIELD_BYTES, strict=False)
        )
        per_record = int(_number(length, "samples in a record"))
        if per_record < 0:
            raise damaged(f"its header gives {per_record} samples in a record")
        place = slice(position, position + per_record * value_bytes)
        signals.append(Signal(_text(label), _text(unit), *_scale(ranges), per_record, place))
        position = place.stop
    return signals


def _scale(ranges: list[bytes]) -> tuple[float, float]:
    """Gain and offset, or NaN for a signal without a range, which matters only if it is EEG."""
    try:
        low, high, digital_low, digital_high = (_number(field, "range") for field in ranges)
        gain = (high - low) / (digital_high - digital_low)
    except (UnreadableError, ZeroDivisionError):
        return math.nan, math.nan
    return gain, low - digital_low * gain


def _text(field: bytes) -> str:
    """Emotiv pads with NUL where the standard asks for spaces."""
    return field.strip(b"\0 ").split(b"\0")[0].decode("latin-1").strip()


def _number(field: bytes, meaning: str) -> float:
    try:
        value = float(_text(field).replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise damaged(f"its header has {_text(field)!r} as the {meaning}")
    return value
