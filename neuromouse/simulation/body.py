"""What reaches the electrodes from outside the brain: eyes, muscles, mains and bad contact."""

from __future__ import annotations

from typing import Literal

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.simulation.head import Head
from neuromouse.simulation.signals import ColouredNoise, Easing, Pulses

Fault = Literal["loose", "flat", "railed", "nan"]

_RAIL_UV = 187_500.0
_BLINK_UV = 150.0
_GAZE_UV = 70.0
_SHORTEST_INTERVAL_S = 0.6
_GLANCE_INTERVAL_S = 1.6
_RESTING_TONE = 0.02
_STRONG_MUSCLE_UV2_HZ = 60.0


class Eyes:
    """Blinks about 14 times a minute, glances about, and looks where it is told to."""

    def __init__(self, head: Head, rng: np.random.Generator) -> None:
        self._pattern, self._rng = head.eyes, rng
        self._across, self._upward = Pulses(), Pulses()
        self._gaze = Easing(2, 0.04)
        self._next_s = rng.exponential(_GLANCE_INTERVAL_S)

    def blink(self, start_s: float, strength: float = 1.0) -> None:
        self._upward.add(start_s, strength * _BLINK_UV, 0.09, 0.02, 0.2)

    def keep_still(self, until_s: float) -> None:
        self._next_s = max(self._next_s, until_s)

    def look_at(self, x: float, y: float, now_s: float) -> None:
        self._gaze.aim(_GAZE_UV * np.array([x, -0.6 * y]), now_s)

    def at(self, times_s: Floats) -> Floats:
        while self._next_s <= times_s[-1]:
            self._stray(self._next_s)
            self._next_s += _SHORTEST_INTERVAL_S + self._rng.exponential(_GLANCE_INTERVAL_S)
        strays = np.array([self._across.at(times_s), self._upward.at(times_s)])
        return self._pattern @ (strays + self._gaze.at(times_s))

    def _stray(self, start_s: float) -> None:
        rng = self._rng
        if rng.random() < 0.5:
            self.blink(start_s, rng.lognormal(0, 0.2))
            return
        hold_s = rng.uniform(0.3, 2.0)
        for axis in (self._across, self._upward):
            axis.add(start_s, rng.normal(0, 0.2 * _GAZE_UV), 0.04, hold_s, 0.04)


class Muscles:
    """Broadband noise from the temples, brow and neck. Sources alternate left and right."""

    def __init__(self, head: Head, rate_hz: float, rng: np.random.Generator) -> None:
        self._pattern = head.muscles
        self._count = head.muscles.shape[1]
        self._noise = ColouredNoise(self._density, rate_hz, rng)
        self._tone = Easing(self._count, 0.1)
        self._clenches = Pulses()

    def tense(self, left: float, right: float, now_s: float) -> None:
        self._tone.aim(np.tile([left, right], self._count // 2), now_s)

    def clench(self, start_s: float, seconds: float) -> None:
        self._clenches.add(start_s, 2.5, 0.06, seconds, 0.08)

    def at(self, times_s: Floats) -> Floats:
        level = _RESTING_TONE + self._tone.at(times_s) + self._clenches.at(times_s)
        return self._pattern @ (level * self._noise.take(len(times_s)))

    def _density(self, frequencies_hz: Floats) -> Floats:
        rising = frequencies_hz**2 / (25**2 + frequencies_hz**2)
        falling = 1 / (1 + (frequencies_hz / 120) ** 4)
        return np.tile(_STRONG_MUSCLE_UV2_HZ * rising * falling, (self._count, 1))


class Amplifier:
    """Adds each electrode's offset, its slow wander and the mains, and applies its faults."""

    def __init__(
        self, count: int, rate_hz: float, mains_hz: float, rng: np.random.Generator
    ) -> None:
        self.faults: dict[int, Fault] = {}
        self._mains_hz = mains_hz if mains_hz < rate_hz / 2 else 0.0
        self._offsets_uv = rng.normal(0, 200, (count, 1))
        self._wander_hz = rng.uniform(0.002, 0.02, (count, 1))
        self._hum_uv = rng.uniform(2, 6, (count, 1))
        self._crackle = ColouredNoise(_loose_density, rate_hz, rng)

    def record(self, scalp_uv: Floats, times_s: Floats) -> Floats:
        hum = np.sin(2 * np.pi * self._mains_hz * times_s)
        wander_uv = 15 * np.sin(2 * np.pi * self._wander_hz * times_s)
        samples_uv: Floats = scalp_uv + self._offsets_uv + wander_uv + self._hum_uv * hum
        if "loose" in self.faults.values():
            loose = [row for row, fault in self.faults.items() if fault == "loose"]
            samples_uv[loose] += self._crackle.take(len(times_s)) + 150 * hum
        for row, fault in self.faults.items():
            if fault != "loose":
                samples_uv[row] = {"flat": 0.0, "railed": _RAIL_UV, "nan": np.nan}[fault]
        return samples_uv


def _loose_density(frequencies_hz: Floats) -> Floats:
    return (60_000 / (0.5 + frequencies_hz) ** 1.5)[None]
