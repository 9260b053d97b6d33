"""A belief that remembers earlier windows, without assuming how long an intention lasts."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats

_CHANGES_PER_S = 0.25


class Belief:
    """The forward pass of a hidden Markov model in which any label may follow at any moment."""

    def __init__(self, label_count: int, evidence_s: float) -> None:
        self._even = np.full(label_count, 1 / label_count)
        self._evidence_s = evidence_s
        self._p: Floats = self._even

    def update(self, log_likelihood: Floats, elapsed_s: float) -> Floats:
        kept = np.exp(-_CHANGES_PER_S * elapsed_s)
        weight = min(elapsed_s / self._evidence_s, 1.0)
        p = kept * self._p + (1 - kept) * self._even
        p = p * np.exp(weight * (log_likelihood - log_likelihood.max()))
        self._p = p / p.sum()
        return self._p

    def restart(self) -> None:
        self._p = self._even
