"""Commands from a velocity: four sectors of direction around a calibrated rest."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats, Ints

DIRECTIONS = {
    "move/left": (-1.0, 0.0),
    "move/right": (1.0, 0.0),
    "move/up": (0.0, -1.0),
    "move/down": (0.0, 1.0),
}
LABELS = ("rest", *DIRECTIONS)
AXIS_COMMANDS = (LABELS[1:3], LABELS[3:5])

_CENTRES = np.array([(0.0, 0.0), *DIRECTIONS.values()])
_EFFORT_SPREAD = 0.3
_TAIL_FREEDOM = 6.0
"""Student's t: a wild reading is more likely an artifact than a very sure command."""


def sector_of(velocities: Floats) -> Ints:
    """The nearest label to each of (n, 2) velocities, in which 1 is a full effort."""
    return np.asarray(np.argmin(((velocities[:, None] - _CENTRES) ** 2).sum(axis=2), axis=1))


def log_likelihoods(velocities: Floats, noise: Floats) -> Floats:
    """(..., LABELS) from (..., 2) decoded velocities, whose error has the variances `noise`."""
    variances = noise + (_EFFORT_SPREAD * _CENTRES) ** 2
    distances = ((velocities[..., None, :] - _CENTRES) ** 2 / variances).sum(axis=-1)
    tails = (_TAIL_FREEDOM + 2) * np.log1p(distances / (_TAIL_FREEDOM - 2))
    return np.asarray(-0.5 * (tails + np.log(variances).sum(axis=-1)))
