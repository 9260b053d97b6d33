"""Calibrates on imagined movements: tries every rhythm decoder, keeps one and judges it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from calibration.choice import choose
from calibration.screening import worthwhile_commands
from calibration.validation import (
    Validation,
    evidence_seconds,
    fit_temperature,
    trial_folds,
    validate,
    verdict_of,
)
from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Model, Outcome, Progress
from neuromouse.decoding.kind import DesktopTest
from neuromouse.eeg.artifacts import find_mains_hz
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import rows_of
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.rhythms.candidates import CANDIDATES, make_candidate
from neuromouse.methods.rhythms.frontend import RATE_HZ
from neuromouse.methods.rhythms.muscle_check import check_muscle
from neuromouse.methods.rhythms.screening import screen
from neuromouse.methods.rhythms.tangent import QUICK_WINDOW_S, TangentCandidate
from neuromouse.methods.rhythms.training import (
    HOP_S,
    Candidate,
    Training,
    build_model,
    cross_validate,
    prepare,
)

_QUICK_KAPPA = 0.55
"""Someone this far from chance to perfect on the short window gains more by speed than length."""
_FEW_ELECTRODES = 6

_BY_VERDICT = {
    "good": "The imagined movements can be read well.",
    "weak": "The imagined movements can be read, but with many errors, so pointing will be slow. "
    "Practice usually helps.",
    "chance": "The imagined movements could not be read better than by guessing. That is common "
    "at first. Check the electrodes, imagine how each movement feels rather than how it looks, "
    "and use practice: this skill can take weeks to learn.",
    "muscle": "Tension in the face, jaw or neck tells the cues apart about as well as the brain's "
    "signal does, so this is probably muscle. Support the head, relax the jaw, and calibrate "
    "again. A muscle that can be relied on may be chosen for clicking instead.",
}

Tried = tuple[Candidate, list[Floats]]


def calibrate(
    recordings: Sequence[Recording], progress: Progress | None = None, kind: str | None = None
) -> Outcome:
    """`kind` names the decoder to use. Without it, cross-validation chooses."""
    report = progress or (lambda share: None)
    training = prepare(recordings)
    classes, labels = training.classes, training.labels
    tried = _try_decoders(training, kind, lambda share: report(0.1 + 0.7 * share))
    choice = choose({k: scores for k, (_, scores) in tried.items()}, classes, trial_folds(classes))
    validation, (candidate, scores) = choice.validation, tried[choice.name]
    model = _final_model(choice.name, candidate, training, scores, validation)

    muscle = check_muscle(recordings, validation, training)
    report(0.9)
    verdict = verdict_of(validation)
    if verdict != "chance" and muscle and muscle.explains:
        verdict = "muscle"
    screening, eye_share = screen(recordings, training, scores)
    dropped = [label for label in labels[1:] if label not in model.commands]
    first = recordings[0]
    figures = validation.figures
    details = {
        "labels": list(labels),
        "confusion": validation.confusion.tolist(),
        "commands": list(model.commands),
        "dropped": dropped,
        "kind": choice.name,
        "candidates": choice.accuracies,
        "interval": list(validation.interval),
        "mains_hz": find_mains_hz(rows_of(first, training.front.scalp), first.rate_hz),
        "muscle": muscle and {"accuracy": muscle.accuracy, "p_value": muscle.p_value},
        "shares": {"all": {"eye": eye_share, "muscle": muscle and muscle.share}},
        "screening": screening,
    }
    advice = _advice(verdict, model.commands, dropped, training, muscle is not None)
    report(1.0)
    return Outcome(model, verdict, validation.p_value, figures, advice, details)


def judge_test(test: DesktopTest) -> DesktopTest:
    """Check for muscle, and take from the held-out trials what a calibration would."""
    model, scores, classes = test.model, test.scores, test.classes
    muscle = check_muscle([test.recording], test.validation)
    if muscle is None:
        test = replace(
            test, advice=(*test.advice, "The sampling rate is too low to rule out muscle.")
        )
    elif muscle.explains and test.verdict != "chance":
        test = replace(test, verdict="muscle")
    temperature = model.weights["temperature"] * fit_temperature(scores, classes)
    tested = replace(
        model,
        commands=tuple(model.labels[index] for index in worthwhile_commands(scores, classes)),
        evidence_s=evidence_seconds(scores, classes, test.hop_s, test.window_s),
        weights=model.weights | {"temperature": np.array(temperature)},
    )
    return replace(test, model=tested)


def _try_decoders(
    training: Training, only: str | None, report: Callable[[float], None]
) -> dict[str, Tried]:
    first, *rivals = kinds = [only] if only else list(CANDIDATES)
    tried = {first: _try(first, training)}
    for done, kind in enumerate(rivals, start=1):
        report(done / len(kinds))
        with suppress(NeuroMouseError):  # it needs labels or electrodes that are not there
            tried[kind] = _try(kind, training)
    return tried


def _try(kind: str, training: Training) -> Tried:
    candidate = make_candidate(kind, training)
    scores = cross_validate(candidate, training)
    if isinstance(candidate, TangentCandidate) and _is_strong(scores, training):
        quick = TangentCandidate(training, QUICK_WINDOW_S)
        quick_scores = cross_validate(quick, training)
        if _is_strong(quick_scores, training):
            return quick, quick_scores
    return candidate, scores


def _is_strong(scores: Sequence[Floats], training: Training) -> bool:
    validation = validate(scores, training.classes)
    return validation.accuracy >= validation.chance + _QUICK_KAPPA * (1 - validation.chance)


def _final_model(
    kind: str,
    candidate: Candidate,
    training: Training,
    scores: Sequence[Floats],
    validation: Validation,
) -> Model:
    """Weights from every trial. All that says how far to trust them comes from held-out ones."""
    classes, labels = training.classes, training.labels
    model = build_model(
        kind,
        training.front,
        labels,
        candidate.fit(np.arange(len(classes))),
        commands=[labels[index] for index in worthwhile_commands(scores, classes)],
        confusion=validation.confusion,
        temperature=fit_temperature(scores, classes),
    )
    window_s = CANDIDATES[kind].decoder(model, RATE_HZ).window_s
    return replace(model, evidence_s=evidence_seconds(scores, classes, HOP_S, window_s))


def _advice(
    verdict: str,
    commands: Sequence[str],
    dropped: Sequence[str],
    training: Training,
    muscle_checked: bool,
) -> tuple[str, ...]:
    advice, front = [_BY_VERDICT[verdict]], training.front
    if verdict in ("good", "weak"):
        advice.append(f"Worth using: {_words(commands)}.")
        if dropped:
            advice.append(f"Left out, as too like rest or another command: {_words(dropped)}.")
    if verdict != "good" and len(front.scalp) < _FEW_ELECTRODES:
        advice.append(
            f"Only {', '.join(front.scalp)} could be used. More electrodes around C3, Cz and C4 "
            "would help."
        )
    if not muscle_checked:
        advice.append("The check for muscle could not be made: the sampling rate is too low.")
    if not front.eyes:
        advice.append("No electrode lies near the eyes, so their signals could not be subtracted.")
    return tuple(advice)


def _words(labels: Sequence[str]) -> str:
    return ", ".join(label.removeprefix("imagery/") for label in labels)
