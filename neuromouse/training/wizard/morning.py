"""The morning check: does the stored decoder still work today?"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from calibration.validation import Validation, validate
from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Decoder, Model, Reading
from neuromouse.eeg.recording import Recording, Trial
from neuromouse.events import REST
from neuromouse.methods.registry import kind_named, start_decoder
from neuromouse.storage.home import open_store
from profiles.records import TrialRecord

_RESPONSE_S = 1.5
"""Readings before this still hold the last cue."""
_SIGNIFICANCE, _TOP_UP_SIGNIFICANCE = 0.05, 0.01
_KEPT_SHARE = 0.6
"""Of the calibration's lead over chance: with less than this left, it has really fallen."""

_Decoded = tuple[Trial, list[Reading]]


@dataclass(frozen=True, eq=False)
class Check:
    finding: Literal["ready", "weaker", "lost", "electrodes"]
    labels: tuple[str, ...]
    today: Validation
    calibrated_accuracy: float
    trials: tuple[TrialRecord, ...]
    topped_up: Model | None
    kind: str


def check_decoder(model: Model, recordings: Sequence[Recording]) -> Check:
    """Score the stored decoder first; only then may it learn from the same trials."""
    kind_named(model.kind).require_cues()
    labels = (REST, *model.commands)
    columns = [model.labels.index(label) for label in labels]
    decoder = start_decoder(model, recordings[0].rate_hz)
    missing = frozenset(model.channels) - set(recordings[0].channels)
    can_decode = decoder.do_without(missing)
    decoded = [trial for recording in recordings for trial in _decode(decoder, recording)]
    scores = [np.array([r.log_likelihood[columns] for r in readings]) for _, readings in decoded]
    classes = np.array([labels.index(trial.label) for trial, _ in decoded])
    today = validate(scores, classes)

    confusion = model.confusion[np.ix_(columns, columns)]
    calibrated = float(np.mean(np.diag(confusion) / np.maximum(confusion.sum(axis=1), 1e-9)))
    has_control = can_decode and today.p_value <= _SIGNIFICANCE
    has_held = today.accuracy - today.chance >= _KEPT_SHARE * (calibrated - today.chance)
    is_topped_up = (
        today.p_value <= _TOP_UP_SIGNIFICANCE and not missing and _top_up(decoder, decoded)
    )
    finding: Literal["ready", "weaker", "lost", "electrodes"] = "ready" if has_held else "weaker"
    if not has_control:
        finding = "lost" if can_decode else "electrodes"
    trials = tuple(
        TrialRecord(
            target=trial.label,
            outcome="hit" if labels[windows.mean(axis=0).argmax()] == trial.label else "wrong",
            time_s=trial.duration_s,
        )
        for (trial, _), windows in zip(decoded, scores, strict=True)
    )
    topped_up = decoder.snapshot() if is_topped_up else None
    return Check(finding, labels, today, calibrated, trials, topped_up, model.kind)


def save_check(
    name: str, method: str, check: Check, contact: Mapping[str, str], *, simulated: bool
) -> bool:
    """Say whether the weights were topped up. Simulated EEG never changes real ones."""
    with open_store() as store, store.atomic():
        person = store.profile(name)
        calibration = person.calibrations.running()[check.kind]
        run_id = person.runs.start(
            "morning_check",
            method=method,
            chance=check.today.chance,
            simulated=simulated,
            calibration_id=calibration.id,
        )
        for trial in check.trials:
            person.runs.add_trial(run_id, trial)
        figures = {"accuracy": check.today.accuracy, "p_value": check.today.p_value}
        details = {"contact": contact, "labels": check.labels, "confusion": check.today.confusion}
        person.runs.finish(run_id, figures, details)
        if check.topped_up is None or (simulated and not calibration.simulated):
            return False
        person.calibrations.save_adapted(calibration.id, check.topped_up.to_arrays(), "topped_up")
        return True


def _decode(decoder: Decoder, recording: Recording) -> list[_Decoded]:
    rows = dict(zip(recording.channels, recording.samples_uv, strict=True))
    silence = np.zeros(recording.samples_uv.shape[1])
    samples_uv = np.array([rows.get(name, silence) for name in decoder.model.channels])
    hop = max(1, round(decoder.hop_s * recording.rate_hz))
    decoder.restart()
    timed = [
        (end / recording.rate_hz, reading)
        for end in range(hop, samples_uv.shape[1] + 1, hop)
        if (reading := decoder.push(samples_uv[:, end - hop : end]))
    ]
    return [
        (trial, readings)
        for trial in recording.trials
        if (
            readings := [
                r for t, r in timed if _RESPONSE_S <= t - trial.onset_s <= trial.duration_s
            ]
        )
    ]


def _top_up(decoder: Decoder, decoded: Sequence[_Decoded]) -> bool:
    """Learn from the first half, and go on only if the second half is then decoded no worse."""
    first, second = _examples(decoded[: len(decoded) // 2]), _examples(decoded[len(decoded) // 2 :])
    before = _log_likelihood(decoder, *second)
    if before is None or not decoder.learn(*first):
        return False
    after = _log_likelihood(decoder, *second)
    if after is None or after < before:
        return False
    decoder.learn(*second)
    return True


def _examples(decoded: Sequence[_Decoded]) -> tuple[list[Floats], list[str]]:
    pairs = [
        (reading.features, trial.label)
        for trial, readings in decoded
        for reading in readings
        if reading.features is not None
    ]
    return [features for features, _ in pairs], [label for _, label in pairs]


def _log_likelihood(decoder: Decoder, features: list[Floats], labels: list[str]) -> float | None:
    """The mean log-probability given to the truth."""
    found = []
    for one, label in zip(features, labels, strict=True):
        scores = decoder.judge(one)
        if scores is None:
            return None
        found.append(scores[decoder.model.labels.index(label)] - np.logaddexp.reduce(scores))
    return float(np.mean(found)) if found else None
