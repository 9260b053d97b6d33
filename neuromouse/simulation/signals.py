"""Building blocks of the simulation. None depends on how its samples are asked for."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from neuromouse.arrays import Floats

_SEGMENT_S = 8.0

Density = Callable[[Floats], Floats]
"""From frequencies in Hz to one-sided power densities, as (rows, frequencies)."""


class ColouredNoise:
    """Endless Gaussian noise with a given spectrum in each row, optionally mixed on the way out."""

    def __init__(
        self,
        density: Density,
        rate_hz: float,
        rng: np.random.Generator,
        mixing: Floats | None = None,
    ) -> None:
        self._hop = round(_SEGMENT_S * rate_hz / 2)
        size = 2 * self._hop
        scale = np.sqrt(density(np.fft.rfftfreq(size, 1 / rate_hz)) * rate_hz * size / 4)
        self._scale = np.repeat(scale, 2, axis=1)  # for the real and the imaginary part
        # Half-overlapping sine windows keep the power even across the joins.
        self._window = np.sin(np.pi * (np.arange(size) + 0.5) / size)
        self._rng, self._mixing = rng, mixing
        self._tail = self._segment()[:, self._hop :]
        self._ready = self._tail[:, :0]

    def take(self, count: int) -> Floats:
        parts, have = [self._ready], self._ready.shape[1]
        while have < count:
            segment = self._segment()
            parts.append(self._tail + segment[:, : self._hop])
            self._tail = segment[:, self._hop :]
            have += self._hop
        joined = np.hstack(parts) if len(parts) > 1 else self._ready
        self._ready = joined[:, count:]
        return joined[:, :count]

    def _segment(self) -> Floats:
        parts = self._rng.standard_normal(self._scale.shape)
        parts *= self._scale
        if self._mixing is not None:  # before the transform, since it leaves far fewer rows
            parts = self._mixing @ parts
        return np.asarray(np.fft.irfft(parts.view(complex)) * self._window)


def peak(frequencies_hz: Floats, centre_hz: float, width_hz: float) -> Floats:
    """A bell-shaped density with a total power of 1."""
    bell: Floats = np.exp(-0.5 * ((frequencies_hz - centre_hz) / width_hz) ** 2)
    return bell / float(bell.sum() * frequencies_hz[1] + 1e-12)


class Easing:
    """Values that approach their goal exponentially, as a response builds up and dies away."""

    def __init__(self, size: int, time_constant_s: float) -> None:
        self.goal: Floats = np.zeros((size, 1))
        self._gap: Floats = np.zeros((size, 1))
        self._since_s = 0.0
        self._time_constant_s = time_constant_s

    def aim(self, goal: Floats | float, now_s: float) -> None:
        present = self.at(np.array([now_s]))
        self.goal = np.reshape(goal, (-1, 1)).astype(float)
        self._gap, self._since_s = present - self.goal, now_s

    def at(self, times_s: Floats) -> Floats:
        return self.goal + self._gap * np.exp((self._since_s - times_s) / self._time_constant_s)


class Pulses:
    """Short smooth bumps on a flat line: blinks, glances and clenches."""

    def __init__(self) -> None:
        self._pulses: list[tuple[tuple[float, ...], float]] = []

    def add(
        self, start_s: float, height: float, rise_s: float, hold_s: float, fall_s: float
    ) -> None:
        corners_s = start_s + np.cumsum([0.0, rise_s, hold_s, fall_s])
        self._pulses.append((tuple(corners_s.tolist()), height))

    def at(self, times_s: Floats) -> Floats:
        """`times_s` must carry on from the last call: pulses that are over are forgotten."""
        total = np.zeros(len(times_s))
        for corners_s, height in self._pulses:
            if corners_s[0] <= times_s[-1]:
                ramp = np.interp(times_s, corners_s, (0, 1, 1, 0))
                total += height * np.sin(np.pi / 2 * ramp) ** 2
        self._pulses = [pulse for pulse in self._pulses if pulse[0][-1] > times_s[-1]]
        return total
