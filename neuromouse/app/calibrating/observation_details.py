"""An observation calibration as plain values for the clinician's figures."""

from __future__ import annotations

from typing import Any

import numpy as np

from calibration.nulls import Tracking, correlation
from neuromouse.app.calibrating.eye_check import task_patterns
from neuromouse.arrays import Floats
from neuromouse.decoders.base import Model
from neuromouse.decoders.observation.potentials import LAGS, RATE_HZ
from neuromouse.decoders.observation.watching import MOMENTS_HZ, Watching

_TRACE_S = 30.0


def observation_details(
    model: Model, watching: Watching, tracking: Tracking, rival: Tracking | None
) -> dict[str, Any]:
    count, velocity = len(watching.scalp), watching.velocity_px_s
    features = watching.features @ watching.cleaning.T
    # The paper's equation 3: the size of the weights on standardised signals.
    sizes = np.linalg.norm(model.weights["readout"][:, :count], axis=2) * features.std(axis=0)
    patterns = _by_lag(task_patterns(features, velocity))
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
