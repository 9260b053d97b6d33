"""Commands from a velocity: four sectors of direction around a calibrated rest."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats

DIRECTIONS = {
    "move/left": (-1.0, 0.0),
    "move/right": (1.0, 0.0),
    "move/up": (0.0, -1.0),
    "move/down": (0.0, 1.0),
}
LABELS = ("rest", *DIRECTIONS)
AXIS_COMMANDS = (LABELS[1:3], LABELS[3:5])

CENTRES = np.array([(0.0, 0.0), *DIRECTIONS.values()])
_LEAST_NOISE = np.array([[0.02], [0.05]])
_TAIL_FREEDOM = 6.0
"""Student's t: a wild reading is more likely an artifact than a very sure command."""


def fit_noise(errors: Floats, efforts: Floats) -> tuple[Floats, Floats]:
    """For each axis, the error's variance at rest and what a full effort adds: efforts vary.

    Also gives the (n, 2) errors divided by their expected size.
    """
    lines = [np.polyfit(efforts[:, axis] ** 2, errors[:, axis] ** 2, 1) for axis in range(2)]
    at_most = (errors**2).mean(axis=0)
    added, at_rest = np.transpose(lines)
    noise = np.maximum([np.minimum(at_rest, at_most), added], _LEAST_NOISE)
    return noise, errors / np.sqrt(_variances(efforts, noise))


def confusion_under(scaled_errors: Floats, noise: Floats) -> Floats:
    """How each command at full effort would be read, given the errors of held-out moments.

    The watched cursor cannot show this itself: it is mostly somewhere between two sectors.
    """
    readings = CENTRES[:, None] + scaled_errors * np.sqrt(_variances(CENTRES, noise))[:, None]
    taken = log_likelihoods(readings, noise).argmax(axis=-1)
    return np.asarray(np.eye(len(LABELS))[taken].mean(axis=1))


def log_likelihoods(velocities: Floats, noise: Floats) -> Floats:
    """(..., LABELS) from (..., 2) decoded velocities, with the errors that `fit_noise` found."""
    variances = _variances(CENTRES, noise)
    distances = ((velocities[..., None, :] - CENTRES) ** 2 / variances).sum(axis=-1)
    tails = (_TAIL_FREEDOM + 2) * np.log1p(distances / (_TAIL_FREEDOM - 2))
    return np.asarray(-0.5 * (tails + np.log(variances).sum(axis=-1)))


def _variances(efforts: Floats, noise: Floats) -> Floats:
    return np.asarray(noise[0] + noise[1] * efforts**2)
