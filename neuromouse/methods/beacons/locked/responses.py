"""The brain's response to each beacon, as a weighted sum of waveforms that the light decides."""

from __future__ import annotations

from abc import ABC, abstractmethod

from neuromouse.arrays import Floats
from neuromouse.methods.beacons.locked.shrinking import Prior

RATE_HZ = 120.0
"""The decoder's own. Nothing of the response lies above half of it."""
FINE = 2
"""Templates have this many points a sample, which is also the step between the lags tried."""
STEP_S = 1 / (FINE * RATE_HZ)


class Responses(ABC):
    """Weights are (blocks, size, electrodes). A beacon's response uses those of one block."""

    prior: Prior
    mixtures: Floats
    """(frame phases, parts): how the parts of a template add up, wherever the frames may fall."""

    @abstractmethod
    def block_of(self, beacon: int) -> int: ...

    @abstractmethod
    def waveforms(self, beacon: int, times_s: Floats, frame_phase: int = 0) -> Floats:
        """(times, size). The beacon starts a cycle at time 0."""

    @abstractmethod
    def tables(self, weights: Floats) -> Floats:
        """The weights, in the form from which `templates` are made fastest."""

    @abstractmethod
    def templates(self, tables: Floats, first_s: float, count: int) -> Floats:
        """(beacons, parts, count, electrodes), STEP_S apart."""
