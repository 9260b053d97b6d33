"""The modern rhythm decoder: filter-bank covariances in tangent space, with shrinkage."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from neuromouse.arrays import Arrays, Floats, Ints
from neuromouse.decoders.base import Model
from neuromouse.decoders.rhythms.covariances import (
    BANDS_HZ,
    FilterBank,
    TangentSpace,
    covariances_of,
    mean_covariance,
)
from neuromouse.decoders.rhythms.decoder import Evidence, RhythmDecoder
from neuromouse.decoders.rhythms.directions import command_directions, full_axes
from neuromouse.decoders.rhythms.drift import Baseline
from neuromouse.decoders.rhythms.frontend import RATE_HZ
from neuromouse.decoders.rhythms.readout import fit_readout
from neuromouse.decoders.rhythms.training import Training

STEADY_WINDOW_S = 2.0
QUICK_WINDOW_S = 1.0

_WINDOWS_AN_EXAMPLE = 4
_EXAMPLE_S = 4.0
_SHORTEST_EXAMPLE_S = 0.5
_LEARNT_EXAMPLES_A_LABEL = 24


class TangentCandidate:
    def __init__(
        self,
        training: Training,
        window_s: float = STEADY_WINDOW_S,
        bank: FilterBank | None = None,
    ) -> None:
        self._training, self._window_s = training, window_s
        bands = (bank or FilterBank(BANDS_HZ)).push(training.signal)
        size = round(window_s * RATE_HZ)
        self._covariances = [
            np.array([covariances_of(bands[..., max(end - size, 0) : end]) for end in ends])
            for ends in training.ends
        ]
        self._space: tuple[Floats, TangentSpace] | None = None

    def fit(self, trials: Ints) -> Arrays:
        """Each trial is one example: its windows are too alike to count as several."""
        chosen = np.array([_spread(self._covariances[trial]) for trial in trials])
        reference = mean_covariance(chosen.reshape(-1, *chosen.shape[2:]))
        examples = self._space_at(reference).vectors(chosen).mean(axis=1)
        classes = self._training.classes[trials]
        return {
            "window_s": np.array(self._window_s),
            "reference": reference,
            "examples": examples.astype(np.float32),
            "classes": classes,
            "calibration_size": np.array(len(trials)),
            **fit_readout(examples, classes, len(self._training.labels)),
        }

    def scores(self, weights: Arrays, trial: int) -> Floats:
        vectors = self._space_at(weights["reference"]).vectors(self._covariances[trial])
        return _scores(weights, vectors.reshape(len(vectors), -1))

    def _space_at(self, reference: Floats) -> TangentSpace:
        if self._space is None or self._space[0] is not reference:
            self._space = reference, TangentSpace(reference, self._training.front.scalp)
        return self._space[1]


class TangentDecoder(RhythmDecoder):
    def __init__(self, model: Model, rate_hz: float) -> None:
        super().__init__(model, rate_hz)
        self.window_s = float(self.weights["window_s"])
        directions = command_directions(model.commands)
        pushes = np.array([directions.get(label, (0.0, 0.0)) for label in model.labels])
        self._pushes = pushes[:, full_axes(directions)]
        self.axes = self._pushes.shape[1]
        self._bank = FilterBank(BANDS_HZ)
        self._space = TangentSpace(self.weights["reference"], self.front.scalp)
        self._baseline = Baseline(self.weights)
        self._unseen: Floats | None = None

    def transform(self, cleaned: Floats) -> Floats:
        return self._bank.push(cleaned)

    def read(self, window: Floats, trusted: bool) -> Evidence:
        covariances = covariances_of(window)
        if self._unseen is not None:
            covariances = covariances + self._unseen
        vector = self._space.vectors(covariances).ravel()
        features = vector - self._baseline.offset
        scores = _scores(self.weights, features)
        log_likelihood = self.calibrated(scores)
        if trusted:
            self._baseline.follow(vector, log_likelihood, self.elapsed_s)
        odds = np.exp(log_likelihood)
        velocity = odds / odds.sum() @ self._pushes if self.axes else None
        return Evidence(scores, velocity, features.astype(np.float32))

    def restart(self) -> None:
        super().restart()
        self._bank.restart()

    def do_without(self, channels: frozenset[str]) -> bool:
        suffice = super().do_without(channels)
        # A rebuilt electrode has nothing of its own. Give it its usual share, or the loss would
        # read as a fall in the rhythm beneath it.
        rebuilding, reference = self.cleaner.rebuilding, self.weights["reference"]
        lost = channels.intersection(self.front.scalp)
        self._unseen = reference - rebuilding @ reference @ rebuilding.T if lost else None
        return suffice

    def judge(self, features: Floats) -> Floats:
        return self.calibrated(_scores(self.weights, features))

    def learn(self, features: Sequence[Floats], labels: Sequence[str]) -> bool:
        """Refit on the calibration's trials and the newest answers, so that it cannot wander."""
        answers = self._as_examples(features, labels)
        if not answers or self._unseen is not None:
            return False
        old = self.weights["examples"]
        new = np.array([vector for vector, _ in answers], dtype=old.dtype)
        examples = np.concatenate([old, new.reshape(-1, *old.shape[1:])])
        classes = np.append(self.weights["classes"], [index for _, index in answers])
        kept = np.arange(len(classes)) < self.weights["calibration_size"]
        for index in range(len(self.model.labels)):
            kept[np.flatnonzero(~kept & (classes == index))[-_LEARNT_EXAMPLES_A_LABEL:]] = True
        examples, classes = examples[kept], classes[kept]
        readout = fit_readout(examples.astype(float), classes, len(self.model.labels))
        self.weights.update(readout, examples=examples, classes=classes)
        self._baseline.use(self.weights)
        return True

    def _as_examples(
        self, features: Sequence[Floats], labels: Sequence[str]
    ) -> list[tuple[Floats, int]]:
        """Means over stretches of one label, about as long as the calibration's trials."""
        examples = []
        for label, run in groupby(zip(features, labels, strict=True), key=lambda pair: pair[1]):
            vectors = np.array([vector for vector, _ in run])
            seconds = len(vectors) * self.hop_s
            if label in self.model.labels and seconds >= _SHORTEST_EXAMPLE_S:
                parts = np.array_split(vectors, max(round(seconds / _EXAMPLE_S), 1))
                examples += [(part.mean(axis=0), self.model.labels.index(label)) for part in parts]
        return examples


def _scores(weights: Arrays, vectors: Floats) -> Floats:
    return np.asarray(vectors @ weights["readout"] + weights["bias"])


def _spread(windows: Floats) -> Floats:
    places = np.linspace(0, len(windows) - 1, _WINDOWS_AN_EXAMPLE).round().astype(int)
    return np.asarray(windows[places])
