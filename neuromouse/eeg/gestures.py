"""Deliberate blinks and jaw clenches, for users who choose one of them as their click.

These are muscle signals, not brain signals, and are named as such wherever they are offered.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import numpy as np

from neuromouse.arrays import Arrays, Floats
from neuromouse.eeg.electrodes import EYE, find_channels, pick
from neuromouse.eeg.gesture_blinks import BlinkFinder
from neuromouse.eeg.guard_baseline import MUSCLE, LevelMeter, SlidingWindow, levels_of
from neuromouse.errors import NeuroMouseError

Kind = Literal["blink", "jaw"]

_AFTERMATH_S = 1.5
"""How long a finished gesture still shows in the guard's window and its debouncing."""

_CLENCH_TIMES_USUAL = 40.0
_CLENCH_TIMES_HIGH = 8.0
_CLENCH_S = (0.8, 2.5)
_RELAXED_BEFORE_S = 0.75


def gesture_channels(kind: str, channels: Sequence[str]) -> tuple[str, ...]:
    """The electrodes on which this gesture is sought. With none, the headset cannot see it."""
    if kind == "jaw":
        return tuple(channels)
    for region in (("Fp1", "Fpz", "Fp2"), EYE - {"F7", "F8", "F9", "F10"}, EYE):
        if rows := pick(region, channels):
            return tuple(channels[row] for row in rows)
    return ()


class GestureDetector:
    """`blink` is three quick, even blinks. `jaw` is a clench of about a second, then letting go.

    A longer flutter or spasm is no gesture, so each is reported only once it has ended.
    """

    def __init__(
        self, kind: Kind, channels: Sequence[str], rate_hz: float, baseline: Arrays
    ) -> None:
        used = gesture_channels(kind, channels)
        if not used:
            raise NeuroMouseError(
                "Clicking by blinks needs an electrode on the forehead (such as Fp1 or Fp2), and "
                "this headset has none: move one there, or choose another way to click."
            )
        self._rows, self._rate_hz = find_channels(used, channels), rate_hz
        finder = BlinkFinder if kind == "blink" else _ClenchFinder
        self._finder: BlinkFinder | _ClenchFinder = finder(used, rate_hz, baseline)
        self._now_s, self._finished_s = 0.0, -np.inf

    @property
    def active(self) -> bool:
        """A gesture may be under way or just over, so the guard's alarm is excused."""
        return self._finder.under_way or self._now_s - self._finished_s < _AFTERMATH_S

    def push(self, block_uv: Floats) -> bool:
        """Whether a gesture ended in this raw block, which should be 125 ms long at most."""
        self._now_s += block_uv.shape[1] / self._rate_hz
        finished = self._finder.push(block_uv[self._rows], self._now_s)
        if finished:
            self._finished_s = self._now_s
        return finished

    def restart(self) -> None:
        """After a gap: whatever had begun does not count."""
        self._finder.restart()


class _ClenchFinder:
    def __init__(self, channels: Sequence[str], rate_hz: float, baseline: Arrays) -> None:
        self._meter = LevelMeter(rate_hz)
        self._window = SlidingWindow(self._meter.size)
        usual, high = (levels[MUSCLE] for levels in levels_of(channels, baseline))
        self._thresholds = np.maximum(_CLENCH_TIMES_USUAL * usual, _CLENCH_TIMES_HIGH * high)
        self.restart()

    def restart(self) -> None:
        self._window.restart()
        self._began_s: float | None = None
        self._relaxed_since_s: float | None = None
        self.under_way = False

    def push(self, block_uv: Floats, now_s: float) -> bool:
        window_uv = self._window.push(block_uv)
        if window_uv is None:
            return False
        # The lower median, since one crackling electrode is not a jaw.
        ratios = np.sort(self._meter.measure(window_uv)[MUSCLE] / self._thresholds)
        strength = float(ratios[(len(ratios) - 1) // 2])
        if self._began_s is None:
            self._wait(strength, now_s)
            return False
        held_s = now_s - self._began_s
        self.under_way &= held_s <= _CLENCH_S[1]
        if strength > 0.5:
            return False
        finished = self.under_way and held_s >= _CLENCH_S[0]
        self._began_s, self._relaxed_since_s, self.under_way = None, now_s, False
        return finished

    def _wait(self, strength: float, now_s: float) -> None:
        if strength > 1:
            since_s = now_s if self._relaxed_since_s is None else self._relaxed_since_s
            self._began_s, self.under_way = now_s, now_s - since_s >= _RELAXED_BEFORE_S
        elif self._relaxed_since_s is None:
            self._relaxed_since_s = now_s
