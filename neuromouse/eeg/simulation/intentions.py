"""What each label asks of the brain's sources."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from zlib import crc32

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.simulation.head import MOTOR_SITES

_WAYS = {"left": (-1.0, 0.0), "right": (1.0, 0.0), "up": (0.0, -1.0), "down": (0.0, 1.0)}
# Imagery weakens the rhythm over its own area, and can strengthen it over the neighbours.
_IMAGERY = {
    "right": {"C3": 1.0, "C4": 0.15},
    "left": {"C3": 0.15, "C4": 1.0},
    "hands": {"C3": 0.9, "C4": 0.9, "Cz": -0.2},
    "feet": {"Cz": 1.0, "C3": -0.35, "C4": -0.35},
    "grasp": {"FC3": 1.2, "C3": 0.15},
}
_BETA_SHARE = 0.8
_MU_AND_BETA_BY_AXIS = np.array([[0.6, 0.4], [0.4, 0.6]])


@dataclass
class Intention:
    suppression: Floats = field(default_factory=lambda: np.zeros((2, len(MOTOR_SITES))))
    """How hard mu (first row) and beta are pushed down at each of MOTOR_SITES."""
    velocity: Floats = field(default_factory=lambda: np.zeros(2))
    beacons: dict[float, float] = field(default_factory=dict)
    """The attention given to each flicker frequency."""
    sideways: float = 0.0
    """Where the task lies, from -1 (left) to 1: what straying eyes and muscles give away."""

    @classmethod
    def of(cls, efforts: Mapping[str, float]) -> Intention:
        """Labels that mean nothing to the brain, `rest` among them, ask for nothing."""
        intention = cls()
        for label, effort in efforts.items():
            kind, _, word = label.partition("/")
            if kind == "ssvep":
                intention.beacons[float(word)] = effort
            elif kind == "imagery":
                intention._imagine(word, effort)
            elif way := way_of(label):
                intention.move(way[0] * effort, way[1] * effort)
        return intention

    def move(self, vx: float, vy: float) -> None:
        """As trained users do: one hand area against the other for x, and both alike for y."""
        self.velocity += (vx, vy)
        self.suppression[:, :2] += _MU_AND_BETA_BY_AXIS @ [[vx, -vx], [vy, vy]]
        self.suppression[:, MOTOR_SITES.index("Cz")] -= 0.5 * vy
        self.sideways += vx

    def _imagine(self, word: str, effort: float) -> None:
        sites = _IMAGERY.get(word) or {MOTOR_SITES[4 + crc32(word.encode()) % 4]: 1.0}
        for site, share in sites.items():
            self.suppression[:, MOTOR_SITES.index(site)] += (
                np.array([1.0, _BETA_SHARE]) * share * effort
            )
        self.sideways += _WAYS.get(word, (0.0, 0.0))[0] * effort


def way_of(label: str) -> tuple[float, float] | None:
    """The unit velocity that a label such as `move/left` or `move/up_right` stands for."""
    kind, _, word = label.partition("/")
    parts = word.split("_")
    if kind == "imagery" or not all(part in _WAYS for part in parts):
        return None
    x, y = np.sum([_WAYS[part] for part in parts], axis=0) / np.sqrt(len(parts))
    return float(x), float(y)
