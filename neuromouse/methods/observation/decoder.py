"""Runs a fitted observation model. Its commands are four sectors of direction around rest."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Decoder, Model, Reading, SmoothedBelief
from neuromouse.eeg.artifacts import rebuilding_matrix
from neuromouse.methods.observation.potentials import (
    BASELINE_S,
    LAGS,
    RATE_HZ,
    Loudness,
    SlowPotentials,
    lagged,
)

DIRECTIONS = {
    "move/left": (-1.0, 0.0),
    "move/right": (1.0, 0.0),
    "move/up": (0.0, -1.0),
    "move/down": (0.0, 1.0),
}
LABELS = ("rest", *DIRECTIONS)
AXIS_COMMANDS = (LABELS[1:3], LABELS[3:5])

CENTRES = np.array([(0.0, 0.0), *DIRECTIONS.values()])
_LEAST_NOISE = np.array([[0.02], [0.05]])
_TAIL_FREEDOM = 6.0
"""Student's t: a wild reading is more likely an artifact than a very sure command."""

_FASTEST = 2.0
_RESTORED_SHARE = 0.9
"""Below 1, so that a false command cannot keep itself alive."""
_REST_FIRST = np.array([2.0, 1.0, 1.0, 1.0, 1.0])
_WEIGHTS_WORTH_S = 90.0  # of answers along one axis
_SPARE_SHARE = 0.25
_BEARABLE_LOSS = 0.3
"""Of the correlation with the intended velocity."""


def fit_noise(errors: Floats, efforts: Floats) -> tuple[Floats, Floats]:
    """For each axis, the error's variance at rest and what a full effort adds: efforts vary.

    Also gives the (n, 2) errors divided by their expected size.
    """
    lines = [np.polyfit(efforts[:, axis] ** 2, errors[:, axis] ** 2, 1) for axis in range(2)]
    at_most = (errors**2).mean(axis=0)
    added, at_rest = np.transpose(lines)
    noise = np.maximum([np.minimum(at_rest, at_most), added], _LEAST_NOISE)
    return noise, errors / np.sqrt(_variances(efforts, noise))


def scores_under(scaled_errors: Floats, noise: Floats) -> Floats:
    """(LABELS, moments, LABELS): how each would score if held, given the held-out errors.

    The watched cursor cannot show this itself: it is mostly somewhere between two sectors.
    """
    readings = CENTRES[:, None] + scaled_errors * np.sqrt(_variances(CENTRES, noise))[:, None]
    return log_likelihoods(readings, noise)


def log_likelihoods(velocities: Floats, noise: Floats) -> Floats:
    """(..., LABELS) from (..., 2) decoded velocities, with the errors that `fit_noise` found."""
    variances = _variances(CENTRES, noise)
    distances = ((velocities[..., None, :] - CENTRES) ** 2 / variances).sum(axis=-1)
    tails = (_TAIL_FREEDOM + 2) * np.log1p(distances / (_TAIL_FREEDOM - 2))
    return np.asarray(-0.5 * (tails + np.log(variances).sum(axis=-1)))


def _variances(efforts: Floats, noise: Floats) -> Floats:
    return np.asarray(noise[0] + noise[1] * efforts**2)


class ObservationDecoder(Decoder):
    def __init__(self, model: Model, rate_hz: float) -> None:
        super().__init__(model, rate_hz)
        usable = [axis for axis, pair in enumerate(AXIS_COMMANDS) if pair[0] in model.commands]
        self._axes, self.axes = usable, len(usable)
        self._potentials = SlowPotentials(rate_hz)
        self._belief = SmoothedBelief(self.window_s, model.evidence_s)
        self._weights = dict(model.weights)
        self._readout: Floats = model.weights["readout"]
        self._loudness = Loudness(model.weights["covariance"])
        self._missing: frozenset[str] = frozenset()
        self._missing_rows = np.zeros(len(model.channels), dtype=bool)
        self._absorbed: Floats = np.zeros(2)
        self._recent: Floats = np.zeros((len(model.channels), 0))

    def push(self, block_uv: Floats, *, trusted: bool = True) -> Reading | None:
        size = round(self.window_s * RATE_HZ)
        slow = self._potentials.push(block_uv, trusted)
        self._recent = np.hstack([self._recent, slow])[:, -size:]
        if self._recent.shape[1] < size:
            return None
        elapsed_s = block_uv.shape[1] / self.rate_hz
        lags = lagged(self._recent[:, -LAGS - 1 :], np.array([LAGS]))[0]
        if trusted:
            self._loudness.follow(lags[0], self._missing_rows, elapsed_s)
        features = np.append(lags / self._loudness.gain, self._absorbed)
        velocity = self._velocity(features)
        log_likelihood = log_likelihoods(velocity, self._weights["noise"])
        odds = np.exp(log_likelihood - log_likelihood.max())
        if trusted:
            self._restore(odds, elapsed_s)
        # What is probably rest must not creep across the screen.
        meant = np.clip(velocity, -_FASTEST, _FASTEST) * (1 - odds[0] / odds.sum())
        belief = self._belief.update(log_likelihood, elapsed_s)
        return Reading(belief, log_likelihood, meant[self._axes] if self.axes else None, features)

    def judge(self, features: Floats) -> Floats:
        return log_likelihoods(self._velocity(features), self._weights["noise"])

    def learn(self, features: Sequence[Floats], labels: Sequence[str]) -> bool:
        """Answers are too few for each electrode's weight. They turn and scale the two axes."""
        meant = CENTRES[[LABELS.index(label) for label in labels]]
        if self._missing or not meant.any():
            return False
        read = np.array([self._velocity(one) for one in features])
        prior = _WEIGHTS_WORTH_S / self.hop_s * np.eye(2)
        undoing = np.linalg.solve(meant.T @ read + prior, meant.T @ meant + prior)
        for name in ("readout", "intercept"):
            self._weights[name] = self._weights[name] @ undoing
        self._readout = self._weights["readout"]
        return True

    def snapshot(self) -> Model:
        return replace(self.model, weights=dict(self._weights))

    def _velocity(self, features: Floats) -> Floats:
        read = features[:-2] @ self._readout.reshape(-1, 2)
        return np.asarray(read + self._weights["intercept"] + features[-2:])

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
        self._missing_rows = missing = np.array([name in channels for name in self.model.channels])
        weights = self._weights
        self._readout = rebuilding_matrix(weights["covariance"], missing).T @ weights["readout"]
        lost = weights["losses"][missing][:, self._axes].sum(axis=0)
        return bool(missing.mean() <= _SPARE_SHARE and np.all(lost <= _BEARABLE_LOSS))

    def directions(self) -> dict[str, tuple[float, float]]:
        return {label: DIRECTIONS[label] for label in self.model.commands}
