"""The brain's response to each beacon, as a weighted sum of waveforms that the light decides.

To a code it is a short response to every rising edge and another to every falling one, the same for
all codes (Thielen and others, 2015). To a phased beacon it is that beacon's own harmonics.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.decoding.kind import Stimulus

RATE_HZ = 120.0
"""The decoder's own. Nothing of the response lies above half of it."""
FINE = 2
"""Templates have this many points a sample, which is also the step between the lags tried."""

_EDGE_DELAYS_S = np.arange(0.025, 0.275, 1 / RATE_HZ)  # a longer response decoded no better
_HARMONICS = 4
_HIGHEST_HZ = 0.48 * RATE_HZ
_POINTS_PER_S, _FEWEST_POINTS = 480, 128  # of a table over one cycle


class Responses:
    def __init__(self, stimuli: Sequence[Stimulus]) -> None:
        self._cycles_s = np.array([stimulus.cycle_s for stimulus in stimuli])
        self._points = max(round(self._cycles_s.max() * _POINTS_PER_S), _FEWEST_POINTS)
        self._stimuli = stimuli
        is_coded = bool(stimuli[0].frames)
        self.size = 2 * len(_EDGE_DELAYS_S) if is_coded else 2 * _HARMONICS * len(stimuli)
        """How many weights there are for each electrode."""
        self._edges = [_edge_trains(stimulus) for stimulus in stimuli if is_coded]

    def waveforms(self, beacon: int, times_s: Floats) -> Floats:
        """(times, size). The beacon starts a cycle at time 0."""
        stimulus = self._stimuli[beacon]
        if stimulus.frames:
            trains = self._edges[beacon]
            knots_s = np.linspace(0, stimulus.cycle_s, trains.shape[1])
            since_s = (times_s[:, None] - _EDGE_DELAYS_S) % stimulus.cycle_s
            return np.hstack([np.interp(since_s, knots_s, train) for train in trains])
        harmonics = np.arange(1, _HARMONICS + 1)
        turns = np.outer(stimulus.frequency_hz * times_s + stimulus.phase_deg / 360, harmonics)
        waves = np.exp(2j * np.pi * turns) * (harmonics * stimulus.frequency_hz < _HIGHEST_HZ)
        waveforms = np.zeros((len(times_s), len(self._stimuli), 2 * _HARMONICS))
        waveforms[:, beacon] = waves.view(float)
        return waveforms.reshape(len(times_s), -1)

    def tables(self, weights: Floats) -> Floats:
        """(beacons, points, electrodes): one cycle of each response."""
        return np.asarray(self._cycles @ weights.astype(np.float32), dtype=float)

    @cached_property
    def _cycles(self) -> Floats:
        shares = np.arange(self._points) / self._points
        cycles = enumerate(self._cycles_s)
        return np.array([self.waveforms(k, shares * cycle_s) for k, cycle_s in cycles], np.float32)

    def points(self, times_s: Floats) -> Ints:
        """(beacons, times): where each time falls in the tables."""
        shares = times_s / self._cycles_s[:, None]
        return np.asarray(np.rint(shares * self._points).astype(int) % self._points)


@lru_cache(maxsize=2)
def responses_to(stimuli: tuple[Stimulus, ...]) -> Responses:
    """Shared, since each takes a while to lay out."""
    return Responses(stimuli)


def _edge_trains(stimulus: Stimulus) -> Floats:
    """(2, points): the rising and the falling edges over a closed cycle, as narrow peaks."""
    light = np.array(stimulus.frames, dtype=float)
    change = light - np.roll(light, 1)
    edges = np.array([change > 0, change < 0])
    times_s = np.linspace(0, stimulus.cycle_s, round(stimulus.cycle_s * _POINTS_PER_S) + 1)
    trains = np.zeros((2, len(times_s)))
    for train, own in zip(trains, edges, strict=True):
        for edge_s in np.flatnonzero(own) / stimulus.frequency_hz:
            apart_s = (times_s - edge_s + stimulus.cycle_s / 2) % stimulus.cycle_s
            train += np.maximum(1 - np.abs(apart_s - stimulus.cycle_s / 2) * RATE_HZ, 0)
    return np.asarray(trains - trains.mean(axis=1, keepdims=True))
