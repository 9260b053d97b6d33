"""Deliberate blinks and jaw clenches, for users who choose one of them as their click.

These are muscle signals, not brain signals, and are named as such wherever they are offered.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import numpy as np

from neuromouse.arrays import Arrays, Floats
from neuromouse.eeg.electrodes import EYE, find_channels, pick
from neuromouse.eeg.guard import MUSCLE, SLOW, LevelMeter, SlidingWindow, gain_over, levels_of
from neuromouse.errors import NeuroMouseError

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

Kind = Literal["blink", "jaw"]

_AFTERMATH_S = 1.5
"""How long a finished gesture still shows in the guard's window and its debouncing."""

_CLENCH_TIMES_USUAL = 40.0
_CLENCH_TIMES_HIGH = 8.0
_CLENCH_S = (0.8, 2.5)
_RELAXED_BEFORE_S = 0.75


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
        self._meter, self._gain = LevelMeter(rate_hz), gain_over(channels, baseline)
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
        levels = self._meter.measure(window_uv[:, -self._meter.size :])
        gain = max(self._gain.follow(levels, block_uv.shape[1] / self._rate_hz), 1.0)
        kernel = np.full(self._smoothing, 1 / self._smoothing / np.sqrt(gain))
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
        self._rate_hz = rate_hz
        self._meter, self._gain = LevelMeter(rate_hz), gain_over(channels, baseline)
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
        if window_uv is None or not block_uv.shape[1]:
            return False
        levels = self._meter.measure(window_uv)
        gain = self._gain.follow(levels, block_uv.shape[1] / self._rate_hz)
        # The lower median, since one crackling electrode is not a jaw.
        ratios = np.sort(levels[MUSCLE] / self._thresholds / gain)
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
