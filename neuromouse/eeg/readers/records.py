"""Samples in records of a fixed length, as EDF, BDF and GDF all keep them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from neuromouse.arrays import Floats, Ints
from neuromouse.eeg.electrodes import list_names
from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.limits import cut_off
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.roles import CURSOR, sort_signals
from neuromouse.eeg.readers.scaling import scales_to_microvolts
from neuromouse.eeg.readers.triggers import STATUS_BITS, read_trigger
from neuromouse.eeg.recording import Recording, Trial

INT24 = "<i3"


@dataclass(frozen=True)
class Signal:
    label: str
    unit: str
    gain: float
    offset: float
    """The physical value is `digital * gain + offset`. An inverted range has a negative gain."""
    value_type: str
    """As numpy spells it, or INT24."""
    per_record: int
    place: slice
    """Its bytes within a record."""

    @property
    def is_annotations(self) -> bool:
        return self.label.lower() in ("edf annotations", "bdf annotations")


@dataclass(frozen=True)
class Header:
    signals: list[Signal]
    data_start: int
    record_s: float
    n_records: int
    notes: list[str]
    has_pauses: bool = False

    @property
    def record_bytes(self) -> int:
        return self.signals[-1].place.stop or 0


def count_records(promised: int, held: float, record_s: float) -> tuple[int, list[str]]:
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


def read_records(path: Path, header: Header, options: ReadOptions) -> Recording:
    """Its events are those of the trigger channels."""
    signals = [s for s in header.signals if not s.is_annotations and s.per_record]
    labels, units = [s.label for s in signals], [s.unit for s in signals]
    roles = sort_signals(labels, units, len(options.electrodes))
    eeg, notes = _usable([signals[index] for index in roles.eeg])
    rate_hz = round(eeg[0].per_record / header.record_s, 6)
    limits.check_rate(rate_hz)

    scales, unit_notes = scales_to_microvolts([s.unit for s in eeg])
    samples_uv = _read_physical(path, header, eeg, scales)
    notes = [*header.notes, *roles.notes, *notes, *unit_notes]
    events: list[Trial] = []
    for signal in (signals[index] for index in roles.triggers):
        codes = _read_codes(path, header, signal)
        events += read_trigger(signal.label, codes, signal.per_record / header.record_s, notes)
    extras = {
        name: _read_extra(path, header, signals[index], name, samples_uv.shape[1])
        for index, name in roles.extras.items()
    }
    channels = tuple(signal.label for signal in eeg)
    return Recording(samples_uv, channels, rate_hz, tuple(events), extras, notes=tuple(notes))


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


def blocks(path: Path, header: Header) -> Iterator[tuple[int, NDArray[np.uint8]]]:
    """The first record's number, and the bytes of some records with a row for each."""
    step = max(1, 2 * limits.BLOCK_VALUES // header.record_bytes)
    with path.open("rb") as file:
        file.seek(header.data_start)
        for first in range(0, header.n_records, step):
            count = min(step, header.n_records - first)
            block = np.frombuffer(file.read(count * header.record_bytes), np.uint8)
            yield first, block.reshape(count, header.record_bytes)


def _digital(block: NDArray[np.uint8], signal: Signal) -> NDArray[Any]:
    packed = np.ascontiguousarray(block[:, signal.place])
    if signal.value_type != INT24:
        return packed.view(signal.value_type).ravel()
    packed = packed.reshape(-1, 3)
    widened = np.zeros((len(packed), 4), np.uint8)
    widened[:, 1:] = packed
    return np.asarray(widened.view("<i4").ravel() >> 8)


def _read_physical(path: Path, header: Header, signals: list[Signal], scales: Floats) -> Floats:
    if unscaled := [signal.label for signal in signals if math.isnan(signal.gain)]:
        raise limits.damaged(f"its header gives no range for {list_names(unscaled)}")
    per_record = signals[0].per_record
    values = limits.allocate(len(signals), header.n_records * per_record)
    for first, block in blocks(path, header):
        span = slice(first * per_record, (first + len(block)) * per_record)
        for row, signal, scale in zip(values, signals, scales, strict=True):
            digital = _digital(block, signal)
            row[span] = digital * (signal.gain * scale) + signal.offset * scale
    return values


def _read_codes(path: Path, header: Header, signal: Signal) -> Floats | Ints:
    parts = [_digital(block, signal) for _, block in blocks(path, header)]
    digital = np.concatenate([np.zeros(0, np.int32), *parts])
    physical: Floats = np.round(digital * signal.gain + signal.offset)
    is_status = signal.value_type == INT24 and signal.label.lower() == "status"
    # A trigger that was given the range of the EEG has its codes in the digital values.
    is_scaled = 0 < abs(signal.gain) <= 1 and (physical == 0).any()
    if is_status or math.isnan(signal.gain) or (not is_scaled and (digital == 0).any()):
        return np.asarray(digital.astype(np.int32) & STATUS_BITS)
    return physical


def _read_extra(path: Path, header: Header, signal: Signal, name: str, n_samples: int) -> Floats:
    scales = np.ones(1) if name in CURSOR else scales_to_microvolts([signal.unit])[0]
    values: Floats = _read_physical(path, header, [signal], scales)[0]
    if len(values) == n_samples:
        return values
    places = np.arange(n_samples) * (len(values) / n_samples)
    return np.asarray(np.interp(places, np.arange(len(values)), values))
