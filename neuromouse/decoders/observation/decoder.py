"""Runs a fitted observation model."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoders.base import Decoder, Model, Reading
from neuromouse.decoders.belief import Belief
from neuromouse.decoders.observation.potentials import LAGS, RATE_HZ, SlowPotentials, lagged
from neuromouse.decoders.observation.sectors import AXIS_COMMANDS, DIRECTIONS, log_likelihoods
from neuromouse.eeg.artifacts import rebuilding_matrix

_FASTEST = 2.0
_SPARE_SHARE = 0.25
_BEARABLE_LOSS = 0.3
"""Of the correlation with the intended velocity."""


class ObservationDecoder(Decoder):
    def __init__(self, model: Model, rate_hz: float) -> None:
        super().__init__(model, rate_hz)
        usable = [axis for axis, pair in enumerate(AXIS_COMMANDS) if pair[0] in model.commands]
        self._axes, self.axes = usable, len(usable)
        self._potentials = SlowPotentials(rate_hz)
        self._belief = Belief(self.window_s, model.evidence_s)
        self._readout: Floats = model.weights["readout"]
        self._missing: frozenset[str] = frozenset()
        self._recent: Floats = np.zeros((len(model.channels), 0))

    def push(self, block_uv: Floats, *, trusted: bool = True) -> Reading | None:
        size = round(self.window_s * RATE_HZ)
        slow = self._potentials.push(block_uv, trusted)
        self._recent = np.hstack([self._recent, slow])[:, -size:]
        if self._recent.shape[1] < size:
            return None
        features = lagged(self._recent[:, -LAGS - 1 :], np.array([LAGS]))[0]
        velocity = np.tensordot(features, self._readout) + self.model.weights["intercept"]
        log_likelihood = log_likelihoods(velocity, self.model.weights["noise"])
        belief = self._belief.update(log_likelihood, block_uv.shape[1] / self.rate_hz)
        # What is probably rest must not creep across the screen.
        odds = np.exp(log_likelihood - log_likelihood.max())
        meant = np.clip(velocity, -_FASTEST, _FASTEST) * (1 - odds[0] / odds.sum())
        return Reading(belief, log_likelihood, meant[self._axes] if self.axes else None)

    def restart(self) -> None:
        self._potentials.restart()
        self._belief.restart()
        self._recent = self._recent[:, :0]

    def do_without(self, channels: frozenset[str]) -> bool:
        if self._missing - channels:  # a returning electrode's offset would ring for a minute
            self.restart()
        self._missing = channels
        missing = np.array([name in channels for name in self.model.channels])
        weights = self.model.weights
        self._readout = rebuilding_matrix(weights["covariance"], missing).T @ weights["readout"]
        lost = weights["losses"][missing][:, self._axes].sum(axis=0)
        return bool(missing.mean() <= _SPARE_SHARE and np.all(lost <= _BEARABLE_LOSS))

    def directions(self) -> dict[str, tuple[float, float]]:
        return {label: DIRECTIONS[label] for label in self.model.commands}
