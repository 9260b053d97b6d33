"""Follows the baseline of a decoder's features, without being told what the user intends."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Arrays, Floats

_MEMORY_S = 90.0
_CALIBRATION_WORTH_S = 20.0
_MOST_OF_ONE_COMMAND = 0.85
_DOMINANT_SHARE = 0.6
_DOUBTED_AFTER_S = (60.0, 150.0)
"""Nobody means one command for minutes on end: over this span it comes to be taken for drift."""
_LEAST_PRIOR = 0.02
_SUM_WEIGHT = 10.0


class Baseline:
    """Drift is what the recent mean holds beyond the mix of intentions that best explains it.

    Subtracting the mean itself would turn an hour of rest into the middle of all labels, where
    noise picks commands.
    """

    def __init__(self, weights: Arrays) -> None:
        self._mean: Floats = weights["centre"]
        self._seen_s = _CALIBRATION_WORTH_S
        self._surprise: Floats = np.zeros(len(weights["bias"]))
        self._dominated_s = 0.0
        self.use(weights)

    def use(self, weights: Arrays) -> None:
        """Take the readout and the labels' means, anew whenever they change."""
        self._readout, self._means = weights["readout"], weights["means"]
        count = len(self._means)
        self._extremes = _MOST_OF_ONE_COMMAND * np.eye(count)
        self._extremes[:, 0] += 1 - _MOST_OF_ONE_COMMAND
        scores = self._extremes @ self._means @ self._readout
        self._system = np.vstack([scores.T, np.full(count, _SUM_WEIGHT)])
        self._explain()

    def follow(self, vector: Floats, log_likelihood: Floats, elapsed_s: float) -> None:
        """Take in one vector as it came, and what the decoder made of it."""
        self._seen_s = min(self._seen_s + elapsed_s, _MEMORY_S)
        step = min(elapsed_s / self._seen_s, 1.0)
        self._mean = self._mean + step * (vector - self._mean)
        # A shifted rest can have the mean of a mix. Clear readings tell the two apart.
        prior = (self._mix + _LEAST_PRIOR) / (self._mix + _LEAST_PRIOR).sum()
        posterior = prior * np.exp(log_likelihood - log_likelihood.max())
        self._surprise += step * (posterior / posterior.sum() - prior - self._surprise)
        dominated = (self._mix + self._surprise)[1:].max() > _DOMINANT_SHARE
        lasted_s = self._dominated_s + (elapsed_s if dominated else -elapsed_s)
        self._dominated_s = min(max(lasted_s, 0.0), _DOUBTED_AFTER_S[1])
        self._explain()

    def _explain(self) -> None:
        from scipy.optimize import nnls

        shares, _ = nnls(self._system, np.append(self._mean @ self._readout, _SUM_WEIGHT))
        self._mix = shares @ self._extremes / shares.sum()
        most = np.interp(self._dominated_s, _DOUBTED_AFTER_S, (_MOST_OF_ONE_COMMAND, 0.0))
        mix = np.clip(self._mix + self._surprise, 0, most)
        mix[0] = 0
        mix /= max(mix.sum(), 1.0)
        mix[0] = 1 - mix.sum()
        self.offset: Floats = self._mean - mix @ self._means
