"""XDF, as LabRecorder saves it: the EEG stream, with the marker streams as its events."""

from __future__ import annotations

import io
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.electrodes import list_names
from neuromouse.eeg.gaps import place_events
from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.roles import Role, Roles, describe_channels, role_of
from neuromouse.eeg.readers.scaling import scales_to_microvolts
from neuromouse.eeg.readers.triggers import code_label, read_trigger
from neuromouse.eeg.recording import Recording, Trial

_HEADER, _SAMPLES = 2, 3
_MOST_HEADER_BYTES = 4 << 20
_VALUE_BYTES = {"int8": 1, "int16": 2, "int32": 4, "float32": 4, "int64": 8, "double64": 8}
_MARKER_KINDS = ("marker", "event", "trigger", "stim")

_GAP_S = 0.5
_SLOWEST_STEADY_HZ = 5.0
"""Nobody cues this often, so markers that come faster are one code being held."""


@dataclass
class StreamEntry:
    number: int
    name: str
    kind: str
    rate_hz: float
    n_channels: int
    value_bytes: int
    """0 for text."""
    channels: list[dict[str, str]]
    n_samples: int = 0

    @property
    def is_markers(self) -> bool:
        is_marking = self.kind.startswith(_MARKER_KINDS) or not self.value_bytes
        is_occasional = self.rate_hz == 0 and self.n_channels == 1 and self.kind != "eeg"
        return self.n_samples > 0 and (is_marking or is_occasional)

    @property
    def is_signal(self) -> bool:
        return (
            self.n_samples > 0 and (self.rate_hz > 0 or self.kind == "eeg") and not self.is_markers
        )


def index_streams(path: Path) -> tuple[list[StreamEntry], int]:
    """The streams, and how many of the file's bytes are whole chunks."""
    streams: dict[int, StreamEntry] = {}
    size, whole_bytes = path.stat().st_size, len(b"XDF:")
    with path.open("rb") as file:
        while file.seek(whole_bytes) < size:
            length = _read_count(file)
            end = file.tell() + length
            if length < 2 or end > size:
                break
            tag, number = _read_integer(file, 2), _read_integer(file, 4)
            if tag == _HEADER:
                streams[number] = _describe(number, file.read(min(length - 6, _MOST_HEADER_BYTES)))
            elif tag == _SAMPLES and number in streams:
                stream, count = streams[number], _read_count(file)
                if count * (1 + stream.n_channels * max(1, stream.value_bytes)) > length:
                    raise limits.damaged(f"a part of it promises {count:,} samples that it lacks")
                stream.n_samples += count
            whole_bytes = end
    return list(streams.values()), whole_bytes


def _read_integer(file: IO[bytes], n_bytes: int) -> int:
    return int.from_bytes(file.read(n_bytes), "little")


def _read_count(file: IO[bytes]) -> int:
    """A byte that says how many more bytes the number has; 0 if that cannot be right."""
    n_bytes = _read_integer(file, 1)
    return _read_integer(file, n_bytes) if n_bytes in (1, 4, 8) else 0


def _describe(number: int, xml: bytes) -> StreamEntry:
    try:
        if b"<!ENTITY" in xml:
            raise ValueError("entities can expand without bound")
        info = ElementTree.fromstring(xml.decode(errors="replace"))
        n_channels = int(info.findtext("channel_count", ""))
        rate_hz = float(info.findtext("nominal_srate", "0"))
        if n_channels < 1:
            raise ValueError(n_channels)
    except (ElementTree.ParseError, ValueError) as error:
        raise limits.damaged("the description of a stream cannot be read") from error
    channels = [
        {field.tag: (field.text or "").strip() for field in channel}
        for channel in info.iterfind("desc/channels/channel")
    ]
    kind, value_bytes = (
        info.findtext("type", ""),
        _VALUE_BYTES.get(info.findtext("channel_format", ""), 0),
    )
    name = info.findtext("name", "")
    return StreamEntry(number, name, kind.lower(), rate_hz, n_channels, value_bytes, channels)


def read_xdf(path: Path, options: ReadOptions) -> Recording:
    entries, whole_bytes = index_streams(path)
    is_cut_off = whole_bytes < path.stat().st_size
    signals = sorted((e for e in entries if e.is_signal), key=_likeness_to_eeg, reverse=True)
    if not signals:
        if is_cut_off:
            raise limits.cut_off("it ends before its first EEG")
        raise limits.UnreadableError(
            f"has no EEG among its streams ({list_names([e.name for e in entries]) or 'none'}):"
            " record again with the headset's stream ticked."
        )
    eeg, markers = signals[0], [entry for entry in entries if entry.is_markers]
    eeg.rate_hz = eeg.rate_hz or options.rate_hz or 0.0
    if not eeg.rate_hz:
        raise limits.UnreadableError(
            f"does not state the sampling rate of its stream {eeg.name!r}: give it with --rate."
        )
    limits.check_rate(eeg.rate_hz)
    limits.check_shape(eeg.n_channels, eeg.n_samples)
    limits.check_events(sum(entry.n_samples for entry in markers if not entry.rate_hz))
    roles, units = describe_channels(eeg.channels, eeg.n_channels, len(options.electrodes))
    # Markers come when they come, whatever rate they claim, so their times must not be evened out.
    claiming = [entry for entry in markers if entry.rate_hz]
    others = [entry for entry in markers if not entry.rate_hz]
    streams, notes = _load(path, whole_bytes, [eeg, *others], evened=True)
    if claiming:
        streams |= _load(path, whole_bytes, claiming, evened=False)[0]

    values, stamps_s = streams[eeg.number]["time_series"], streams[eeg.number]["time_stamps"]
    if not len(stamps_s):
        raise limits.damaged("none of its EEG can be read")
    scales, unit_notes = scales_to_microvolts([units[index] for index in roles.eeg])
    marked = [event for one in markers for event in _markers(one, streams[one.number], notes)]
    events, gap_notes = place_events(marked, stamps_s, 1 / eeg.rate_hz, _GAP_S)
    for index, name in roles.triggers.items():
        events += read_trigger(name, values[:, index], eeg.rate_hz, notes)
    notes += [limits.LAST_SAMPLE_CUT_OFF] * is_cut_off + roles.notes + unit_notes + gap_notes
    notes += _rate_notes(eeg, stamps_s)
    if unread := list_names([entry.name for entry in signals[1:]]):
        notes.append(f"The stream {eeg.name!r} was read as the EEG, and not {unread}.")
    extras = {name: values[:, index].astype(float) for index, name in roles.extras.items()}
    samples_uv, channels = _eeg(values, roles, scales), tuple(roles.eeg.values())
    return Recording(samples_uv, channels, eeg.rate_hz, tuple(events), extras, notes=tuple(notes))


def _likeness_to_eeg(entry: StreamEntry) -> tuple[bool, bool, bool, int]:
    # OpenBCI's program sends its spectra and band powers with the type EEG too.
    is_fast = entry.rate_hz >= limits.SLOWEST_EEG_HZ
    has_name = "eeg" in entry.name.lower()
    return entry.kind in ("eeg", "exg"), is_fast, has_name, entry.n_channels * entry.n_samples


class _WholeChunks(io.BufferedReader):
    """Ends where the last whole chunk does, as pyxdf would make up the rest of a cut one."""

    def __init__(self, path: Path, whole_bytes: int) -> None:
        super().__init__(io.FileIO(path))
        self._whole_bytes = whole_bytes

    def readinto(self, buffer: Any, /) -> int:
        return super().readinto(buffer) if self.tell() < self._whole_bytes else 0

    def read(self, size: int | None = -1, /) -> bytes:
        return super().read(size) if self.tell() < self._whole_bytes else b""


def _load(
    path: Path, whole_bytes: int, entries: list[StreamEntry], evened: bool
) -> tuple[dict[int, Any], list[str]]:
    import pyxdf

    is_whole = whole_bytes == path.stat().st_size
    with (
        path.open("rb") if is_whole else _WholeChunks(path, whole_bytes) as file,
        _logged_errors() as errors,
        limits.foreign_reader("XDF"),
    ):
        streams, _ = pyxdf.load_xdf(
            file,
            select_streams=[entry.number for entry in entries],
            dejitter_timestamps=evened,
            jitter_break_threshold_seconds=_GAP_S,
            jitter_break_threshold_samples=1,
        )
    if len(streams) < len(entries):
        raise limits.damaged("one of its streams cannot be read")
    notes = [f"Damaged parts of the file were skipped: {len(errors)}."] if errors else []
    return {stream["info"]["stream_id"]: stream for stream in streams}, notes


@contextmanager
def _logged_errors() -> Iterator[list[logging.LogRecord]]:
    """pyxdf only logs that it skipped something, and would do so on the terminal."""
    logger, handler = logging.getLogger("pyxdf"), BufferingHandler(limits.MOST_EVENTS)
    handler.setLevel(logging.ERROR)
    logger.addHandler(handler)
    try:
        yield handler.buffer
    finally:
        logger.removeHandler(handler)


def _markers(entry: StreamEntry, stream: Any, notes: list[str]) -> list[Trial]:
    """Every sample is an event, except in a stream that runs steadily and holds its codes."""
    stamps_s, samples = stream["time_stamps"], stream["time_series"]
    if not len(stamps_s):
        return []
    columns = list(zip(*samples, strict=True))
    kept = _naming_channels(entry, columns)
    if len(kept) < len(columns):
        numbers = list_names([str(index + 1) for index in kept])
        notes.append(f"The events of {entry.name!r} are named by its channel {numbers}.")
    rows = zip(*(columns[index] for index in kept), strict=True)
    labels = ["/".join(filter(None, map(_as_text, row))) for row in rows]
    fewest = max(entry.rate_hz / 2, _SLOWEST_STEADY_HZ) * np.ptp(stamps_s)
    if not (entry.rate_hz and len(labels) > fewest + _SLOWEST_STEADY_HZ):
        return [
            Trial(float(t), 0.0, text) for t, text in zip(stamps_s, labels, strict=True) if text
        ]
    texts = list(dict.fromkeys(["", *labels]))
    numbers_of = {text: number * bool(text.strip("0/")) for number, text in enumerate(texts)}
    codes = np.array([numbers_of[label] for label in labels])
    return [
        event._replace(onset_s=float(stamps_s[round(event.onset_s * entry.rate_hz)]))
        for event in read_trigger(entry.name, codes, entry.rate_hz, notes, texts)
    ]


def _as_text(value: str | float) -> str:
    return value.strip() if isinstance(value, str) else code_label(value)


def _naming_channels(entry: StreamEntry, columns: list[tuple[Any, ...]]) -> list[int]:
    """Beside the code there may be a time or a counter, which would make every event unique."""
    labels = [channel.get("label", "") for channel in entry.channels][: len(columns)]
    called = [index for index, label in enumerate(labels) if role_of(label) is Role.TRIGGER]
    kinds = [len(set(column)) for column in columns]
    repeating = [index for index, count in enumerate(kinds) if count < len(columns[index])]
    if repeating and max(kinds[index] for index in repeating) > 1:
        return [index for index in repeating if index in called] or repeating
    return called or list(range(len(columns)))


def _eeg(values: Any, roles: Roles, scales: Floats) -> Floats:
    samples_uv = limits.allocate(len(roles.eeg), len(values))
    step = limits.BLOCK_VALUES // values.shape[1]
    for first in range(0, len(values), step):
        span = slice(first, first + step)
        samples_uv[:, span] = (values[span, list(roles.eeg)] * scales).T
    return samples_uv


def _rate_notes(eeg: StreamEntry, stamps_s: Floats) -> list[str]:
    steps_s = np.diff(stamps_s)
    running_s = steps_s[np.abs(steps_s) < _GAP_S]
    step_s = float(running_s.mean()) if len(running_s) else 0.0
    if step_s <= 0 or abs(step_s * eeg.rate_hz - 1) < 0.02:
        return []
    return [
        f"Warning: it was read at {eeg.rate_hz:g} Hz, but its times give {1 / step_s:.4g} Hz:"
        " samples were lost, or the rate is wrong."
    ]
