"""How bright a beacon is at a given time, and how regularly it gets drawn."""

from __future__ import annotations

import math
from collections import deque

_DISPLAY_GAMMA = 2.2
_LATE_FRAMES = 1.5
_MOST_LATE_SHARE = 0.1
_FRAMES_A_CYCLE = 2.5
"""Two is the limit in theory; so near to it, the flicker beats slowly against the screen."""


def grey_level(frequency_hz: float, t_s: float, contrast: float) -> int:
    """From 0 to 255. The light given out is the sine, so the screen's gamma is undone."""
    light = 0.5 + 0.5 * contrast * math.sin(2 * math.pi * frequency_hz * t_s)
    return round(255 * math.pow(light, 1 / _DISPLAY_GAMMA))


class FrameTiming:
    """When the program drew. What the panel then showed, only a photodiode could tell."""

    def __init__(self, refresh_hz: float = 60.0) -> None:
        self.refresh_hz = refresh_hz
        self._intervals_s: deque[float] = deque(maxlen=2000)
        self._last_s: float | None = None

    def note_frame(self, t_s: float) -> None:
        if self._last_s is not None:
            self._intervals_s.append(t_s - self._last_s)
        self._last_s = t_s

    def note_break(self) -> None:
        """The beacons were hidden on purpose: the next frame is not late."""
        self._last_s = None

    def reset(self) -> None:
        self._intervals_s.clear()
        self._last_s = None

    @property
    def rate_hz(self) -> float:
        """Fresh frames a second: the screen's own rate, less those for which nothing was drawn."""
        return self.refresh_hz * (1 - self.late_share)

    @property
    def late_share(self) -> float:
        """The share of the screen's frames that repeated an old picture."""
        frames = [interval_s * self.refresh_hz for interval_s in self._intervals_s]
        missed = sum(count - 1 for count in frames if count > _LATE_FRAMES)
        return missed / sum(frames) if missed else 0.0

    def can_show(self, frequency_hz: float) -> bool:
        is_steady = self.late_share <= _MOST_LATE_SHARE
        return is_steady and frequency_hz * _FRAMES_A_CYCLE <= self.rate_hz
