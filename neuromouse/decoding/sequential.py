"""Waits for one particular answer."""

from __future__ import annotations

import numpy as np

from neuromouse.decoding.commands import Evidence


class SequentialTest:
    """Adds up the evidence for an answer over its best rival, never below zero (Page's test)."""

    def __init__(self, needed_nats: float) -> None:
        self._needed_nats = needed_nats
        self._nats = 0.0

    @property
    def share(self) -> float:
        """Of the evidence that is needed."""
        return self._nats / self._needed_nats

    def update(self, evidence: Evidence, answer: int) -> bool:
        lead = evidence.log_likelihood[answer] - np.delete(evidence.log_likelihood, answer).max()
        self._nats = max(self._nats + float(lead), 0.0)
        return self.share >= 1

    def reset(self) -> None:
        self._nats = 0.0
