"""From beacon strengths to log-probabilities, by a logistic regression that suits few trials.

All beacons share one rule, and each may depart from it at a cost. scikit-learn cannot tie
weights in this way, and untied ones overfit eight trials a beacon.
"""

from __future__ import annotations

import numpy as np
from scipy.special import log_softmax

from neuromouse.arrays import Floats, Ints

_SHARED_COST, _OWN_GAIN_COST, _CROSS_COST, _OWN_BIAS_COST = 0.002, 0.02, 0.1, 0.02
_NEWTON_STEPS = 12


def read_out(strengths: Floats, readout: Floats) -> Floats:
    """(..., 1 + beacons) log-probabilities, rest first, from (..., beacons, windows)."""
    flat = strengths.reshape(*strengths.shape[:-2], -1)
    return np.asarray(log_softmax(flat @ readout[:-1] + readout[-1], axis=-1))


def fit_readout(strengths: Floats, classes: Ints, windows: tuple[int, ...]) -> Floats:
    """(beacons x windows + 1, 1 + beacons), using only the given windows. Classes weigh alike."""
    count, beacons, window_count = strengths.shape
    basis, costs = _basis(beacons, window_count, windows)
    inputs = np.hstack([strengths.reshape(count, -1), np.ones((count, 1))])
    design = np.tensordot(inputs, basis, axes=1)
    weights = 1 / np.bincount(classes)[classes] / (beacons + 1)
    wanted = weights @ design[np.arange(count), classes]
    flat = design.reshape(-1, len(costs))
    values = np.zeros(len(costs))
    for _ in range(_NEWTON_STEPS):
        p = np.exp(log_softmax(design @ values, axis=1))
        mean = np.einsum("nk,nkp->np", p, design)
        gradient = weights @ mean - wanted + costs * values
        curvature = (flat.T * (p * weights[:, None]).ravel()) @ flat - (mean.T * weights) @ mean
        step = np.linalg.solve(curvature + np.diag(costs), gradient)
        values -= step
        if np.abs(step).max() < 1e-3:
            break
    return np.asarray(basis @ values)


def _basis(beacons: int, window_count: int, windows: tuple[int, ...]) -> tuple[Floats, Floats]:
    """The readout that each free value stands for, and the cost of its square."""
    same, every_window = np.eye(beacons), np.eye(window_count)
    used = every_window[list(windows)].mean(axis=0)
    no_gain, no_bias = np.zeros((beacons, window_count, beacons)), np.zeros(beacons)
    terms = [(no_gain, np.ones(beacons), 1e-6)]
    terms += [(same[:, None] * every_window[w][:, None], no_bias, _SHARED_COST) for w in windows]
    for scored in range(beacons):
        terms.append((no_gain, same[scored], _OWN_BIAS_COST))
        for heard in range(beacons):
            gain = np.einsum("b,w,k->bwk", same[heard], used, same[scored])
            terms.append((gain, no_bias, _OWN_GAIN_COST if heard == scored else _CROSS_COST))
    readouts = [np.vstack([gain.reshape(-1, beacons), bias]) for gain, bias, _ in terms]
    with_rest = np.pad(np.stack(readouts, axis=-1), ((0, 0), (1, 0), (0, 0)))
    return with_rest, np.array([cost for _, _, cost in terms])
