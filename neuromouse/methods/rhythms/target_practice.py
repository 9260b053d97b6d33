"""Trejo and others (2006), Target Practice: kernel PLS on the spectra of many electrodes.

It assumes nothing of what the user does, only that two states differ somewhere in the spectra.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Arrays, Floats, Ints
from neuromouse.decoding.decoder import Goal, Model
from neuromouse.decoding.kpls import fit_kpls, kpls_memberships, spread_evenly
from neuromouse.methods.rhythms.coached import CoachedDecoder
from neuromouse.methods.rhythms.decoder import Decoded
from neuromouse.methods.rhythms.frontend import (
    BAND_HZ,
    RATE_HZ,
    fourier_amplitudes,
    large_laplacian,
)
from neuromouse.methods.rhythms.training import Training

EPOCH_S = 1.0
BUFFER_EXAMPLES = 50
"""For each label."""

_SEGMENT = round(EPOCH_S * RATE_HZ / 2)
_FREQUENCIES_HZ = tuple(np.arange(BAND_HZ[0] + 2, BAND_HZ[1] - 1, 2.0).tolist())
_SCORE_GAIN = 1.5
"""New spectra score less than those that were fitted, which score about 1."""
_CLEAR_SCORE = 0.25
"""A tenth of the task's width, at its usual gain: weaker epochs are not learnt from."""
_EXAMPLES_PER_TRIAL = 3


class TargetPracticeCandidate:
    def __init__(self, training: Training) -> None:
        self._training = training
        mixing = _mixing(training.front.scalp)
        self._spectra = [
            _log_spectra(mixing @ training.windows(trial, EPOCH_S))
            for trial in range(len(training.classes))
        ]

    def fit(self, trials: Ints) -> Arrays:
        buffers = []
        for label in range(len(self._training.labels)):
            own = [self._spectra[t] for t in trials if self._training.classes[t] == label]
            buffers.append(spread_evenly(np.vstack(own), BUFFER_EXAMPLES))
        return _fit(buffers)

    def scores(self, weights: Arrays, trial: int) -> Floats:
        return kpls_memberships(weights, self._spectra[trial])


class TargetPracticeDecoder(CoachedDecoder):
    window_s = EPOCH_S
    hop_s = 0.25
    most_axes = 1

    def __init__(self, model: Model, rate_hz: float) -> None:
        super().__init__(model, rate_hz)
        self._mixing = _mixing(self.front.scalp)
        ways = self.directions()
        self._pushes = _SCORE_GAIN * np.array([(*ways.get(k, (0, 0)), 0) for k in model.labels])

    def read(self, window: Floats, trusted: bool) -> Decoded:
        spectra = self.recentred(_log_spectra((self._mixing @ window)[None])[0], trusted)
        memberships = self.score(spectra)
        self.drive = memberships @ self._pushes
        return Decoded(memberships, features=spectra)

    def typical(self) -> Floats:
        return np.array([buffer.mean(axis=0) for buffer in self._buffers()])

    def score(self, vector: Floats) -> Floats:
        return np.asarray(kpls_memberships(self.weights, vector[None])[0])

    def learn_trial(self, features: Sequence[Floats], goal: Goal, label: str | None) -> None:
        """The newest examples push the oldest of their label out of the buffer."""
        if label is None or not len(features):
            return
        spectra = np.array(features)
        if label in self.directions():
            pushes = kpls_memberships(self.weights, spectra) @ self._pushes
            spectra = spectra[np.abs(pushes).max(axis=1) > _CLEAR_SCORE]
        if len(spectra):
            buffers = self._buffers()
            index = self.model.labels.index(label)
            newest = spread_evenly(spectra, _EXAMPLES_PER_TRIAL)
            buffers[index] = np.vstack([buffers[index], newest])[-BUFFER_EXAMPLES:]
            self.weights |= _fit(buffers)
            self.baseline.use(self.typical())

    def judge(self, features: Floats) -> Floats:
        return self.calibrated(self.score(features))

    def _buffers(self) -> list[Floats]:
        examples = self.weights["kpls.examples"] * self.weights["kpls.spread"]
        examples += self.weights["kpls.centre"]
        return np.split(examples, self.weights["buffer.sizes"].cumsum()[:-1])


def _mixing(scalp: Sequence[str]) -> Floats:
    """Not in the paper: a Laplacian, which keeps the alpha of looking out of the spectra."""
    return large_laplacian(scalp, range(len(scalp)))


def _log_spectra(epochs: Floats) -> Floats:
    """(epochs, electrodes, samples) to (epochs, features), by Welch's three half-epochs."""
    segments = np.lib.stride_tricks.sliding_window_view(epochs, _SEGMENT, axis=-1)
    power = fourier_amplitudes(segments[:, :, :: _SEGMENT // 2], _FREQUENCIES_HZ) ** 2
    return np.asarray(np.log(power.mean(axis=2) + 1e-9).reshape(len(epochs), -1))


def _fit(buffers: Sequence[Floats]) -> Arrays:
    sizes = np.array([len(buffer) for buffer in buffers])
    classes = np.repeat(np.arange(len(buffers)), sizes)
    return fit_kpls(np.vstack(buffers), classes, len(buffers), len(buffers)) | {
        "buffer.sizes": sizes
    }
