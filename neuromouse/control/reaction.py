"""How long this person takes to answer a new offer, learnt from their answers."""

from __future__ import annotations

import numpy as np
from scipy.special import log_ndtr

from neuromouse.arrays import Floats

TYPICAL_S = 0.9
_LIMITS_S = (0.1, 5.0)
_FIRST_SPREAD, _LEAST_SPREAD = 0.35, 0.2  # of the logarithm
_FIRST_WORTH, _MEMORY = 3, 30  # answers
_EARLY_PER_S = 0.1  # a practised user sometimes knows the next answer before it is asked
_FAR_TOO_LATE = 2.0
_STRETCH, _MOST_STRETCHES = 1.4, 4


class Reaction:
    """A log-normal time from the offer until the EEG changes."""

    def __init__(self, typical_s: float = TYPICAL_S) -> None:
        self._mean = float(np.log(np.clip(typical_s, *_LIMITS_S)))
        self._variance = _FIRST_SPREAD**2
        self._worth = _FIRST_WORTH
        self._repeats = 0

    @property
    def typical_s(self) -> float:
        return float(np.exp(self._mean))

    def chance_within(self, from_s: float, to_s: float) -> float:
        """That it comes by `to_s`, if it has not by `from_s`."""
        before, after = self._log_still_waiting(np.array([from_s, to_s]))
        return float(1 - np.exp(after - before))

    def note(self, repeated: bool) -> None:
        """A slow person seems to repeat one answer for ever, so each repeat buys more time."""
        self._repeats = self._repeats + 1 if repeated else 0

    def learn(self, edges_s: Floats, log_likelihood: Floats) -> None:
        """From the likelihood that one change of answer fell between each pair of edges."""
        prior = -np.diff(np.exp(self._log_still_waiting(edges_s)))
        weights = (prior + 1e-4) * np.exp(log_likelihood - log_likelihood.max())
        weights /= weights.sum()
        logs = np.log(np.clip((edges_s[1:] + edges_s[:-1]) / 2, *_LIMITS_S))
        self._worth = min(self._worth + 1, _MEMORY)
        if self._repeats > 1 and weights @ logs > self._mean + np.log(_FAR_TOO_LATE):
            self._worth = 2  # those repeats were lateness: what we believed is of little use
        self._variance += (weights @ (logs - self._mean) ** 2 - self._variance) / self._worth
        self._mean += (weights @ logs - self._mean) / self._worth

    def _log_still_waiting(self, at_s: Floats) -> Floats:
        spread = max(np.sqrt(self._variance), _LEAST_SPREAD)
        mean = self._mean + np.log(_STRETCH) * min(max(self._repeats - 1, 0), _MOST_STRETCHES)
        waited_s = np.maximum(at_s, 1e-3)
        return np.asarray(log_ndtr((mean - np.log(waited_s)) / spread) - _EARLY_PER_S * waited_s)
