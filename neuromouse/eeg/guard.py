"""Watches the raw signal in use, and says when an electrode or muscle makes it unfit to act on."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Arrays, Bools, Floats
from neuromouse.eeg.electrodes import position
from neuromouse.eeg.guard_baseline import (
    MIDDLE,
    MUSCLE,
    SLOW,
    LevelMeter,
    SlidingWindow,
    levels_of,
    measure_baseline,
)

__all__ = ["Guard", "Health", "measure_baseline"]

# A level is too high once it passes both multiples of its band (slow, middle, muscle) in power.
_TIMES_USUAL = np.array([[100.0], [40.0], [20.0]])
_TIMES_HIGH = np.array([[10.0], [10.0], [5.0]])
_BLINK_UV2_HZ = 20_000.0
"""A very large blink, directly above the eye. A calibration may hold no blink at all."""
_BLINK_REACH = 0.25
_FLAT_UV = 0.01
_FLAT_SHARE_OF_USUAL = 0.003
_RAIL_ABOVE_UV = 500.0
_PINNED_SHARE = 0.25
_LOST_SHARE = 0.2
_MUSCLE_SHARE_OF_ELECTRODES = 0.25
_LOCAL_MUSCLE_ALLOWANCE = 3.5
"""A little tension under one or two electrodes, often at a temple, is part of everyday EEG."""

# One pop or blink stays in view for a whole window, and must not be enough.
_NOISY_AFTER_S = 0.85
_MUSCLE_AFTER_S = 0.6
_DEAD_AFTER_S = 0.1
_CLEAN_AFTER_S = 0.75


class Health(NamedTuple):
    electrodes: dict[str, str]
    """Each as `good`, `noisy`, `flat` or `railed`. One that gives no numbers is `flat`."""
    muscle: bool
    suspect: bool = False
    """Something not reported above looks wrong just now: too soon to pause, but poor evidence."""


class Guard:
    """Takes raw blocks of any size, missing samples included. It recovers by itself."""

    def __init__(self, channels: Sequence[str], rate_hz: float, baseline: Arrays) -> None:
        self._channels, self._rate_hz = tuple(channels), rate_hz
        self._meter = LevelMeter(rate_hz)
        self._window = SlidingWindow(self._meter.size)
        usual, high = levels_of(channels, baseline)
        self._ceilings = np.maximum(_TIMES_USUAL * usual, _TIMES_HIGH * high)
        blinks = np.array([_blink_level(name) for name in channels])
        self._ceilings[:MUSCLE] = np.maximum(self._ceilings[:MUSCLE], [blinks, blinks / 50])
        self._floor = _FLAT_SHARE_OF_USUAL * np.minimum(usual[MIDDLE], 1.0)
        self._dead = _Debounce(len(channels), _DEAD_AFTER_S)
        self._noisy = _Debounce(len(channels), _NOISY_AFTER_S)
        self._muscle = _Debounce(1, _MUSCLE_AFTER_S)
        self._railed = np.zeros(len(channels), dtype=bool)
        self._all_well = Health(dict.fromkeys(channels, "good"), muscle=False)
        self._health = self._all_well

    def push(self, block_uv: Floats) -> Health:
        window_uv = self._window.push(block_uv)
        if window_uv is None or not block_uv.shape[1]:
            return self._health
        levels = self._meter.measure(window_uv)
        dead = self._find_dead(window_uv, levels)
        missing = ~np.isfinite(block_uv)
        if missing.any():
            lost = missing.mean(axis=1) > _LOST_SHARE
            self._railed &= ~lost
            dead |= lost
        loud = (levels > self._ceilings) & ~dead
        debounces = (self._dead, self._noisy, self._muscle)
        if not (dead.any() or loud.any() or any(each.is_busy for each in debounces)):
            self._health = self._all_well
        else:
            self._health = self._judge(dead, loud, levels, block_uv.shape[1] / self._rate_hz)
        return self._health

    def restart(self) -> None:
        """After a gap. What was wrong before it stays wrong until seen to be right."""
        self._window.restart()

    def _find_dead(self, window_uv: Floats, levels: Floats) -> Bools:
        """A saturated amplifier repeats its extreme value exactly, and EEG hardly ever does."""
        newest_uv = window_uv[:, window_uv.shape[1] // 2 :]
        low, high = newest_uv.min(axis=1), newest_uv.max(axis=1)
        flat: Bools = (high - low < _FLAT_UV) | (levels[MIDDLE] < self._floor)
        extreme = np.where(high > -low, high, low)
        pinned = (newest_uv == extreme[:, None]).sum(axis=1) > _PINNED_SHARE * newest_uv.shape[1]
        railed = pinned & (np.abs(extreme) > _RAIL_ABOVE_UV) & (flat | (high - low > 50))
        dead: Bools = flat | railed
        self._railed[dead] = railed[dead]
        return dead

    def _judge(self, dead: Bools, loud: Bools, levels: Floats, seconds: float) -> Health:
        # Muscle spreads over many electrodes and stands out most in its own band. Bad contact is
        # local, or shows at least as much in slow swings.
        excess = levels / self._ceilings
        buzzing = loud[MUSCLE] & (excess[MUSCLE] > excess[SLOW])
        alive = int((~dead).sum())
        is_muscle = buzzing.sum() >= max(_MUSCLE_SHARE_OF_ELECTRODES * alive, min(alive, 2), 1)
        crackling = excess[MUSCLE] > _LOCAL_MUSCLE_ALLOWANCE
        noisy = (loud[SLOW] | loud[MIDDLE] | crackling) & ~dead & ~(buzzing & is_muscle)

        known_dead = self._dead.update(dead, seconds)
        known_noisy = self._noisy.update(noisy, seconds)
        known_muscle = bool(self._muscle.update(np.array([is_muscle]), seconds)[0])
        qualities = np.select(
            [known_dead & self._railed, known_dead, known_noisy],
            ["railed", "flat", "noisy"],
            "good",
        )
        unreported = (dead | noisy) & ~(known_dead | known_noisy)
        return Health(
            dict(zip(self._channels, qualities.tolist(), strict=True)),
            muscle=known_muscle,
            suspect=bool(unreported.any() or (is_muscle and not known_muscle)),
        )


class _Debounce:
    """Trouble counts up while it lasts and down between, so a fault that comes and goes adds up."""

    def __init__(self, size: int, onset_s: float) -> None:
        self._onset_s = onset_s
        self._trouble = np.zeros(size)
        self._raised = np.zeros(size, dtype=bool)
        self.is_busy = False

    def update(self, wrong: Bools, seconds: float) -> Bools:
        change = np.where(wrong, seconds / self._onset_s, -seconds / _CLEAN_AFTER_S)
        self._trouble = np.clip(self._trouble + change, 0, 1)
        self._raised = (self._trouble >= 1) | (self._raised & (self._trouble > 0))
        self.is_busy = bool(self._trouble.any())
        return self._raised


def _blink_level(name: str) -> float:
    place = position(name)
    if place is None:
        return _BLINK_UV2_HZ / 10
    distance = float(np.linalg.norm([max(abs(place.x) - 0.3, 0), place.y - 1, place.z]))
    return _BLINK_UV2_HZ * float(np.exp(-distance / _BLINK_REACH))
