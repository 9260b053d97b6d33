"""Calibrates time-locked beacons, and judges them by the running decoder on held-out trials."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from calibration.validation import (
    evidence_seconds,
    held_out_scores,
    trial_folds,
    validate_folds,
    verdict_of,
)
from neuromouse.arrays import Floats, Ints
from neuromouse.decoding.decoder import Model, Outcome, Progress
from neuromouse.decoding.kind import Kind, Stimulus
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import rows_of
from neuromouse.errors import NeuroMouseError
from neuromouse.events import REST
from neuromouse.methods.beacons.calibrating import advise
from neuromouse.methods.beacons.fitting import choose_channels
from neuromouse.methods.beacons.locked.decoder import LockedDecoder
from neuromouse.methods.beacons.locked.fitting import Look, fit, response_weights, responses_to
from neuromouse.methods.beacons.locked.noise import Cleaner
from neuromouse.methods.beacons.locked.responses import STEP_S

JUDGED_S = 1.0
"""Accuracy is that of this much EEG, or of a whole trial if that is shorter."""

_ONSET_S = 0.3  # the response to the flicker being switched on is not that to the beacon
_LATENCY_S = 0.1  # the response outlasts the light by this much, which a short trial needs
_SHORTEST_TRIAL_S, _LONGEST_TRIAL_S = 1.0, 30.0
_FEWEST_TRIALS, _FEWEST_BEACONS, _MOST_BEACONS = 10, 2, 48
_LEAD_IN_S = 0.5  # for the filters to settle


class Trial(NamedTuple):
    label: str
    samples_uv: Floats
    """As recorded, from `start_s` on."""
    start_s: float
    """Of the first sample, on a clock by which the beacon starts its cycle at 0."""
    rate_hz: float


def calibrate(kind: Kind, recordings: Sequence[Recording], progress: Progress) -> Outcome:
    channels = choose_channels(recordings)
    trials = cut_trials(kind, recordings, channels)
    fitter = Fitter(kind, trials, channels)
    labels = fitter.labels
    classes = np.array([labels.index(trial.label) for trial in trials])
    fitter.require_enough(classes)
    # Codes share one response, so any trial can be left out. A phased beacon needs its own.
    folds = trial_folds(np.minimum(classes, 1) if fitter.is_coded else classes)

    def fit_predict(train: Ints, test: Ints) -> list[Floats]:
        progress(0.1 + 0.8 * [fold[0] for fold in folds].index(test[0]) / len(folds))
        return fitter.scores(fitter.model(train), [trials[index] for index in test])

    by_hop = held_out_scores(folds, fit_predict)
    first = int(classes.min() > 0)  # with no rest trials, the question is only which beacon
    judged = [summed(scores, JUDGED_S)[:, first:] for scores in by_hop]
    validation = validate_folds(judged, classes - first, can_drift=False)
    hop_s = LockedDecoder.hop_s
    model = replace(
        fitter.model(np.arange(len(trials))),
        confusion=_confusion(by_hop, classes),
        evidence_s=evidence_seconds(by_hop, classes, hop_s, hop_s),
    )
    verdict = verdict_of(validation)
    worst = labels[first + int(np.argmin(np.diag(validation.confusion)))]
    responses = responses_to(tuple(fitter.stimuli), float(model.weights["frame_hz"]))
    tables = responses.tables(response_weights(model.weights, responses))
    strengths = np.mean(responses.templates(tables, 0.0, round(1 / STEP_S))[:, 0] ** 2, axis=(0, 1))
    strengths /= np.maximum(np.diag(model.weights["noise"])[-len(channels) :], 1e-12)
    return Outcome(
        model=model,
        verdict=verdict,
        p_value=validation.p_value,
        figures=validation.figures,
        advice=advise(verdict, worst, channels, recordings),
        details={
            "labels": list(labels[first:]),
            "commands": list(model.commands),
            "confusion": validation.confusion.tolist(),
            "electrodes": dict(zip(channels, strengths.tolist(), strict=True)),
        },
    )


def cut_trials(kind: Kind, recordings: Sequence[Recording], channels: Sequence[str]) -> list[Trial]:
    trials = []
    for recording in recordings:
        samples_uv, rate_hz = rows_of(recording, channels), recording.rate_hz
        for onset_s, duration_s, label in recording.trials:
            start = max(round((onset_s + _ONSET_S - _LEAD_IN_S) * rate_hz), 0)
            end = min(onset_s + min(duration_s, _LONGEST_TRIAL_S), recording.duration_s)
            if (kind.owns(label) or label == REST) and end - max(onset_s, 0) >= _SHORTEST_TRIAL_S:
                end = max(end, min(end + _LATENCY_S, onset_s + _ONSET_S + JUDGED_S))
                piece = samples_uv[:, start : round(end * rate_hz)]
                trials.append(Trial(label, piece, start / rate_hz - onset_s, rate_hz))
    return trials


def summed(scores: Floats, seconds: float) -> Floats:
    """Scores by hop, added up over every stretch of this length."""
    hops = min(round(seconds / LockedDecoder.hop_s), len(scores))
    return np.asarray(sliding_window_view(scores, hops, axis=0).sum(axis=-1))


class Fitter:
    """Fits a model on any of these trials."""

    def __init__(self, kind: Kind, trials: Sequence[Trial], channels: tuple[str, ...]) -> None:
        shown = {trial.label: kind.stimulus(trial.label) for trial in trials if trial.label != REST}
        by_label = {label: stimulus for label, stimulus in shown.items() if stimulus}
        self.labels = (REST, *sorted(by_label, key=by_label.__getitem__))
        self.stimuli: list[Stimulus] = [by_label[label] for label in self.labels[1:]]
        if not _FEWEST_BEACONS <= len(self.stimuli) <= _MOST_BEACONS:
            raise NeuroMouseError(
                f"The recording has trials of {len(self.stimuli)} beacons that last "
                f"{_SHORTEST_TRIAL_S:g} s or longer: record {_FEWEST_BEACONS} to {_MOST_BEACONS}, "
                "or give their length with --trial-seconds."
            )
        self.is_coded = bool(self.stimuli[0].frames)
        self._kind, self._channels = kind, channels
        self._looks = [self._look(trial) for trial in trials]

    def require_enough(self, classes: Ints) -> None:
        counts = np.bincount(classes, minlength=len(self.labels))[1:]
        if counts.sum() < _FEWEST_TRIALS or (not self.is_coded and counts.min() < 2):
            each = "" if self.is_coded else ", with 2 of each beacon"
            raise NeuroMouseError(
                f"Too few trials ({counts.sum()}, and {counts.min()} of one beacon): record at "
                f"least {_FEWEST_TRIALS}{each}."
            )

    def model(self, trials: Ints) -> Model:
        return Model(
            method=self._kind.method.name,
            kind=self._kind.name,
            channels=self._channels,
            labels=self.labels,
            commands=self.labels[1:],
            confusion=np.eye(len(self.labels)),
            evidence_s=LockedDecoder.hop_s,
            weights=fit([self._looks[trial] for trial in trials], tuple(self.stimuli)),
        )

    def scores(self, model: Model, trials: Sequence[Trial]) -> list[Floats]:
        """Each trial's (hops, labels) log-likelihoods, once the onset is over."""
        decoders = {t.rate_hz: None for t in trials}
        running = {rate_hz: LockedDecoder(model, rate_hz, self.stimuli) for rate_hz in decoders}
        scores = []
        for trial in trials:
            decoder, hop = running[trial.rate_hz], int(LockedDecoder.hop_s * trial.rate_hz)
            decoder.restart(is_on_time=True)
            decoder.set_time(trial.start_s)
            first = round((_ONSET_S - trial.start_s) * trial.rate_hz)
            decoder.push(trial.samples_uv[:, :first], trusted=False)
            starts = range(first, trial.samples_uv.shape[1] - hop + 1, hop)
            readings = (decoder.push(trial.samples_uv[:, at : at + hop]) for at in starts)
            scores.append(np.array([reading.log_likelihood for reading in readings if reading]))
        return scores

    def _look(self, trial: Trial) -> Look:
        samples, times_s = Cleaner(trial.rate_hz).push(trial.samples_uv, trial.start_s)
        settled, beacon = times_s >= _ONSET_S, self.labels.index(trial.label) - 1
        return Look(beacon, times_s[settled], samples[settled])


def _confusion(by_hop: Sequence[Floats], classes: Ints) -> Floats:
    """Of single hops. Each beacon has too few for a row of its own, so the errors are pooled.

    Rest is what a trial looks like once its own beacon is out of the running.
    """
    count = by_hop[0].shape[1]
    scores, truth = np.vstack(by_hop), np.repeat(classes, [len(trial) for trial in by_hop])
    taken, looking = scores.argmax(axis=1), truth > 0
    right, resting = np.mean((taken == truth)[looking]), np.mean(taken[looking] == 0)
    confusion = np.empty((count, count))
    for label in range(1, count):
        own = (right + np.mean(taken[truth == label] == label)) / 2
        confusion[label] = max(1 - own - resting, 0.0) / (count - 2)
        confusion[label, [0, label]] = resting, own
    scores[looking, truth[looking]] = -np.inf
    quiet = np.mean(scores.argmax(axis=1) == 0)
    confusion[0] = (1 - quiet) / (count - 1)
    confusion[0, 0] = quiet
    return np.asarray(confusion / confusion.sum(axis=1, keepdims=True))
