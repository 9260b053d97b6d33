"""BCI2000's `.dat` files.

MNE's reader gives raw counts under numbered names and knows only one kind of cue. Microvolts are
(raw - SourceChOffset) x SourceChGain.
"""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from neuromouse.arrays import Floats
from neuromouse.eeg.electrodes import numbered_names
from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.roles import sort_signals
from neuromouse.eeg.readers.scaling import microvolts_per
from neuromouse.eeg.readers.triggers import read_trigger
from neuromouse.eeg.recording import Recording

_FORMATS = {"int16": "<i2", "int32": "<i4", "float32": "<f4"}
_CUE_STATES = ("StimulusCode", "TargetCode")
_MOST_HEADER_BYTES = 16 << 20
_QUANTITY = re.compile(r"([-+]?[\d.]+(?:e[-+]?\d+)?)(.*)", re.IGNORECASE)


def read_bci2000(path: Path, options: ReadOptions) -> Recording:
    try:
        header_bytes, frame, header = _read_header(path)
        count = frame["signal"].shape[0]
        rate_hz, prefix = _quantity(_parameter(header, "SamplingRate")[0])
        rate_hz *= 1000 if prefix.lower() == "khz" else 1
        offsets, gains_uv, notes = _calibration(header, count)
    except (ValueError, KeyError, IndexError) as error:
        raise limits.damaged("its BCI2000 header lacks a figure that it must have") from error
    limits.check_rate(rate_hz)
    names = _listed(header, "ChannelNames")
    labels = names if len(names) == count else numbered_names(count)
    roles = sort_signals(labels, n_named=len(options.electrodes))
    n_samples, spare_bytes = divmod(path.stat().st_size - header_bytes, frame.itemsize)
    if spare_bytes:
        notes.append(limits.LAST_SAMPLE_CUT_OFF)

    picks = [*roles.eeg, *roles.extras, *roles.triggers]
    values = limits.allocate(len(picks), n_samples)
    cues = {place: np.zeros(n_samples, np.int64) for place in _cue_places(header, frame)}
    step = max(1, 4 * limits.BLOCK_VALUES // frame.itemsize)
    for first in range(0, n_samples, step):
        span = slice(first, min(first + step, n_samples))
        frames = np.fromfile(
            path, frame, span.stop - first, offset=header_bytes + first * frame.itemsize
        )
        values[:, span] = ((frames["signal"][:, picks] - offsets[picks]) * gains_uv[picks]).T
        for place, codes in cues.items():
            codes[span] = _state(frames["states"], *place)

    eeg, extras, triggers = np.split(values, np.cumsum([len(roles.eeg), len(roles.extras)]))
    lines = [("A state", codes) for codes in cues.values()]
    lines += zip(roles.triggers.values(), triggers.round(), strict=True)
    events = tuple(event for line in lines for event in read_trigger(*line, rate_hz, notes))
    named_extras = dict(zip(roles.extras.values(), extras, strict=True))
    channels = tuple(roles.eeg.values())
    return Recording(eeg, channels, rate_hz, events, named_extras, notes=(*roles.notes, *notes))


def _read_header(path: Path) -> tuple[int, np.dtype[Any], str]:
    """The header's length, the layout of one sample, and the header's text."""
    with path.open("rb") as file:
        first_line = file.readline(1024).decode("latin-1").lower()
        fields = dict(re.findall(r"(\w+)=\s*(\S+)", first_line))
        header_bytes, count = int(fields["headerlen"]), int(fields["sourcech"])
        state_bytes = int(fields["statevectorlen"])
        limits.check_shape(count)
        if header_bytes > path.stat().st_size:
            raise limits.cut_off("it ends inside its header")
        if count < 1 or not 0 < header_bytes <= _MOST_HEADER_BYTES or state_bytes > 1 << 16:
            raise ValueError(first_line)
        file.seek(0)
        header = file.read(header_bytes).decode("latin-1")
    signal_type = _FORMATS[fields.get("dataformat", "int16")]
    frame = np.dtype([("signal", signal_type, (count,)), ("states", np.uint8, (state_bytes,))])
    return header_bytes, frame, header


def _parameter(header: str, name: str) -> list[str]:
    found = re.search(rf"[ \t]{name}=([^\r\n]*)", header)
    return found[1].partition("//")[0].split() if found else []


def _listed(header: str, name: str) -> list[str]:
    """A list starts with its length, or with a label for each entry in braces."""
    words = _parameter(header, name)
    if not words:
        return []
    if words[0] in ("{", "["):
        end = words.index("}" if words[0] == "{" else "]")
        return [unquote(word) for word in words[end + 1 : 2 * end]]
    return [unquote(word) for word in words[1 : 1 + int(words[0])]] if words[0].isdecimal() else []


def _quantity(text: str) -> tuple[float, str]:
    found = _QUANTITY.fullmatch(text)
    if not found:
        raise ValueError(text)
    return float(found[1]), found[2]


def _calibration(header: str, count: int) -> tuple[Floats, Floats, list[str]]:
    offsets, gains = (_listed(header, name)[:count] for name in ("SourceChOffset", "SourceChGain"))
    if len(gains) < count or "auto" in gains:
        note = "No gain is stated, so the values were taken as microvolts."
        return np.zeros(count), np.ones(count), [note]
    if len(offsets) < count or "auto" in offsets:
        offsets = ["0"] * count
    gains_uv = [
        value * (microvolts_per(unit.replace("mu", "u")) or 1.0)
        for value, unit in map(_quantity, gains)
    ]
    return np.array([_quantity(text)[0] for text in offsets]), np.array(gains_uv), []


def _cue_places(header: str, frame: np.dtype[Any]) -> list[tuple[int, int]]:
    """The first bit and the length of each state that holds a cue."""
    places = []
    for name in _CUE_STATES:
        if found := re.search(rf"^{name} +(\d+) +\d+ +(\d+) +(\d+)", header, re.MULTILINE):
            length, first_bit = int(found[1]), int(found[2]) * 8 + int(found[3])
            if 0 < length <= 32 and first_bit + length <= 8 * frame["states"].shape[0]:
                places.append((first_bit, length))
    return places


def _state(states: NDArray[np.uint8], first_bit: int, length: int) -> NDArray[np.int64]:
    held = states[:, first_bit // 8 : (first_bit + length + 7) // 8].astype(np.int64)
    joined: NDArray[np.int64] = held @ (1 << 8 * np.arange(held.shape[1], dtype=np.int64))
    return (joined >> first_bit % 8) & ((1 << length) - 1)
