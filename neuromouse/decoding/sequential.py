"""Waits for a command that may come at any moment."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoding.commands import Evidence


class SequentialTest:
    """Page's test of every answer against every other: evidence adds up, but never below zero."""

    def __init__(self, answers: int, rivals: Sequence[int] | None = None) -> None:
        """With `rivals`, an answer need only lead those commands, and rest."""
        self._ignored = np.diag(np.full(answers, np.inf))
        if rivals is not None:
            self._ignored[:, np.setdiff1d(np.arange(answers - 1), rivals)] = np.inf
        self._leads: Floats = np.zeros((answers, answers))

    def update(self, evidence: Evidence) -> Floats:
        """Each answer's lead, in nats, over its nearest rival."""
        now = evidence.log_likelihood
        self._leads = np.maximum(self._leads + now[:, None] - now, 0.0)
        # A command that is not ahead of rest has not begun, whatever it has won from the others.
        self._leads[:-1] *= self._leads[:-1, -1:] > 0
        return np.asarray((self._leads + self._ignored).min(axis=1))

    def reset(self) -> None:
        self._leads = np.zeros(self._ignored.shape)
