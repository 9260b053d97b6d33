"""Runs a fitted observation model."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoders.base import Decoder, Model, Reading
from neuromouse.decoders.belief import Belief
from neuromouse.decoders.observation.potentials import (
    BASELINE_S,
    LAGS,
    RATE_HZ,
    SlowPotentials,
    lagged,
)
from neuromouse.decoders.observation.sectors import (
    AXIS_COMMANDS,
    CENTRES,
    DIRECTIONS,
    log_likelihoods,
)
from neuromouse.eeg.artifacts import rebuilding_matrix

_FASTEST = 2.0
_RESTORED_SHARE = 0.9
"""Below 1, so that a false command cannot keep itself alive."""
_REST_FIRST = np.array([2.0, 1.0, 1.0, 1.0, 1.0])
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
        self._absorbed: Floats = np.zeros(2)
        self._recent: Floats = np.zeros((len(model.channels), 0))

    def push(self, block_uv: Floats, *, trusted: bool = True) -> Reading | None:
        size = round(self.window_s * RATE_HZ)
        slow = self._potentials.push(block_uv, trusted)
        self._recent = np.hstack([self._recent, slow])[:, -size:]
        if self._recent.shape[1] < size:
            return None
        features = lagged(self._recent[:, -LAGS - 1 :], np.array([LAGS]))[0]
        weights, elapsed_s = self.model.weights, block_uv.shape[1] / self.rate_hz
        velocity = np.tensordot(features, self._readout) + weights["intercept"] + self._absorbed
        log_likelihood = log_likelihoods(velocity, weights["noise"])
        odds = np.exp(log_likelihood - log_likelihood.max())
        if trusted:
            self._restore(odds, elapsed_s)
        # What is probably rest must not creep across the screen.
        meant = np.clip(velocity, -_FASTEST, _FASTEST) * (1 - odds[0] / odds.sum())
        belief = self._belief.update(log_likelihood, elapsed_s)
        return Reading(belief, log_likelihood, meant[self._axes] if self.axes else None)

    def _restore(self, odds: Floats, elapsed_s: float) -> None:
        """The baseline absorbs a held command, which would fade and then rebound. Put it back."""
        held = (odds * _REST_FIRST) @ CENTRES / (odds @ _REST_FIRST)
        step = 1 - np.exp(-elapsed_s / BASELINE_S)
        self._absorbed = self._absorbed + step * (_RESTORED_SHARE * held - self._absorbed)

    def restart(self) -> None:
        self._potentials.restart()
        self._belief.restart()
        self._recent = self._recent[:, :0]
        self._absorbed = np.zeros(2)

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
