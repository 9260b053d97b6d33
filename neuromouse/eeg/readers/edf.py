"""EDF, EDF+, BDF and BDF+, with the header checked against what the file really holds.

MNE takes an unknown unit for volts, resamples the EEG to its fastest neighbour and misplaces the
events of a file with pauses, so the records are unpacked here. The tests hold the result to MNE's.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from neuromouse.arrays import Floats, Ints
from neuromouse.eeg.electrodes import list_names
from neuromouse.eeg.gaps import place_events
from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.labels import STATUS_BITS, trigger_events
from neuromouse.eeg.readers.limits import UnreadableError, check_shape, cut_off, damaged
from neuromouse.eeg.readers.roles import CURSOR, sort_signals
from neuromouse.eeg.readers.scaling import scales_to_microvolts
from neuromouse.eeg.recording import Recording, Trial

_BLOCK_BYTES = 256
_FIELD_BYTES = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)

PADDING_LABEL = "BAD_ACQ_SKIP"
"""Marks the filler that completes the last record. MNE's exporter uses the same name."""

_ANNOTATION = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\0]*)")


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


def read_edf(path: Path) -> Recording:
    header = read_header(path)
    signals = [s for s in header.signals if not s.is_annotations and s.per_record]
    roles = sort_signals([s.label for s in signals], [s.unit for s in signals])
    eeg, notes = _usable([signals[index] for index in roles.eeg])
    rate_hz = round(eeg[0].per_record / header.record_s, 6)
    limits.check_rate(rate_hz)

    scales, unit_notes = scales_to_microvolts([s.unit for s in eeg])
    samples_uv = _read_physical(path, header, eeg, scales)
    events, pause_notes = _read_annotations(path, header, rate_hz)
    for signal in (signals[index] for index in roles.triggers):
        events += trigger_events(
            _read_codes(path, header, signal), signal.per_record / header.record_s
        )
    extras = {
        name: _read_extra(path, header, signals[index], name, samples_uv.shape[1])
        for index, name in roles.extras.items()
    }
    notes = [*header.notes, *roles.notes, *notes, *unit_notes, *pause_notes]
    channels = tuple(signal.label for signal in eeg)
    return _without_padding(
        Recording(samples_uv, channels, rate_hz, tuple(events), extras, notes=tuple(notes))
    )


def _usable(eeg: list[Signal]) -> tuple[list[Signal], list[str]]:
    """Those with a range, at the rate that most of them have."""
    notes = []
    unscaled = [signal.label for signal in eeg if math.isnan(signal.gain)]
    if 0 < len(unscaled) < len(eeg):
        notes.append(f"Left out, as the header gives no range for them: {list_names(unscaled)}.")
        eeg = [signal for signal in eeg if not math.isnan(signal.gain)]
    counts = Counter(signal.per_record for signal in eeg)
    usual = max(counts, key=lambda per_record: (counts[per_record], per_record))
    others = [signal.label for signal in eeg if signal.per_record != usual]
    if others:
        notes.append(f"Left out, as recorded at another rate: {list_names(others)}.")
    return [signal for signal in eeg if signal.per_record == usual], notes


def _blocks(path: Path, header: Header) -> Iterator[tuple[int, NDArray[np.uint8]]]:
    """The first record's number, and the bytes of some records with a row for each."""
    step = max(1, limits.BLOCK_VALUES * header.value_bytes // header.record_bytes)
    with path.open("rb") as file:
        file.seek(header.data_start)
        for first in range(0, header.n_records, step):
            count = min(step, header.n_records - first)
            block = np.frombuffer(file.read(count * header.record_bytes), np.uint8)
            yield first, block.reshape(count, header.record_bytes)


def _digital(block: NDArray[np.uint8], signal: Signal, value_bytes: int) -> Ints:
    packed = np.ascontiguousarray(block[:, signal.place]).reshape(-1, value_bytes)
    if value_bytes == 2:
        return packed.view("<i2").ravel()
    widened = np.zeros((len(packed), 4), np.uint8)
    widened[:, 1:] = packed
    return np.asarray(widened.view("<i4").ravel() >> 8)


def _read_physical(path: Path, header: Header, signals: list[Signal], scales: Floats) -> Floats:
    if unscaled := [signal.label for signal in signals if math.isnan(signal.gain)]:
        raise limits.damaged(f"its header gives no range for {list_names(unscaled)}")
    per_record = signals[0].per_record
    values = limits.allocate(len(signals), header.n_records * per_record)
    for first, block in _blocks(path, header):
        span = slice(first * per_record, (first + len(block)) * per_record)
        for row, signal, scale in zip(values, signals, scales, strict=True):
            digital = _digital(block, signal, header.value_bytes)
            row[span] = digital * (signal.gain * scale) + signal.offset * scale
    return values


def _read_codes(path: Path, header: Header, signal: Signal) -> Floats | Ints:
    blocks = [_digital(block, signal, header.value_bytes) for _, block in _blocks(path, header)]
    digital: Ints = np.concatenate([np.zeros(0, np.int32), *blocks])
    physical: Floats = np.round(digital * signal.gain + signal.offset)
    is_status = header.value_bytes == 3 and signal.label.lower() == "status"
    # A trigger that was given the range of the EEG has its codes in the digital values.
    is_scaled = 0 < abs(signal.gain) <= 1 and (physical == 0).any()
    if is_status or math.isnan(signal.gain) or (not is_scaled and (digital == 0).any()):
        return np.asarray(digital & STATUS_BITS)
    return physical


def _read_extra(path: Path, header: Header, signal: Signal, name: str, n_samples: int) -> Floats:
    scales = np.ones(1) if name in CURSOR else scales_to_microvolts([signal.unit])[0]
    values: Floats = _read_physical(path, header, [signal], scales)[0]
    if len(values) == n_samples:
        return values
    places = np.arange(n_samples) * (len(values) / n_samples)
    return np.asarray(np.interp(places, np.arange(len(values)), values))


def _read_annotations(path: Path, header: Header, rate_hz: float) -> tuple[list[Trial], list[str]]:
    signals = [signal for signal in header.signals if signal.is_annotations]
    if not signals:
        return [], []
    events: list[Trial] = []
    record_starts_s: list[float] = []
    for _, block in _blocks(path, header):
        for record in block:
            lists = _ANNOTATION.findall(b"\0".join(record[s.place].tobytes() for s in signals))
            # A record's first annotation has no text: it says when the record starts.
            if lists and lists[0][2].startswith(b"\x14"):
                record_starts_s.append(float(lists[0][0]))
            for onset, duration, texts in lists:
                labels = filter(None, map(_decode, texts.split(b"\x14")))
                events += (Trial(float(onset), float(duration or 0), text) for text in labels)
        limits.check_events(len(events))
    if len(record_starts_s) != header.n_records or not record_starts_s:
        return events, []
    if not header.has_pauses:
        return [e._replace(onset_s=e.onset_s - record_starts_s[0]) for e in events], []
    return place_events(events, np.array(record_starts_s), header.record_s, 1 / rate_hz)


def _decode(text: bytes) -> str:
    try:
        return text.decode().strip()
    except UnicodeDecodeError:
        return text.decode("latin-1").strip()


def _without_padding(recording: Recording) -> Recording:
    for event in recording.trials:
        end_s = event.onset_s + event.duration_s
        at_the_end = abs(end_s - recording.duration_s) < 1 / recording.rate_hz
        if event.label == PADDING_LABEL and at_the_end:
            kept = slice(round(event.onset_s * recording.rate_hz))
            return replace(
                recording,
                samples_uv=recording.samples_uv[:, kept],
                extras={name: values[kept] for name, values in recording.extras.items()},
                trials=tuple(other for other in recording.trials if other is not event),
            )
    return recording
