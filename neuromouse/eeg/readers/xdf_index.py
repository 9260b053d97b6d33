"""List an XDF file's streams and count their samples, without loading any."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import IO
from xml.etree import ElementTree

from neuromouse.eeg.readers import limits

_HEADER, _SAMPLES = 2, 3
_MOST_HEADER_BYTES = 4 << 20
_VALUE_BYTES = {"int8": 1, "int16": 2, "int32": 4, "float32": 4, "int64": 8, "double64": 8}
_MARKER_KINDS = ("marker", "event", "trigger", "stim")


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
