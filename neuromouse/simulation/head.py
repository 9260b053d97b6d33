"""One simulated person's anatomy and frequencies, and the electrode sets that they can wear."""

from __future__ import annotations

from collections.abc import Sequence
from zlib import crc32

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.electrodes import position

OCCIPITAL_CAP = ("Oz", "O1", "O2", "POz", "PO3", "PO4", "PO7", "PO8")
MOTOR_CAP = ("FC3", "FC4", "C3", "Cz", "C4", "CP3", "CPz", "CP4")
MIXED_CAP = ("Fp1", "Fp2", "F7", "F8", *MOTOR_CAP, *OCCIPITAL_CAP)

_ROWS = (
    "Fp1 Fpz Fp2",
    "AF7 AF3 AFz AF4 AF8",
    "F7 F5 F3 F1 Fz F2 F4 F6 F8",
    "FT7 FC5 FC3 FC1 FCz FC2 FC4 FC6 FT8",
    "T9 T7 C5 C3 C1 Cz C2 C4 C6 T8 T10",
    "TP7 CP5 CP3 CP1 CPz CP2 CP4 CP6 TP8",
    "P7 P5 P3 P1 Pz P2 P4 P6 P8",
    "PO7 PO3 POz PO4 PO8",
    "O1 Oz O2 Iz",
)
FULL_CAP = tuple(name for row in _ROWS for name in row.split())

MOTOR_SITES = ("C3", "C4", "Cz", "FC3", "CP4", "FC4", "CP3", "FCz")
"""The right hand, the left hand, the feet, a grasp, and four areas for other mental tasks."""

_ALPHA_SITES = ("O1", "O2", "Pz")
_VISUAL_SITES = ("Oz", "PO3", "PO4")
_VELOCITY_SITES = ("CP3", "CP2")
_MUSCLE_SITES = ("T7", "T8", "FT7", "FT8", "AF3", "AF4", "PO9", "PO10")
_BACKGROUND_SOURCES = 48
# As a share of the head's radius. Deeper than the cortex, to stand in for the skull's blurring.
_SOURCE_RADIUS = 0.62
_SLIP = np.array([0.14, 0.08, 0.0])


class Head:
    """Each pattern is (channels, sources): what a source of 1 µV gives at every electrode.

    A seed fixes the sources, whichever electrodes are worn.
    """

    def __init__(self, channels: Sequence[str], seed: int) -> None:
        self._rng = rng = np.random.default_rng([seed, 0])
        self._places = np.array([_direction(name) for name in channels])
        self.alpha_hz = float(rng.uniform(9.0, 11.2))
        self.mu_hz = float(rng.uniform(10.0, 11.5))
        self.beta_hz = float(rng.uniform(20.0, 24.0))
        self._best_beacon_hz = rng.uniform(11.0, 16.0)
        self._ripple_phase = rng.uniform(0, 2 * np.pi)
        self.visual_phases = rng.uniform(-1.2, 1.2, len(_VISUAL_SITES))
        self.drift_signs = rng.choice([-1.0, 1.0], len(MOTOR_SITES))
        self.drift_signs[1] = -self.drift_signs[0]

        scattered = _unit(rng.normal((0.0, 0.0, 0.6), 1.0, (_BACKGROUND_SOURCES, 3)))
        background = _dipoles(self._places, scattered, self._tilted(scattered, 0.8))
        self.background = background / np.linalg.norm(background, axis=1, keepdims=True)
        self.alpha, _ = self._under(_ALPHA_SITES)
        self.visual, _ = self._under(_VISUAL_SITES)
        self.motor, self.motor_slipped = self._under(MOTOR_SITES)
        self.velocity, self.velocity_slipped = self._under(_VELOCITY_SITES)
        self.muscles = np.column_stack([self._spread(site, 0.5) for site in _MUSCLE_SITES])
        vertical = self._spread("Fp1", 0.4) + self._spread("Fp2", 0.4)
        horizontal = self._spread("AF8", 0.5) - self._spread("AF7", 0.5)
        self.eyes = np.column_stack([horizontal, 0.8 * vertical])

    def beacon_gain(self, frequency_hz: float) -> float:
        """How strongly flicker at this frequency drives this person: about 1 at their best."""
        octaves = np.log2(frequency_hz / self._best_beacon_hz)
        ripple = 1 + 0.2 * np.sin(1.3 * frequency_hz + self._ripple_phase)
        return float((0.12 + 0.88 * np.exp(-0.5 * (octaves / 0.75) ** 2)) * ripple)

    def _under(self, sites: Sequence[str]) -> tuple[Floats, Floats]:
        """Sources roughly beneath these electrodes, and the same once the cap has slipped."""
        places = self._tilted(np.array([_direction(site) for site in sites]), 0.05)
        moments = self._tilted(places, 0.2)
        slipped = _unit(self._places + _SLIP)
        return _dipoles(self._places, places, moments), _dipoles(slipped, places, moments)

    def _tilted(self, directions: Floats, spread: float) -> Floats:
        return _unit(directions + self._rng.normal(0, spread, directions.shape))

    def _spread(self, site: str, reach: float) -> Floats:
        """For sources outside the skull, which fade with distance over the scalp."""
        distances: Floats = np.linalg.norm(self._places - _direction(site), axis=1)
        return np.asarray(np.exp(-distances / reach))


def _dipoles(electrodes: Floats, places: Floats, moments: Floats) -> Floats:
    """Potentials of current dipoles in a uniform medium, 1 directly above a radial one."""
    offsets = electrodes[:, None] - _SOURCE_RADIUS * places
    potentials: Floats = (offsets * moments).sum(axis=2) / np.linalg.norm(offsets, axis=2) ** 3
    return potentials * (1 - _SOURCE_RADIUS) ** 2


def _direction(name: str) -> Floats:
    """An electrode on the unit sphere. A name outside the 10-05 system gets a fixed place."""
    place = position(name)
    if place is None:
        return _unit(np.random.default_rng(crc32(name.encode())).normal((0.0, 0.0, 1.0)))
    return _unit(np.array(place))


def _unit(vectors: Floats) -> Floats:
    lengths: Floats = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / lengths
