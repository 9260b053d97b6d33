"""Calibrates Think Pointer's classifier, and sets it beside the usual one on the same trials."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from calibration.evidence import evidence_seconds, fit_temperature
from calibration.validation import held_out_scores, trial_folds, validate
from calibration.verdicts import verdict_of
from neuromouse.app.calibrating import beacons
from neuromouse.app.calibrating.outcome import Outcome, Progress
from neuromouse.arrays import Floats, Ints
from neuromouse.decoders.base import Model
from neuromouse.decoders.beacons.fitting import SHORTEST_TRIAL_S
from neuromouse.decoders.beacons.labels import frequency_hz
from neuromouse.decoders.think_pointer.classifier import (
    HOP_S,
    WINDOW_S,
    Spectra,
    classify,
    fit_classifier,
)
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import rows_of

KIND = "think_pointer"

_FIRST_END_S = 2.0
"""After a cue. The usual decoder is judged from the same moment."""
_MOST_WINDOWS = 80
_CLEARLY_BETTER = 0.03


def calibrate(recordings: Sequence[Recording], progress: Progress) -> Outcome:
    usual = beacons.calibrate(recordings, lambda share: progress(0.8 * share))
    labels = usual.model.labels
    trials, classes = _measure(recordings, usual.model)

    def fit_predict(train: Ints, test: Ints) -> list[Floats]:
        weights = fit_classifier([trials[trial] for trial in train], classes[train], len(labels))
        return [classify(weights, trials[trial]) for trial in test]

    scores = held_out_scores(trial_folds(classes), fit_predict)
    validation = validate(scores, classes)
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
