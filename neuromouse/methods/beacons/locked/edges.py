"""The response to a code: a short one to every rising edge, and another to every falling one.

They are the same for all codes (Thielen and others, 2015), so all their weights form one block.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoding.kind import Stimulus
from neuromouse.methods.beacons.locked.responses import RATE_HZ, STEP_S, Responses
from neuromouse.methods.beacons.locked.shrinking import Prior

_EDGE_DELAYS_S = np.arange(0.025, 0.275, 1 / RATE_HZ)  # a longer response decoded no better
_POINTS_PER_S = 480  # of a table over one cycle


class Edges(Responses):
    def __init__(self, stimuli: Sequence[Stimulus]) -> None:
        self._cycles_s = np.array([stimulus.cycle_s for stimulus in stimuli])
        self._points = max(round(self._cycles_s.max() * _POINTS_PER_S), 1)
        self._edges = [_edge_trains(stimulus) for stimulus in stimuli]
        self.mixtures = np.ones((1, 1))  # a code is made of frames, so it says where they fall
        # One variance for all: a prior of smoothness, or by delay, decoded no better.
        shape = (1, 2 * len(_EDGE_DELAYS_S))
        self.prior = Prior(np.zeros(shape, int), np.zeros((*shape, 0)), np.zeros(0, int))

    def block_of(self, beacon: int) -> int:
        return 0

    def waveforms(self, beacon: int, times_s: Floats, frame_phase: int = 0) -> Floats:
        trains, cycle_s = self._edges[beacon], self._cycles_s[beacon]
        knots_s = np.linspace(0, cycle_s, trains.shape[1])
        since_s = (times_s[:, None] - _EDGE_DELAYS_S) % cycle_s
        return np.hstack([np.interp(since_s, knots_s, train) for train in trains])

    def tables(self, weights: Floats) -> Floats:
        """(beacons, points, electrodes): one cycle of each response."""
        return np.asarray(self._cycles @ weights[0].astype(np.float32), dtype=float)

    def templates(self, tables: Floats, first_s: float, count: int) -> Floats:
        shares = (first_s + np.arange(count) * STEP_S) / self._cycles_s[:, None]
        # At some rates every time falls half way between two points, and must round alike.
        points = np.rint(shares * self._points + 1e-4).astype(int) % self._points
        return np.asarray(tables[np.arange(len(points))[:, None], points][:, None])

    @cached_property
    def _cycles(self) -> Floats:
        shares = np.arange(self._points) / self._points
        cycles = enumerate(self._cycles_s)
        return np.array([self.waveforms(k, shares * cycle_s) for k, cycle_s in cycles], np.float32)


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
