"""Calibrates on a watched cursor, and judges the result against chance and against the eyes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from calibration.nulls import (
    LIGHT_RIDGE,
    Tracking,
    correlation,
    fit_linear,
    track,
)
from calibration.validation import SIGNIFICANCE, evidence_seconds
from neuromouse.arrays import Bools, Floats
from neuromouse.decoding.decoder import Model, Outcome, Progress
from neuromouse.decoding.retest import missing_from
from neuromouse.eeg.artifacts import rebuilding_matrix
from neuromouse.eeg.recording import Recording
from neuromouse.methods.observation import eye_check
from neuromouse.methods.observation.decoder import (
    AXIS_COMMANDS,
    LABELS,
    ObservationDecoder,
    fit_noise,
    scores_under,
)
from neuromouse.methods.observation.potentials import (
    LAGS,
    MOMENTS_HZ,
    RATE_HZ,
    Watching,
    cursor_velocity,
    eye_features,
    features_of,
    prepare_watching,
)

_GOOD_R = 0.5
"""On both axes. The paper's people, who hit 73% of their targets, had 0.68 and 0.50."""
_FULL_EFFORT_PERCENTILE = 80
_TRACE_S = 30.0
_ANSWER_S = 4.0
"""Errors that outlast an answer are lasting confusions, for which Zoom allows by itself."""
_RIDGES = np.array([0.03] + [LIGHT_RIDGE] * LAGS)[:, None]
"""Levels carry each electrode's own drift, which will be another tomorrow. Changes do not."""

_ADVICE = {
    "good": "The watched cursor's motion can be read well.",
    "weak": "The watched cursor's motion can be read, but roughly, so pointing will be slow.",
    "chance": "The watched cursor's motion could not be read well enough to tell it from accident. "
    "Check the electrodes, imagine moving the cursor with an arm while watching, and record for "
    "the whole ten minutes. If that fails too, try another method.",
    "eyes": eye_check.EYES_EXPLAIN,
}


def calibrate(recordings: Sequence[Recording], progress: Progress | None = None) -> Outcome:
    report = progress or (lambda share: None)
    watching = prepare_watching(recordings)
    velocity = watching.velocity_px_s
    report(0.3)
    cleaned = watching.features @ watching.cleaning.T
    tracking = track(cleaned, velocity, MOMENTS_HZ, _RIDGES)
    usable = (tracking.r > tracking.null_r) & (tracking.r >= eye_check.LEAST_R)
    report(0.7)

    eyes, rival, by_eyes = eye_features(recordings, watching.eyes), None, False
    if eyes is not None:
        rival = track(eyes, velocity, MOMENTS_HZ)
        scalp = watching.features[..., : len(watching.scalp)]
        by_eyes = bool(eye_check.axes_explained(tracking.r, rival, eyes, scalp, velocity).any())
    verdict = "eyes" if by_eyes else _verdict_of(tracking, usable)

    model = _fit_model(watching, cleaned, tracking, usable)
    figures = {
        "r": tracking.r.tolist(),
        "r_interval": tracking.interval.tolist(),
        "null_r": tracking.null_r.tolist(),
        "eye_r": rival and rival.r.tolist(),
    }
    advice = [_ADVICE[verdict]]
    if verdict == "weak" and not usable.all():
        way = "sideways" if usable[0] else "up-and-down"
        advice.append(f"Only {way} motion can be read, so it will serve both ways in turn.")
    if verdict != "eyes":
        advice.append(eye_check.EYES_CLEARED if rival else eye_check.NO_EYE_CHANNELS)
    details = figures | _details(model, watching, tracking, rival)
    report(1.0)
    return Outcome(model, verdict, tracking.p_value, figures, tuple(advice), details)


def retest(model: Model, recordings: Sequence[Recording]) -> Model | None:
    """The model with its confusions on another watched cursor. None if electrodes are lacking."""
    if missing_from(model, recordings):
        return None
    features = np.concatenate([features_of(recording, model.channels) for recording in recordings])
    read, velocity = np.tensordot(features, model.weights["readout"]), cursor_velocity(recordings)
    *_, scores = _scaled(read - read.mean(axis=0), velocity, correlation(read, velocity))
    return replace(model, confusion=_confusion(scores))


def _scaled(predicted: Floats, velocity: Floats, r: Floats) -> tuple[Floats, Floats, Floats]:
    """The gains that make a brisk movement read as 1, the noise then, and `scores_under` it.

    The paper's operators set the gains by hand.
    """
    brisk = np.percentile(np.abs(velocity), _FULL_EFFORT_PERCENTILE, axis=0)
    efforts = velocity / np.maximum(brisk, velocity.std(axis=0))
    # Regression shrinks its estimates towards zero by the factor r. Undo that, within reason.
    spread = efforts.std(axis=0) / np.maximum(r, eye_check.LEAST_R)
    gains = spread / (predicted.std(axis=0) + 1e-12)
    noise, scaled_errors = fit_noise(predicted * gains - efforts, efforts)
    return gains, noise, scores_under(scaled_errors, noise)


def _confusion(scores: Floats) -> Floats:
    return np.asarray(np.eye(len(LABELS))[scores.argmax(axis=-1)].mean(axis=1))


def _verdict_of(tracking: Tracking, usable: Bools) -> str:
    if tracking.p_value > SIGNIFICANCE or not usable.any():
        return "chance"
    return "good" if usable.all() and tracking.r.min() >= _GOOD_R else "weak"


def _fit_model(watching: Watching, cleaned: Floats, tracking: Tracking, usable: Bools) -> Model:
    velocity = watching.velocity_px_s
    gains, noise, scores = _scaled(tracking.predicted, velocity, tracking.r)
    fitted = fit_linear(cleaned, velocity, _RIDGES) * gains
    readout = watching.cleaning.T @ fitted[:-1].reshape(*cleaned.shape[1:], 2)
    axes = [axis for axis in np.argsort(-tracking.r) if usable[axis]] or [np.argmax(tracking.r)]
    return Model(
        method="observation",
        kind="observation",
        channels=watching.scalp + watching.eyes,
        labels=LABELS,
        commands=tuple(label for axis in axes for label in AXIS_COMMANDS[axis]),
        confusion=_confusion(scores),
        evidence_s=_evidence_s(scores),
        weights={
            "readout": readout,
            "intercept": fitted[-1],
            "noise": noise,
            "covariance": watching.covariance,
            "losses": _losses(watching, readout),
        },
    )


def _evidence_s(scores: Floats) -> float:
    """Each stretch as long as an answer counts as a trial, and each moment as a window."""
    length, moment_s = round(_ANSWER_S * MOMENTS_HZ), 1 / MOMENTS_HZ
    count = scores.shape[1] // length
    trials = scores[:, : count * length].reshape(-1, length, len(LABELS))
    classes = np.repeat(np.arange(len(LABELS)), count)
    evidence_s = evidence_seconds(list(trials), classes, moment_s, moment_s)
    return max(evidence_s, ObservationDecoder.window_s)


def _losses(watching: Watching, readout: Floats) -> Floats:
    """(channels, axes): the share of r that goes with each electrode."""

    def r_with(weights: Floats) -> Floats:
        return correlation(np.tensordot(watching.features, weights), watching.velocity_px_s)

    left = [
        r_with(rebuilding_matrix(watching.covariance, missing).T @ readout)
        for missing in np.eye(readout.shape[1], dtype=bool)
    ]
    return np.asarray(np.clip(1 - np.array(left) / np.maximum(r_with(readout), 1e-6), 0, 1))


def _details(
    model: Model, watching: Watching, tracking: Tracking, rival: Tracking | None
) -> dict[str, Any]:
    count, velocity = len(watching.scalp), watching.velocity_px_s
    features = watching.features @ watching.cleaning.T
    # The paper's equation 3: the size of the weights on standardised signals.
    sizes = np.linalg.norm(model.weights["readout"][:, :count], axis=2) * features.std(axis=0)
    patterns = _by_lag(eye_check.task_patterns(features, velocity))
    shown = slice(round(_TRACE_S * MOMENTS_HZ))
    eye_shares, r_without_eyes = [None, None], None
    if rival:
        eye_shares = (correlation(tracking.predicted, rival.predicted) ** 2).tolist()
        left = [_without(signal, rival.predicted) for signal in (tracking.predicted, velocity)]
        r_without_eyes = correlation(*left).tolist()
    return {
        "labels": list(model.labels),
        "confusion": model.confusion.tolist(),
        "commands": list(model.commands),
        "r_without_eyes": r_without_eyes,
        "shares": {
            axis: {"eye": share, "muscle": None}
            for axis, share in zip("xy", eye_shares, strict=True)
        },
        "channels": list(watching.scalp),
        "contribution": (sizes.sum(axis=0) / sizes.sum()).tolist(),
        "lags_s": (np.arange(LAGS) / RATE_HZ).tolist(),
        "lag_contribution": (sizes[1:].sum(axis=1) / sizes[1:].sum()).tolist(),
        "patterns": {axis: patterns[..., i].round(4).tolist() for i, axis in enumerate("xy")},
        "trace": {
            "t_s": (np.arange(len(velocity))[shown] / MOMENTS_HZ).tolist(),
            "actual": velocity[shown].T.round(1).tolist(),
            "decoded": tracking.predicted[shown].T.round(1).tolist(),
        },
    }


def _by_lag(patterns: Floats) -> Floats:
    """(LAGS, channels, axes) in µV: of the changes or of the levels, whichever follows velocity.

    They are compared as a wave at the middle of the band would show in each.
    """
    changes = patterns[1:] * RATE_HZ / np.pi
    levels = patterns[0] - np.cumsum(patterns[1:], axis=0) + patterns[1:]
    return np.asarray(max(changes, levels, key=lambda maps: float(np.linalg.norm(maps))))


def _without(signal: Floats, other: Floats) -> Floats:
    """What is left of each column once the other's has been regressed out."""
    return np.asarray(signal - other * correlation(signal, other) * signal.std(0) / other.std(0))
