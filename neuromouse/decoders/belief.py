"""A belief that remembers recent windows, and assumes nothing of when an intention changes."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats

_MEMORY_S = 2.0


class Belief:
    """Averages log-likelihoods so that, with the decoder's own window, it spans two seconds."""

    def __init__(self, window_s: float, evidence_s: float) -> None:
        self._fading_s = max(_MEMORY_S - window_s, 0.0) / 2
        self._observations = max(_MEMORY_S / evidence_s, 1.0) if self._fading_s else 1.0
        self._mean: Floats | float = 0.0

    def update(self, log_likelihood: Floats, elapsed_s: float) -> Floats:
        kept = np.exp(-elapsed_s / self._fading_s) if self._fading_s else 0.0
        mean = kept * self._mean + (1 - kept) * log_likelihood
        self._mean = mean
        odds = np.exp(self._observations * (mean - mean.max()))
        return np.asarray(odds / odds.sum())

    def restart(self) -> None:
        self._mean = 0.0
