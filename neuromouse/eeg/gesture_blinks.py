"""Tells three deliberate blinks from the blinking that everyone does."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Arrays, Floats
from neuromouse.eeg.guard_baseline import SLOW, SlidingWindow, levels_of

_BLINKS = 3
_BLINK_WIDTH_S = 0.36
_BLINK_TIMES_NOISE = 7.0
_BLINK_THRESHOLD_UV = (40.0, 100.0)
_SLOW_BAND_WIDTH_HZ = 6.0
_BURST_GAP_S = 0.65
_QUICK_GAP_S = 0.5
_GAP_LIKENESS = 0.7
_HEIGHT_LIKENESS = 0.5
_STILL_BEFORE_S = 1.0


class BlinkFinder:
    """Finds bumps of a blink's width, which a glance or an electrode's pop, being steps, lack.

    Amplifiers differ in polarity, so upward and downward bumps are both counted.
    """

    def __init__(self, channels: Sequence[str], rate_hz: float, baseline: Arrays) -> None:
        self._rate_hz = rate_hz
        self._flank, self._smoothing = round(_BLINK_WIDTH_S / 2 * rate_hz), round(0.05 * rate_hz)
        self._window = SlidingWindow(2 * self._flank + self._smoothing + round(0.25 * rate_hz))
        usual, _ = levels_of(channels, baseline)
        noise_uv = np.sqrt(_SLOW_BAND_WIDTH_HZ * usual[SLOW].min())
        self._threshold_uv = float(np.clip(_BLINK_TIMES_NOISE * noise_uv, *_BLINK_THRESHOLD_UV))
        self.restart()

    @property
    def under_way(self) -> bool:
        return any(burst.is_open and 2 <= len(burst.times_s) <= _BLINKS for burst in self._bursts)

    def restart(self) -> None:
        self._window.restart()
        self._bursts = (_Burst(self._threshold_uv), _Burst(self._threshold_uv))

    def push(self, block_uv: Floats, now_s: float) -> bool:
        window_uv = self._window.push(block_uv)
        if window_uv is None or not block_uv.shape[1]:
            return False
        kernel = np.full(self._smoothing, 1 / self._smoothing)
        smooth_uv = np.convolve(window_uv.mean(axis=0), kernel, "valid")
        up, down = self._bursts
        for burst, signal_uv in ((up, smooth_uv), (down, -smooth_uv)):
            sides_uv = np.maximum(signal_uv[: -2 * self._flank], signal_uv[2 * self._flank :])
            bumps_uv = (signal_uv[self._flank : -self._flank] - sides_uv)[-block_uv.shape[1] :]
            burst.extend(bumps_uv, now_s - np.arange(len(bumps_uv))[::-1] / self._rate_hz)
        # The dips between four blinks are three bumps the other way, but smaller in sum.
        found = [
            burst.close_if_over(now_s) and burst.is_gesture() and burst.outweighs(other)
            for burst, other in ((up, down), (down, up))
        ]
        return any(found)


class _Burst:
    """The latest run of bumps that followed each other closely."""

    def __init__(self, threshold_uv: float) -> None:
        self._threshold_uv = threshold_uv
        self._heights_uv: list[float] = []
        self.times_s: list[float] = []
        self.is_open = self._in_bump = self._began_still = False

    def extend(self, bumps_uv: Floats, times_s: Floats) -> None:
        if not self._in_bump and bumps_uv.max() <= self._threshold_uv:
            return
        for bump_uv, time_s in zip(bumps_uv.tolist(), times_s.tolist(), strict=True):
            if self._in_bump:
                if bump_uv > self._heights_uv[-1]:
                    self._heights_uv[-1], self.times_s[-1] = bump_uv, time_s
                self._in_bump = bump_uv > 0
            elif bump_uv > self._threshold_uv:
                self._add(bump_uv, time_s)

    def close_if_over(self, now_s: float) -> bool:
        if not self.is_open or self._in_bump or now_s - self.times_s[-1] <= _BURST_GAP_S:
            return False
        self.is_open = False
        return True

    def is_gesture(self) -> bool:
        """People blink in threes by chance too, but more slowly and unevenly."""
        if len(self.times_s) != _BLINKS or not self._began_still:
            return False
        gaps_s = np.diff(self.times_s)
        return bool(
            gaps_s.max() <= min(_QUICK_GAP_S, gaps_s.min() / _GAP_LIKENESS)
            and min(self._heights_uv) >= _HEIGHT_LIKENESS * max(self._heights_uv)
        )

    def outweighs(self, other: _Burst) -> bool:
        overlaps = bool(other.times_s) and other.times_s[-1] > self.times_s[0]
        return not overlaps or sum(self._heights_uv) > sum(other._heights_uv)

    def _add(self, bump_uv: float, time_s: float) -> None:
        if not self.is_open:
            self._began_still = not self.times_s or time_s - self.times_s[-1] > _STILL_BEFORE_S
            self._heights_uv, self.times_s = [], []
        self._heights_uv.append(bump_uv)
        self.times_s.append(time_s)
        self.is_open = self._in_bump = True
