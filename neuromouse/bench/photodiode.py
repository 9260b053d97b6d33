"""Reads the light on a screen that nobody sees, from the file in which Xvfb keeps its pixels."""

from __future__ import annotations

import mmap
import struct
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoding.kind import Stimulus

_POLL_S, _LONGEST_BLINK_S = 0.0005, 0.002
_HEADER_WORDS, _COLOUR_BYTES = 25, 12  # of the XWD format


class Edge(NamedTuple):
    at_s: float
    is_rising: bool
    code: Stimulus


class Photodiode:
    def __init__(self, folder: Path) -> None:
        """The folder that Xvfb was given as `-fbdir`."""
        with (folder / "Xvfb_screen0").open("rb") as file:
            memory = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        header = struct.unpack_from(f">{_HEADER_WORDS}I", memory)
        width, height, first = header[4], header[5], header[0] + _COLOUR_BYTES * header[19]
        blue_first = np.frombuffer(memory, np.uint8, 4 * width * height, first)
        self.pixels = blue_first.reshape(height, width, 4)[:, :, 2::-1]
        """(height, width, 3), and always as they are now."""

    def light(self, x: int, y: int) -> float:
        """From 0 to 1."""
        return float((self.pixels.item(y, x, 1) / 255) ** 2.2)

    def edges(self, x: int, y: int, code: Stimulus, seconds: float) -> list[Edge]:
        """Those that came while this process was itself held up cannot be timed, and are left."""
        found = []
        before_s, was_light = time.perf_counter(), self.light(x, y) > 0.5
        until_s = before_s + seconds
        while before_s < until_s:
            time.sleep(_POLL_S)
            is_light, now_s = self.light(x, y) > 0.5, time.perf_counter()
            if is_light != was_light and now_s - before_s < _LONGEST_BLINK_S:
                found.append(Edge((before_s + now_s) / 2, is_light, code))
            before_s, was_light = now_s, is_light
        return found


def edge_errors_s(edges: Sequence[Edge]) -> Floats:
    """How far each lies from its code's nearest edge of the same way, with one start for all."""
    cycle_s = edges[0].code.cycle_s
    starts_s = np.arange(0, cycle_s, 0.001)
    errors_s = np.empty((len(edges), len(starts_s)))
    for row, (at_s, is_rising, code) in zip(errors_s, edges, strict=True):
        changes = np.diff(code.frames, prepend=code.frames[-1])
        due_s = np.flatnonzero(changes == (1 if is_rising else -1)) / code.frequency_hz
        apart_s = (at_s - starts_s - due_s[:, None] + cycle_s / 2) % cycle_s - cycle_s / 2
        row[:] = apart_s[np.abs(apart_s).argmin(axis=0), np.arange(len(starts_s))]
    return errors_s[:, np.abs(errors_s).sum(axis=0).argmin()]
