"""The simulated brain: its sources, and what each label asks of them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from zlib import crc32

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoding.kind import Stimulus
from neuromouse.simulation.head import MOTOR_SITES, Head
from neuromouse.simulation.signals import ColouredNoise, Easing, peak
from neuromouse.simulation.vision import Vision, locked_stimulus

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

_RHYTHMS = 2 * len(MOTOR_SITES)
_ALPHA_UV = 4.5
_MU_UV = np.array([6.0, 6.0, 4.5, 4.5, 3.0, 3.0, 3.0, 3.0])
_BETA_OVER_MU = 0.55
_SUPPRESSION = 0.6
"""The fall in log amplitude for a full effort at skill 1: a 70% loss of power."""
_SLOW_UV = 9.0
_SSVEP_UV = 3.2
_HARMONICS = np.array([1.0, 0.65, 0.3])
_ORDERS = np.arange(1, len(_HARMONICS) + 1)
_VISUAL_SHARES = np.array([1.0, 0.45, 0.45])
_SENSOR_SHARE = 0.04
_SENSOR_FLOOR_UV2_HZ = 0.01
_DRIFT_IN_LOG_AMPLITUDE = 0.5


@dataclass
class Intention:
    suppression: Floats = field(default_factory=lambda: np.zeros((2, len(MOTOR_SITES))))
    """How hard mu (first row) and beta are pushed down at each of MOTOR_SITES."""
    velocity: Floats = field(default_factory=lambda: np.zeros(2))
    beacons: dict[float, float] = field(default_factory=dict)
    """The attention given to each flicker frequency."""
    locked: dict[Stimulus, float] = field(default_factory=dict)
    """And to each time-locked beacon."""
    sideways: float = 0.0
    """Where the task lies, from -1 (left) to 1: what straying eyes and muscles give away."""

    @classmethod
    def of(cls, efforts: Mapping[str, float]) -> Intention:
        """Labels that mean nothing to the brain, `rest` among them, ask for nothing."""
        intention = cls()
        for label, effort in efforts.items():
            kind, _, word = label.partition("/")
            if stimulus := locked_stimulus(label):
                intention.locked[stimulus] = effort
            elif kind == "ssvep":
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


class Brain:
    """Effects build up over about a second, and wax and wane from one attempt to the next."""

    def __init__(self, head: Head, rate_hz: float, skill: float, rng: np.random.Generator) -> None:
        self._head, self._rate_hz, self._skill = head, rate_hz, skill
        streams = rng.spawn(3)
        mixing = np.hstack([head.background, head.alpha, np.eye(len(head.alpha))])
        self._background = ColouredNoise(self._background_density, rate_hz, streams[0], mixing)
        self._carriers = ColouredNoise(self._rhythm_density, rate_hz, streams[1])
        self._moods = ColouredNoise(_mood_density, rate_hz, streams[2])
        self._todays_level = rng.normal(0, 0.08, (_RHYTHMS, 1))
        self._drift_signs = np.tile(head.drift_signs, 2)[:, None]
        self._patterns = np.hstack([head.motor, head.motor, head.velocity])
        slipped = np.hstack([head.motor_slipped, head.motor_slipped, head.velocity_slipped])
        self._slip = slipped - self._patterns
        self._suppression = Easing(_RHYTHMS, 0.35)
        self._velocity = Easing(2, 0.12)
        self._beacons: dict[float, Easing] = {}
        self._harmonics_uv: dict[float, Floats] = {}
        self._vision = Vision(head, rate_hz)

    def intend(self, intention: Intention, now_s: float, cycles_start_s: float = 0.0) -> None:
        self._vision.look(intention.locked, cycles_start_s, now_s)
        self._suppression.aim(intention.suppression, now_s)
        self._velocity.aim(intention.velocity, now_s)
        for frequency_hz in intention.beacons.keys() - self._harmonics_uv.keys():
            self._harmonics_uv[frequency_hz] = self._harmonic_sizes_uv(frequency_hz)
        for frequency_hz in {*self._beacons, *intention.beacons}:
            attention = self._beacons.setdefault(frequency_hz, Easing(1, 0.35))
            attention.aim(intention.beacons.get(frequency_hz, 0.0), now_s)
            if not attention.goal.any() and abs(attention.at(np.array([now_s]))).max() < 1e-3:
                del self._beacons[frequency_hz]

    def at(self, times_s: Floats, drift: Floats) -> Floats:
        """Scalp microvolts. `times_s` must carry on from the last call."""
        count = len(times_s)
        moods = self._moods.take(count)
        vigour = self._skill * np.maximum(1 + 0.35 * moods[0], 0)
        level = (
            self._todays_level
            + 0.15 * moods[2:]
            + _DRIFT_IN_LOG_AMPLITUDE * self._drift_signs * drift
            - _SUPPRESSION * vigour * self._suppression.at(times_s)
        )
        rhythms = self._carriers.take(count) * np.exp(level)
        sources = np.vstack([rhythms, _SLOW_UV * vigour * self._velocity.at(times_s)])
        scalp: Floats = self._background.take(count) + self._patterns @ sources
        if drift.any():
            scalp += self._slip @ sources * drift
        if self._beacons:
            scalp += self._head.visual @ self._flicker_response(times_s, moods[1]) * vigour
        if self._vision.is_driven:
            areas_uv = self._vision.at(times_s, moods[1]) * _VISUAL_SHARES[:, None]
            scalp += self._head.visual @ areas_uv * vigour
        return scalp

    def _flicker_response(self, times_s: Floats, phase_wander: Floats) -> Floats:
        """The visual areas answer with different delays, so the wave travels over the scalp."""
        response = np.zeros((len(_VISUAL_SHARES), len(times_s)))
        for frequency_hz, attention in sorted(self._beacons.items()):
            phase = 2 * np.pi * frequency_hz * times_s + 0.3 * phase_wander
            waves = np.sin(_ORDERS[:, None, None] * (phase + self._head.visual_phases[:, None]))
            sizes_uv = self._harmonics_uv[frequency_hz][:, None, None]
            response += attention.at(times_s) * (sizes_uv * waves).sum(axis=0)
        return np.asarray(response * _VISUAL_SHARES[:, None])

    def _harmonic_sizes_uv(self, frequency_hz: float) -> Floats:
        """A harmonic that lands near the person's best frequency is the stronger for it."""
        harmonics_hz = frequency_hz * _ORDERS
        gains = np.array([self._head.beacon_gain(hz) for hz in harmonics_hz])
        sizes_uv: Floats = _SSVEP_UV * _HARMONICS * np.sqrt(gains[0] * gains)
        return np.where(harmonics_hz < 0.45 * self._rate_hz, sizes_uv, 0.0)

    def _background_density(self, frequencies_hz: Floats) -> Floats:
        head = self._head
        one_over_f = 40 / (0.3 + frequencies_hz) ** 1.45
        alpha = _ALPHA_UV**2 * peak(frequencies_hz, head.alpha_hz, 0.7)
        sensor = _SENSOR_SHARE * one_over_f + _SENSOR_FLOOR_UV2_HZ
        counts = (head.background.shape[1], head.alpha.shape[1], len(head.alpha))
        return np.repeat([one_over_f, alpha, sensor], counts, axis=0)

    def _rhythm_density(self, frequencies_hz: Floats) -> Floats:
        mu = peak(frequencies_hz, self._head.mu_hz, 0.9)
        beta = _BETA_OVER_MU**2 * peak(frequencies_hz, self._head.beta_hz, 2.0)
        return np.vstack([np.outer(_MU_UV**2, mu), np.outer(_MU_UV**2, beta)])


def _mood_density(frequencies_hz: Floats) -> Floats:
    """Unit noise that changes over seconds: vigour, the SSVEP's phase, and each rhythm's size."""
    return np.tile(peak(frequencies_hz, 0.0, 0.15), (2 + _RHYTHMS, 1))
