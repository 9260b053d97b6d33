"""What every rhythm decoder reads: the motor strip, cleaned, and the papers' spectra of it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from neuromouse.arrays import Arrays, Floats
from neuromouse.eeg import artifacts
from neuromouse.eeg.electrodes import EYE, SENSORIMOTOR, canonical_name, position
from neuromouse.eeg.filters import CausalFilter, Resampler, butterworth
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import played_through, working_electrodes
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.rhythms.levelling import Leveller, usual_covariance

_ENOUGH_FOR_CONTRAST = 6
# A sparse cap needs something to set the strip against. Frontal and occipital electrodes would
# bring in the eyes, and temporal ones the jaw.
_NEIGHBOURS = frozenset({"P3", "P1", "Pz", "P2", "P4"})

RATE_HZ = 160.0
BAND_HZ = (7.0, 35.0)
"""Below this band the eyes give a cue's side away, and above it muscle does."""

_LOWEST_RATE_HZ = 80.0
_PREFIX = "front."

Bands = tuple[tuple[float, float], ...]

AR_ORDER = 16
_RING_DEG = 45.0
"""6 cm over the scalp: from C3 to Cz."""
_GRID_HZ = 0.5


def choose_electrodes(channels: Sequence[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The electrodes to decode, and those from which the eyes are estimated."""
    names = [canonical_name(name) for name in channels]
    scalp = [name for name in names if name in SENSORIMOTOR]
    if not scalp:
        raise NeuroMouseError(
            "No working electrode lies over the motor cortex, so imagined movements cannot be "
            f"read. Found: {', '.join(names) or 'none'}. Place electrodes at C3, Cz and C4, or "
            "name the ones that are there, or use beacons."
        )
    if len(scalp) < _ENOUGH_FOR_CONTRAST:
        scalp += [name for name in names if name in _NEIGHBOURS]
    return tuple(scalp), tuple(name for name in names if name in EYE)


@dataclass(frozen=True, eq=False)
class FrontEnd:
    scalp: tuple[str, ...]
    eyes: tuple[str, ...]
    eye_thresholds_uv: Floats
    eye_weights: Floats
    """(scalp, eyes)."""
    covariance: Floats
    """Of the scalp electrodes in BAND_HZ: their usual loudness, and how to rebuild one."""

    @property
    def channels(self) -> tuple[str, ...]:
        return self.scalp + self.eyes

    def to_arrays(self) -> Arrays:
        return {
            _PREFIX + "scalp": np.array(self.scalp, dtype=str),
            _PREFIX + "eyes": np.array(self.eyes, dtype=str),
            _PREFIX + "eye_thresholds_uv": self.eye_thresholds_uv,
            _PREFIX + "eye_weights": self.eye_weights,
            _PREFIX + "covariance": self.covariance,
        }

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> FrontEnd:
        return cls(
            scalp=tuple(arrays[_PREFIX + "scalp"].tolist()),
            eyes=tuple(arrays[_PREFIX + "eyes"].tolist()),
            eye_thresholds_uv=arrays[_PREFIX + "eye_thresholds_uv"],
            eye_weights=arrays[_PREFIX + "eye_weights"],
            covariance=arrays[_PREFIX + "covariance"],
        )


class Conditioner:
    """Removes offsets and mains, and brings any headset's samples to RATE_HZ."""

    def __init__(self, rate_hz: float) -> None:
        if rate_hz < _LOWEST_RATE_HZ:
            raise NeuroMouseError(
                f"This method needs at least {_LOWEST_RATE_HZ:g} samples a second, and this signal "
                f"has {rate_hz:g}. Set the headset to a higher rate."
            )
        sections = [butterworth(2, 1.0, None, rate_hz), artifacts.mains_notches(rate_hz)]
        self._filter = CausalFilter(np.vstack(sections))
        self._resampler = Resampler(rate_hz, RATE_HZ)

    def push(self, block_uv: Floats) -> Floats:
        return self._resampler.push(self._filter.push(block_uv))

    def restart(self) -> None:
        self._filter.restart()
        self._resampler.restart()


class Cleaner:
    """Runs a FrontEnd: blocks of its `channels` in, blocks of its `scalp` at RATE_HZ out."""

    def __init__(self, front: FrontEnd, rate_hz: float) -> None:
        self._front = front
        self._conditioner = Conditioner(rate_hz)
        self._smoother = artifacts.WaveletSmoother(front.eye_thresholds_uv)
        self._band = CausalFilter(_band_pass())
        self._leveller = Leveller(front.covariance, RATE_HZ)
        self._missing: frozenset[str] = frozenset()
        self._eye_weights = front.eye_weights
        self.rebuilding: Floats = np.eye(len(front.scalp))

    def push(self, block_uv: Floats) -> Floats:
        scalp, eyes = np.split(self._conditioner.push(block_uv), [len(self._front.scalp)])
        if len(eyes):
            scalp = scalp - self._eye_weights @ self._smoother.push(eyes)
        scalp = self.rebuilding @ scalp if self._missing else scalp
        return self._leveller.push(scalp, self._band.push(scalp))

    def do_without(self, channels: frozenset[str]) -> None:
        front = self._front
        if self._missing - channels:  # a returning electrode leaves a step in the filters
            self.restart()
        self._missing = channels
        self._eye_weights = front.eye_weights * [name not in channels for name in front.eyes]
        missing = np.array([name in channels for name in front.scalp])
        self.rebuilding = artifacts.rebuilding_matrix(front.covariance, missing)

    def restart(self) -> None:
        for stage in (self._conditioner, self._smoother, self._band, self._leveller):
            stage.restart()


def conditioned(recordings: Sequence[Recording], channels: Sequence[str]) -> Floats:
    """The recordings one after the other at RATE_HZ, with the eyes still in."""
    return np.hstack([played_through(Conditioner(r.rate_hz).push, r, channels) for r in recordings])


def fit_front_end(recordings: Sequence[Recording], working: Sequence[str] = ()) -> FrontEnd:
    """Uses no labels. `working` names the working electrodes, if they are known already."""
    scalp, eyes = choose_electrodes(working or working_electrodes(recordings))
    scalp_uv, eyes_uv = np.split(conditioned(recordings, scalp + eyes), [len(scalp)])
    thresholds_uv: Floats = np.zeros((0, 0))
    weights: Floats = np.zeros((len(scalp), 0))
    if eyes:
        thresholds_uv = artifacts.WaveletSmoother.fit_thresholds(eyes_uv)
        smoothed = artifacts.WaveletSmoother(thresholds_uv).push(eyes_uv)
        weights = artifacts.fit_eye_weights(scalp_uv, smoothed)
        scalp_uv = scalp_uv - weights @ smoothed
    covariance = usual_covariance(CausalFilter(_band_pass()).push(scalp_uv), RATE_HZ)
    return FrontEnd(scalp, eyes, thresholds_uv, weights, covariance)


def _band_pass() -> Floats:
    return butterworth(4, *BAND_HZ, RATE_HZ)


def nearest(site: str, scalp: Sequence[str]) -> int:
    """The electrode that can best stand in for `site`."""
    return int(np.argmax(_places(scalp) @ _places([site])[0]))


def large_laplacian(scalp: Sequence[str], centres: Sequence[int]) -> Floats:
    """(centres, scalp): each centre less the mean of its neighbours about 6 cm away.

    There is one to the front, back, left and right. Where the cap ends sooner, its edge serves.
    """
    places = _places(scalp)
    mixing = np.eye(len(scalp))[list(centres)]
    for row, centre in zip(mixing, centres, strict=True):
        apart_deg = np.degrees(np.arccos(np.clip(places @ places[centre], -1, 1)))
        dx, dy = (places - places[centre])[:, :2].T
        sides = np.where(np.abs(dx) > np.abs(dy), np.sign(dx), 2 * np.sign(dy))
        others = np.flatnonzero(sides)
        ring = [
            min(others[sides[others] == side], key=lambda other: abs(apart_deg[other] - _RING_DEG))
            for side in np.unique(sides[others])
        ]
        row[ring] = -1 / max(len(ring), 1)
    return mixing


def ar_amplitudes(segments: Floats, bands_hz: Bands) -> Floats:
    """(..., samples) to (..., bands): µV in each band of Burg's autoregressive spectrum."""
    forward = segments - segments.mean(axis=-1, keepdims=True)
    backward = forward
    residual = (forward**2).mean(axis=-1, keepdims=True)
    polynomial = np.zeros((*segments.shape[:-1], AR_ORDER + 1), dtype=segments.dtype)
    polynomial[..., 0] = 1
    for order in range(1, AR_ORDER + 1):
        forward, backward = forward[..., 1:], backward[..., :-1]
        energy = np.vecdot(forward, forward) + np.vecdot(backward, backward)
        reflection = (-2 * np.vecdot(forward, backward) / (energy + 1e-12))[..., None]
        forward, backward = forward + reflection * backward, backward + reflection * forward
        polynomial[..., 1 : order + 1] += reflection * polynomial[..., order - 1 :: -1]
        residual = residual * (1 - reflection**2)
    waves, widths = _band_grid(bands_hz)
    density = 2 * residual / RATE_HZ / (np.abs(polynomial @ waves) ** 2 + 1e-12)
    return np.asarray(np.sqrt(np.maximum(density @ widths, 0)))


def fourier_amplitudes(segments: Floats, frequencies_hz: tuple[float, ...]) -> Floats:
    """(..., samples) to (..., frequencies), in µV."""
    return np.asarray(np.abs(segments @ _waves(segments.shape[-1], frequencies_hz)))


@cache
def _waves(count: int, frequencies_hz: tuple[float, ...]) -> Floats:
    """Blind to any cubic, so that the eyes' slow waves do not leak in. A taper would blur more."""
    waves = np.exp(-2j * np.pi * np.outer(np.arange(count) / RATE_HZ, frequencies_hz))
    slow, _ = np.linalg.qr(np.vander(np.linspace(-1, 1, count), 4))
    return np.asarray((waves - slow @ (slow.T @ waves)) * np.sqrt(2) / count)


@cache
def _band_grid(bands_hz: Bands) -> tuple[Floats, Floats]:
    grids = [np.arange(low + _GRID_HZ / 2, high, _GRID_HZ) for low, high in bands_hz]
    turns = np.outer(np.arange(AR_ORDER + 1), np.concatenate(grids)) / RATE_HZ
    widths = _GRID_HZ * np.repeat(np.eye(len(grids)), [len(grid) for grid in grids], axis=0)
    return np.exp(-2j * np.pi * turns), widths


def _places(names: Sequence[str]) -> Floats:
    return np.array([position(name) for name in names], dtype=float)
