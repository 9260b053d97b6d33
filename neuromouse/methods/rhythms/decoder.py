"""What rhythm decoders do alike: clean the signal, follow its drift and form a belief."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Decoder, Model, Reading, SmoothedBelief
from neuromouse.methods.rhythms.baseline import Baseline
from neuromouse.methods.rhythms.directions import command_directions
from neuromouse.methods.rhythms.frontend import RATE_HZ, Cleaner, FrontEnd

_SPARE_SHARE = 0.25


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

    @cached_property
    def baseline(self) -> Baseline:
        means = self.typical()
        return Baseline(
            means,
            lambda vector: self.calibrated(self.score(vector)),
            self.model.evidence_s,
            self.weights.get("offset", np.zeros(means.shape[1])),
        )

    @abstractmethod
    def typical(self) -> Floats:
        """(labels, n): each label's usual vector. It holds logarithms, so drift adds to it."""

    @abstractmethod
    def score(self, vector: Floats) -> Floats:
        """For each label, on the scale of the candidate's `scores`."""

    def recentred(self, vector: Floats, trusted: bool) -> Floats:
        offset = self.baseline.offset
        if trusted:
            self.baseline.follow(vector, self.elapsed_s)
        return vector - offset

    def expect(self, asked: Floats | None) -> None:
        self.baseline.asked = asked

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
        return replace(self.model, weights=weights | {"offset": self.baseline.offset})
