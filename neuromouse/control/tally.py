"""Waits for one particular answer."""

from __future__ import annotations

import numpy as np

from neuromouse.control.voice import Heard


class Tally:
    """Adds up the evidence for an answer over its best rival, never below zero (Page's test)."""

    def __init__(self, needed_nats: float) -> None:
        self._needed_nats = needed_nats
        self._nats = 0.0

    @property
    def share(self) -> float:
        """Of the evidence that is needed."""
        return self._nats / self._needed_nats

    def hear(self, heard: Heard, answer: int) -> bool:
        lead = heard.evidence[answer] - np.delete(heard.evidence, answer).max()
        self._nats = max(self._nats + float(lead), 0.0)
        return self.share >= 1

    def reset(self) -> None:
        self._nats = 0.0
