"""EDF, EDF+, BDF and BDF+, with the header checked against what the file really holds.

MNE takes an unknown unit for volts, resamples the EEG to its fastest neighbour and misplaces the
events of a file with pauses, so the records are unpacked here. The tests hold the result to MNE's.
"""

from __future__ import annotations

import math
import re
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

import numpy as np

from neuromouse.eeg.gaps import place_events
from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.limits import UnreadableError, check_shape, cut_off, damaged
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.records import (
    INT24,
    Header,
    Signal,
    blocks,
    count_records,
    read_records,
)
from neuromouse.eeg.recording import Recording, Trial

_BLOCK_BYTES = 256
_FIELD_BYTES = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)

PADDING_LABEL = "BAD_ACQ_SKIP"
"""Marks the filler that completes the last record. MNE's exporter uses the same name."""

_ANNOTATION = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\0]*)")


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

    signals = _read_signals(described, count, INT24 if fixed[0] == 0xFF else "<i2")
    if all(signal.is_annotations for signal in signals):
        raise UnreadableError(
            "holds annotations only, and no EEG: choose the recording that they belong to."
        )
    record_s = _number(fixed[244:252], "record duration")
    if record_s <= 0 or not signals[-1].place.stop:
        raise damaged("its records have no length")
    data_start = _BLOCK_BYTES * (count + 1)
    data_bytes = path.stat().st_size - data_start
    promised = int(_number(fixed[236:244], "number of records"))
    n_records, notes = count_records(promised, data_bytes / signals[-1].place.stop, record_s)
    has_pauses = fixed[192:197] in (b"EDF+D", b"BDF+D")
    return Header(signals, data_start, record_s, n_records, notes, has_pauses)


def _read_signals(described: bytes, count: int, value_type: str) -> list[Signal]:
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
        place = slice(position, position + per_record * int(value_type[2:]))
        signals.append(
            Signal(_text(label), _text(unit), *_scale(ranges), value_type, per_record, place)
        )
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


def read_edf(path: Path, options: ReadOptions) -> Recording:
    header = read_header(path)
    recording = read_records(path, header, options)
    events, notes = _read_annotations(path, header, recording.rate_hz)
    return _without_padding(
        replace(recording, trials=(*events, *recording.trials), notes=(*recording.notes, *notes))
    )


def _read_annotations(path: Path, header: Header, rate_hz: float) -> tuple[list[Trial], list[str]]:
    signals = [signal for signal in header.signals if signal.is_annotations]
    if not signals:
        return [], []
    events: list[Trial] = []
    record_starts_s: list[float] = []
    for _, block in blocks(path, header):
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
