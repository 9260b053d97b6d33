"""Cross-validated regression on slow signals, set against the same fit to time-shifted targets.

Two slow signals have few independent samples, and so can correlate strongly by accident. Shifting
one keeps the character of both and breaks only their link.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from calibration.validation import Floats

FOLDS = 10
SHIFTS = 399
LIGHT_RIDGE = 3e-4
"""A ridge is a share of its feature's variance: one for all, or an array to broadcast."""
_GAP_S = 2.0
"""Left out of training on both sides of a test fold, which would otherwise leak into it."""
_LEAST_SHIFT_S = 10.0
_T_FOR_FOLDS = 2.262
_NULL_PERCENTILE = 99.5


@dataclass(frozen=True, eq=False)
class Tracking:
    """Held-out results, with one column or entry for each axis."""

    predicted: Floats
    r: Floats
    interval: Floats
    """(axes, 2): 95% limits of r, from its spread over the folds."""
    shifted_r: Floats
    """(SHIFTS, axes)."""

    @property
    def null_r(self) -> Floats:
        """What accident alone reaches once in 200 times."""
        return np.asarray(np.percentile(self.shifted_r, _NULL_PERCENTILE, axis=0))

    @property
    def p_value(self) -> float:
        """Of the best axis, against the best axis of each shift."""
        as_good = np.count_nonzero(self.shifted_r.max(axis=1) >= self.r.max())
        return (int(as_good) + 1) / (len(self.shifted_r) + 1)


def correlation(first: Floats, second: Floats) -> Floats:
    """Pearson's r between matching columns, and 0 where one never changes."""
    first, second = first - first.mean(axis=0), second - second.mean(axis=0)
    scale = np.sqrt((first**2).sum(axis=0) * (second**2).sum(axis=0))
    return np.asarray((first * second).sum(axis=0) / np.maximum(scale, 1e-12))


def fit_linear(features: Floats, targets: Floats, ridge: Floats | float = LIGHT_RIDGE) -> Floats:
    """(features + 1, axes) ridge weights. The last row is the intercept."""
    design, scale = _design(features)
    gram = design.T @ design + _penalty(features, ridge)
    return np.asarray(np.linalg.solve(gram, design.T @ targets) / scale[:, None])


def track(
    features: Floats, targets: Floats, rate_hz: float, ridge: Floats | float = LIGHT_RIDGE
) -> Tracking:
    """Predict (n, axes) targets from (n, ...) features, each tenth of the time from the rest."""
    count, axes = targets.shape
    least = min(round(_LEAST_SHIFT_S * rate_hz), count // 4)
    shifts = np.append(0, np.linspace(least, count - least, SHIFTS).astype(int))
    wanted = targets[(np.arange(count)[:, None] + shifts) % count].reshape(count, -1)
    design, _ = _design(features)
    gram, cross = design.T @ design + _penalty(features, ridge), design.T @ wanted
    predicted, gap = np.empty_like(wanted), round(_GAP_S * rate_hz)
    folds = [slice(*edges) for edges in pairwise(np.linspace(0, count, FOLDS + 1).astype(int))]
    for fold in folds:
        near = slice(max(fold.start - gap, 0), fold.stop + gap)
        unseen = design[near]
        weights = np.linalg.solve(gram - unseen.T @ unseen, cross - unseen.T @ wanted[near])
        predicted[fold] = design[fold] @ weights
    # One electrode's pop would otherwise outweigh ten minutes. The pointer has a top speed too.
    limits = np.tile(np.abs(targets).max(axis=0), len(shifts))
    np.clip(predicted, -limits, limits, out=predicted)
    every_r = correlation(predicted, wanted).reshape(-1, axes)
    by_fold = [correlation(predicted[fold, :axes], targets[fold]) for fold in folds]
    margin = _T_FOR_FOLDS * np.std(by_fold, axis=0, ddof=1) / np.sqrt(FOLDS)
    interval = np.clip(every_r[0][:, None] + margin[:, None] * [-1, 1], -1, 1)
    return Tracking(predicted[:, :axes].copy(), every_r[0], interval, every_r[1:])


def _design(features: Floats) -> tuple[Floats, Floats]:
    features = features.reshape(len(features), -1)
    scale = np.append(np.maximum(features.std(axis=0), 1e-9), 1.0)
    return np.hstack([features, np.ones((len(features), 1))]) / scale, scale


def _penalty(features: Floats, ridge: Floats | float) -> Floats:
    return np.diag(np.append(np.broadcast_to(ridge, features.shape[1:]), 0.0) * len(features))
