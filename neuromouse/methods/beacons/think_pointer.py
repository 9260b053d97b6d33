"""Think Pointer's classifier (Trejo and others, 2006): kernel PLS on log spectra, then a vote."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from calibration.validation import (
    evidence_seconds,
    fit_temperature,
    held_out_scores,
    trial_folds,
    validate_folds,
    verdict_of,
)
from neuromouse.arrays import Arrays, Floats, Ints
from neuromouse.decoding.decoder import Decoder, Model, Outcome, Progress, Reading
from neuromouse.decoding.kind import Kind
from neuromouse.decoding.kpls import fit_kpls, kpls_scores, spread_evenly
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import rows_of
from neuromouse.methods.beacons import calibrating
from neuromouse.methods.beacons.decoder import require_rate
from neuromouse.methods.beacons.fitting import SHORTEST_TRIAL_S
from neuromouse.methods.beacons.labels import frequency_hz
from neuromouse.methods.beacons.lines import measurable

KIND = "think_pointer"
EPOCH_S = 1.0
HOP_S = 0.25
WINDOW_S = 2.0
"""Welch's method averages the epochs within it."""

_HARMONICS = (1, 2)
_AROUND_HZ = (-4, -3, -2, -1, 1, 2, 3, 4)
_CLEAR_OF_LINES_HZ = 0.7
_EXAMPLES_PER_LABEL = 120
"""The paper's 30 s of training."""
_VOTE_SHARPNESS = 3.0
_SPARE_SHARE = 0.25
_FIRST_END_S = 2.0
"""After a cue. The usual decoder is judged from the same moment."""
_MOST_WINDOWS = 80
_CLEARLY_BETTER = 0.03


class Spectra:
    """Log power at each beacon's frequency and its second harmonic, on each electrode.

    The normalisation adapts: each power is set against that of the frequencies around it in the
    same window. Muscle raises both alike, and so cancels.
    """

    def __init__(self, beacons_hz: Sequence[float], rate_hz: float) -> None:
        lines_hz = np.outer(beacons_hz, _HARMONICS).ravel()
        self._epoch, self._hop = round(EPOCH_S * rate_hz), int(HOP_S * rate_hz)
        self.size = self._epoch + round((WINDOW_S - EPOCH_S) / HOP_S) * self._hop + 1
        self._measurable = measurable(lines_hz, rate_hz)
        hz = lines_hz[:, None] + (0, *_AROUND_HZ)
        is_clear = np.abs(hz[:, 1:, None] - lines_hz).min(axis=2) > _CLEAR_OF_LINES_HZ
        around = is_clear * (hz[:, 1:] > 1) + 1e-6
        self._contrast = np.column_stack([np.ones(len(hz)), -around / around.sum(1, keepdims=True)])
        turns = np.outer(np.arange(self._epoch) / rate_hz, hz)
        self._waves = np.exp(-2j * np.pi * turns).view(float)

    def of(self, window_uv: Floats) -> Floats:
        """(electrodes, `size`) samples to one row of features."""
        # The difference flattens the spectrum, so that offsets and slow waves do not leak.
        epochs = sliding_window_view(np.diff(window_uv), self._epoch, axis=1)[:, :: self._hop]
        power = (np.abs((epochs @ self._waves).view(complex)) ** 2).mean(axis=1)
        logs = np.log(power + 1e-9).reshape(len(window_uv), *self._contrast.shape)
        return np.asarray((np.vecdot(logs, self._contrast) * self._measurable).ravel())


def fit_classifier(trials: Sequence[Floats], classes: Ints, label_count: int) -> Arrays:
    """From each trial's (windows, features)."""
    by_label = [
        spread_evenly(
            np.vstack([trials[t] for t in np.flatnonzero(classes == label).tolist()]),
            _EXAMPLES_PER_LABEL,
        )
        for label in range(label_count)
    ]
    examples = np.vstack(by_label)
    labels = np.repeat(np.arange(label_count), [len(rows) for rows in by_label])
    weights = fit_kpls(examples, labels, label_count, components=label_count)
    inputs = _with_intercept(kpls_scores(weights, examples))
    pairs = np.zeros((inputs.shape[1], label_count, label_count))
    for first, second in combinations(range(label_count), 2):
        rows = np.isin(labels, (first, second))
        fitted = np.linalg.lstsq(inputs[rows], np.where(labels[rows] == first, 1.0, -1.0))[0]
        pairs[:, first, second], pairs[:, second, first] = fitted, -fitted
    return weights | {"pairs": pairs}


def classify(weights: Arrays, features: Floats) -> Floats:
    """(rows, labels) log-scores. Zoom needs degrees of belief, so a narrow win counts as less."""
    margins = np.tensordot(_with_intercept(kpls_scores(weights, features)), weights["pairs"], 1)
    return np.asarray(-np.logaddexp(0, -_VOTE_SHARPNESS * margins).sum(axis=2))


def _with_intercept(scores: Floats) -> Floats:
    return np.column_stack([scores, np.ones(len(scores))])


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


def calibrate(kind: Kind, recordings: Sequence[Recording], progress: Progress) -> Outcome:
    usual = calibrating.calibrate(kind, recordings, lambda share: progress(0.8 * share))
    labels = usual.model.labels
    trials, classes = _measure(recordings, usual.model)

    def fit_predict(train: Ints, test: Ints) -> list[Floats]:
        weights = fit_classifier([trials[trial] for trial in train], classes[train], len(labels))
        return [classify(weights, trials[trial]) for trial in test]

    scores = held_out_scores(trial_folds(classes), fit_predict)
    validation = validate_folds(scores, classes)
    temperature = np.array(fit_temperature(scores, classes))
    model = replace(
        usual.model,
        kind=KIND,
        commands=labels[1:],
        confusion=validation.confusion,
        evidence_s=evidence_seconds(scores, classes, HOP_S, WINDOW_S),
        weights=fit_classifier(trials, classes, len(labels)) | {"temperature": temperature},
    )
    advice = usual.advice
    if usual.figures["accuracy"] >= validation.accuracy + _CLEARLY_BETTER:
        advice += (
            f"The usual beacon decoder is right more often on these trials "
            f"({usual.figures['accuracy']:.0%} against {validation.accuracy:.0%}): "
            "calibrate without naming a decoder to use it.",
        )
    figures = {"accuracy": validation.accuracy, "interval": list(validation.interval)}
    details = {
        "commands": list(model.commands),
        "confusion": validation.confusion.tolist(),
        "candidates": {usual.model.kind: usual.figures["accuracy"], KIND: validation.accuracy},
    }
    return Outcome(
        model,
        verdict_of(validation),
        validation.p_value,
        usual.figures | figures,
        advice,
        usual.details | details,
    )


def _measure(recordings: Sequence[Recording], model: Model) -> tuple[list[Floats], Ints]:
    """Each usable trial's (windows, features), and its index among the labels."""
    trials, classes = [], []
    for recording in recordings:
        spectra = Spectra([frequency_hz(label) for label in model.labels[1:]], recording.rate_hz)
        samples = rows_of(recording, model.channels)
        # A trial at the very start has less than a window before it.
        padded = np.pad(samples, ((0, 0), (spectra.size, 0)), mode="edge")
        for onset_s, duration_s, label in recording.trials:
            first_s = min(_FIRST_END_S, duration_s - 2 * HOP_S)
            ends_s = onset_s + np.arange(first_s, duration_s + 1e-6, HOP_S)[:_MOST_WINDOWS]
            ends = (ends_s * recording.rate_hz).astype(int)
            ends = ends[(ends > 0) & (ends <= samples.shape[1])]
            if label in model.labels and duration_s >= SHORTEST_TRIAL_S and len(ends):
                trials.append(np.array([spectra.of(padded[:, e : e + spectra.size]) for e in ends]))
                classes.append(model.labels.index(label))
    return trials, np.array(classes)
