"""Runs a fitted Think Pointer classifier."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoders.base import Decoder, Model, Reading
from neuromouse.decoders.beacons.decoder import require_rate
from neuromouse.decoders.beacons.labels import frequency_hz
from neuromouse.decoders.think_pointer.classifier import HOP_S, WINDOW_S, Spectra, classify

_SPARE_SHARE = 0.25


class ThinkPointerDecoder(Decoder):
    hop_s = HOP_S
    window_s = WINDOW_S

    def __init__(self, model: Model, rate_hz: float) -> None:
        super().__init__(model, rate_hz)
        beacons_hz = [frequency_hz(label) for label in model.labels[1:]]
        require_rate(beacons_hz, rate_hz)
        self._spectra = Spectra(beacons_hz, rate_hz)
        self._missing = np.zeros(len(model.weights["kpls.centre"]), dtype=bool)
        self._window: Floats = np.zeros((len(model.channels), 0))

    def push(self, block_uv: Floats, *, trusted: bool = True) -> Reading | None:
        self._window = np.hstack([self._window, block_uv])[:, -self._spectra.size :]
        if self._window.shape[1] < self._spectra.size:
            return None
        weights = self.model.weights
        features = np.where(self._missing, weights["kpls.centre"], self._spectra.of(self._window))
        scores = classify(weights, features[None])[0] / weights["temperature"]
        log_likelihood = scores - np.logaddexp.reduce(scores)
        return Reading(np.exp(log_likelihood), log_likelihood)

    def restart(self) -> None:
        self._window = self._window[:, :0]

    def do_without(self, channels: frozenset[str]) -> bool:
        """A missing electrode reads as its mean over all labels, which favours none."""
        missing = np.isin(self.model.channels, list(channels))
        self._missing = np.repeat(missing, len(self._missing) // len(missing))
        return bool(missing.mean() <= _SPARE_SHARE)
