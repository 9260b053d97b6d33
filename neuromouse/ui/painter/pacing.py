"""Numbers the screen's frames, and keeps the beacons' time to them. It reads no clock itself.

A frame's picture follows from its number, and its number from the time. So a frame that is missed
costs that frame, and shifts nothing.
"""

from __future__ import annotations

import math
from collections import deque

from neuromouse.eeg.sources.timing import Pace

_LEAST_GAIN = 0.05  # follows a wrong rate within a second, and averages out late wake-ups
_WORST_RATE_ERROR = 0.005  # 59.94 is often reported as 60; Xwayland's imitation is 2% out
_ON_THE_BEAT = 0.25  # of a frame
_TRIAL_SWAPS, _LEAST_ON_THE_BEAT = 90, 0.7  # by luck, half of all swaps would be
_FORGOTTEN_AFTER_S = 2.0


class TimerFrames:
    """At the rate that the system reports, where nothing tells when the screen refreshes."""

    def __init__(self, pace: Pace, refresh_hz: float, now_s: float) -> None:
        self.refresh_hz, self._per_s = refresh_hz, round(refresh_hz)
        self.pace = Pace(now_s, pace.at(now_s), refresh_hz / self._per_s)
        self._missed = 0
        self._lateness_s: list[float] = []
        self._last: int | None = None

    @property
    def is_trusted(self) -> bool:
        return True

    def due(self, now_s: float) -> int:
        """The frame to draw now."""
        return math.floor(self._frames_at(now_s))

    def middle_s(self, frame: int) -> float:
        """In the beacons' time."""
        return (frame + 0.5) / self._per_s

    def wait_s(self, now_s: float) -> float:
        if self._last is not None and self.due(now_s) > self._last:
            return 0.0
        return (1 - self._frames_at(now_s) % 1) / self.refresh_hz

    def note_drawn(self, frame: int, now_s: float) -> None:
        """The first after a break is not judged: it was drawn when asked for, not when due."""
        if self._last is not None and frame > self._last:
            self._missed += frame - self._last - 1
            self._lateness_s.append((self._frames_at(now_s) - frame) / self.refresh_hz)
        self._last = frame

    def note_break(self) -> None:
        self._last = None

    def take_counts(self) -> tuple[int, list[float]]:
        """Since the last call: the frames missed, and how late each of the others was."""
        counts, self._missed, self._lateness_s = (self._missed, self._lateness_s), 0, []
        return counts

    def _frames_at(self, now_s: float) -> float:
        return self.pace.at(now_s) * self._per_s


class SwapFrames(TimerFrames):
    """A swap returns as the screen refreshes. A phase-locked loop keeps the time to those."""

    def __init__(self, pace: Pace, refresh_hz: float, now_s: float) -> None:
        super().__init__(pace, refresh_hz, now_s)
        self._swaps = 0
        self._on_the_beat: deque[bool] = deque(maxlen=_TRIAL_SWAPS)

    @property
    def is_trusted(self) -> bool:
        """Swaps do not prove refreshes: some return at once, and some follow a timer."""
        beats = self._on_the_beat
        is_even = len(beats) < _TRIAL_SWAPS or sum(beats) >= _LEAST_ON_THE_BEAT * len(beats)
        rate_error = self.pace.speed * self._per_s / self.refresh_hz - 1
        return is_even and abs(rate_error) <= _WORST_RATE_ERROR

    def due(self, now_s: float) -> int:
        """What is drawn now is shown at the next refresh."""
        return math.floor(self._frames_at(now_s) + _ON_THE_BEAT) + 1

    def wait_s(self, now_s: float) -> float:
        return 0.0

    def note_drawn(self, frame: int, now_s: float) -> None:
        if now_s - self.pace.clock_s > _FORGOTTEN_AFTER_S:
            self._swaps = 0
        self._swaps += 1
        frames = self._frames_at(now_s)
        shown, error = round(frames), frames - round(frames)
        self._on_the_beat.append(abs(error) < _ON_THE_BEAT and shown != self._last)
        gain = max(1 / self._swaps, _LEAST_GAIN)
        speed = self.pace.speed - (gain == _LEAST_GAIN) * gain**2 / 4 * error  # critically damped
        self.pace = Pace(now_s, (frames - gain * error) / self._per_s, speed)
        super().note_drawn(shown, now_s)
