"""What rhythm decoders do alike: clean the signal, follow its drift and form a belief."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Arrays, Floats
from neuromouse.decoding.decoder import Decoder, Model, Reading, SmoothedBelief
from neuromouse.methods.rhythms.directions import command_directions
from neuromouse.methods.rhythms.frontend import RATE_HZ, Cleaner, FrontEnd

_MEMORY_S = 90.0
_CALIBRATION_WORTH_S = 20.0
_MOST_OF_ONE_COMMAND = 0.85
_DOMINANT_SHARE = 0.6
_DOUBTED_AFTER_S = (60.0, 150.0)
"""Nobody means one command for minutes on end: over this span it comes to be taken for drift."""
_LEAST_PRIOR = 0.02
_SUM_WEIGHT = 10.0
_SPARE_SHARE = 0.25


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


class Decoded(NamedTuple):
    scores: Floats
    """For each label, on the scale of the candidate's `scores`."""
    velocity: Floats | None = None
    features: Floats | None = None


class RhythmDecoder(Decoder):
    def __init__(self, model: Model, rate_hz: float) -> None:
        super().__init__(model, rate_hz)
        self.weights = {name: array.copy() for name, array in model.weights.items()}
        self.front = FrontEnd.from_arrays(model.weights)
        self.cleaner = Cleaner(self.front, rate_hz)
        self.elapsed_s = 0.0
        self._window: Floats | None = None

    @cached_property
    def _belief(self) -> SmoothedBelief:
        """Made late, since a subclass sets its window after this constructor."""
        return SmoothedBelief(self.window_s, self.model.evidence_s)

    @abstractmethod
    def read(self, window: Floats, trusted: bool) -> Decoded:
        """Decode the newest `window_s` of (scalp, n) cleaned samples."""

    def transform(self, cleaned: Floats) -> Floats:
        """A chance to filter the samples before they enter the window. Time is the last axis."""
        return cleaned

    def push(self, block_uv: Floats, *, trusted: bool = True) -> Reading | None:
        size = round(self.window_s * RATE_HZ)
        window = self.transform(self.cleaner.push(block_uv))
        if self._window is not None:
            window = np.concatenate([self._window, window], axis=-1)
        self._window = window = window[..., -size:]
        if window.shape[-1] < size:
            return None
        self.elapsed_s = block_uv.shape[1] / self.rate_hz
        decoded = self.read(window, trusted)
        log_likelihood = self.calibrated(decoded.scores)
        belief = self._belief.update(log_likelihood, self.elapsed_s)
        return Reading(belief, log_likelihood, decoded.velocity, decoded.features)

    def calibrated(self, scores: Floats) -> Floats:
        return np.asarray((scores - scores.max()) / self.weights["temperature"])

    def restart(self) -> None:
        self.cleaner.restart()
        self._belief.restart()
        self._window = None

    def do_without(self, channels: frozenset[str]) -> bool:
        self.cleaner.do_without(channels)
        return len(channels & set(self.front.scalp)) <= _SPARE_SHARE * len(self.front.scalp)

    def directions(self) -> dict[str, tuple[float, float]]:
        return command_directions(self.model.commands) if self.axes else {}

    def snapshot(self) -> Model:
        weights = {name: array.copy() for name, array in self.weights.items()}
        return replace(self.model, weights=weights)
