"""What a person can control: r² between states, cross-talk, and the commands worth using."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from calibration.validation import Floats, Ints

Pair = tuple[int, int]

_LEAST_SEPARATION = 0.68
_ONE_SIDED_Z = 1.645


def signed_r2(values: Floats, classes: Ints, pair: Pair) -> Floats:
    """The share of the variance of (trials, ...) values that the pair's difference explains.

    It is negative where the first of the pair has the lower values.
    """
    taken = np.isin(classes, pair)
    side = (classes[taken] == pair[0]) - np.mean(classes[taken] == pair[0])
    centred = values[taken] - values[taken].mean(axis=0)
    scale = np.sqrt(side @ side * (centred**2).sum(axis=0))
    r = np.tensordot(side, centred, axes=1) / np.maximum(scale, 1e-12)
    return np.asarray(r * np.abs(r))


def state_pairs(class_count: int) -> list[Pair]:
    """Each command against rest, which is class 0, and then against each other."""
    commands = range(1, class_count)
    return [(command, 0) for command in commands] + list(combinations(commands, 2))


def cross_talk(scores: Sequence[Floats], classes: Ints, axes: Sequence[Pair]) -> Floats:
    """[signal, target]: the r² of each axis's control signal with each axis's two targets."""
    means = np.array([trial.mean(axis=0) for trial in scores])
    signals = np.stack([means[:, first] - means[:, second] for first, second in axes], axis=1)
    return np.abs(np.stack([signed_r2(signals, classes, axis) for axis in axes], axis=1))


def worthwhile_commands(scores: Sequence[Floats], classes: Ints) -> list[int]:
    """Classes that held-out trials tell from rest and from every better one, best first.

    The best is always among them, so that practice has something to start from.
    """
    means = np.array([trial.mean(axis=0) for trial in scores])

    def separation(first: int, second: int) -> tuple[float, bool]:
        """The area under the ROC curve, and whether it is of use by the Mann-Whitney test."""
        signal = means[:, first] - means[:, second]
        ones, others = signal[classes == first], signal[classes == second]
        area = float(np.mean(np.sign(ones[:, None] - others))) / 2 + 0.5
        error = np.sqrt((len(ones) + len(others) + 1) / (12 * len(ones) * len(others)))
        return area, area >= max(_LEAST_SEPARATION, 0.5 + _ONE_SIDED_Z * error)

    best, *others = sorted(range(1, means.shape[1]), key=lambda c: -separation(c, 0)[0])
    kept = [best]
    for command in others:
        if all(separation(command, rival)[1] for rival in (0, *kept)):
            kept.append(command)
    return kept
