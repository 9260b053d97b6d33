"""How a user takes their time over an offer. Every combination of habits has a probability."""

from __future__ import annotations

from functools import lru_cache
from itertools import product

import numpy as np
from scipy.special import ndtr

from neuromouse.arrays import Floats

TYPICAL_S = 1.0

# Spreads are of the logarithm of time.
_PACES_S = np.geomspace(0.3, 7.0, 28)
"""The typical time from a new offer until the EEG answers it."""
_STEADINESS = ((0.14, 0.03), (0.3, 0.12))
"""The spread of one person's answers, and the share of odd ones that come at any time."""
_NEW_VIEW_FACTORS = (1.0, 1.35)
"""How much longer they need when the picture has changed."""
_LOOKS_AWAY = (1.0, 0.0)
"""Whether they leave the last answer to read the next offer, as a person who uses gaze must."""
_PACE_S, _SPREAD, _ODD_SHARE, _NEW_VIEW, _AWAY = np.array(
    [
        (pace_s, *steadiness, factor, away)
        for pace_s, steadiness, factor, away in product(
            _PACES_S, _STEADINESS, _NEW_VIEW_FACTORS, _LOOKS_AWAY
        )
    ]
).T
_LOG_PACE = np.log(_PACE_S)

_ODD_SPREAD = 0.9
_FIRST_SPREAD, _ANY_PACE = 0.4, 0.01  # between people, and of one person between days
_UNEXPECTED_ODDS = 0.15
_DRIFT_SPREAD, _DRIFT_SHARE, _RENEWAL = 0.25, 0.03, 0.002  # at each answer, for someone who tires
# How often the last answer is let go before the next begins, in one typical time to answer.
_LEAVES, _LETS_GO = 2.5, 0.2
_FADES_PER_S = 7.0  # the response to a beacon that has gone


class Habits:
    def __init__(self, by_gaze: bool, typical_s: float = TYPICAL_S) -> None:
        first = _bell(np.log(_PACE_S / typical_s) / _FIRST_SPREAD) + _ANY_PACE
        first *= np.where(by_gaze == _AWAY, 1.0, _UNEXPECTED_ODDS)
        self._first: Floats = first / first.sum()
        self.p = self._first
        self.is_fixed = False

    @property
    def typical_s(self) -> float:
        return float(np.exp(self.p @ _LOG_PACE))

    def learn_paces(self, paces_s: Floats, likelihood: Floats) -> None:
        """From a likelihood at some paces, in rising order."""
        posterior = self.p * (np.interp(_PACE_S, paces_s, likelihood / likelihood.max()) + 1e-3)
        self.learn(posterior / posterior.sum())

    def learn(self, posterior: Floats) -> None:
        if self.is_fixed:
            return
        kernel = _bell(np.log(_PACES_S / _PACES_S[:, None]) / _DRIFT_SPREAD)
        drifted = kernel / kernel.sum(axis=0) @ posterior.reshape(len(_PACES_S), -1)
        kept = (1 - _DRIFT_SHARE - _RENEWAL) * posterior
        self.p = kept + _DRIFT_SHARE * drifted.ravel() + _RENEWAL * self._first


@lru_cache(maxsize=1024)  # the same whole numbers of hops come round after every offer
def still_waiting(waited_s: float, is_new_view: bool = False) -> Floats:
    """Under each habit, the chance that no answer has begun this long after an offer."""
    margin = np.log(_PACE_S * _NEW_VIEW**is_new_view / max(waited_s, 1e-3))
    usual, odd = ndtr(margin / _SPREAD), ndtr(margin / _ODD_SPREAD)
    chances = np.asarray((1 - _ODD_SHARE) * usual + _ODD_SHARE * odd + 1e-12)
    chances.flags.writeable = False
    return chances


def releases_per_s(is_gone: bool) -> Floats:
    """Under each habit, how fast the last answer ends. `is_gone` says that its beacon has."""
    return np.where(_AWAY, _FADES_PER_S if is_gone else _LEAVES / _PACE_S, _LETS_GO / _PACE_S)


def _bell(distance: Floats) -> Floats:
    return np.exp(-(distance**2) / 2)
