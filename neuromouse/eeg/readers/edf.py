"""EDF, EDF+, BDF and BDF+.

MNE takes an unknown unit for volts, resamples the EEG to its fastest neighbour and misplaces the
events of a file with pauses, so the records are unpacked here. The tests hold the result to MNE's.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from neuromouse.arrays import Floats, Ints
from neuromouse.eeg.electrodes import list_names
from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.edf_header import Header, Signal, read_header
from neuromouse.eeg.readers.roles import CURSOR, sort_signals
from neuromouse.eeg.readers.scaling import scales_to_microvolts
from neuromouse.eeg.readers.timing import place_events
from neuromouse.eeg.readers.triggers import STATUS_BITS, trigger_events
from neuromouse.eeg.recording import Recording, Trial

PADDING_LABEL = "BAD_ACQ_SKIP"
"""Marks the filler that completes the last record. MNE's exporter uses the same name."""

_ANNOTATION = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\0]*)")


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
