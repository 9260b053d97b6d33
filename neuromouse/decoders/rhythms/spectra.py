"""The papers' spatial filter and spectra, for segments at the front end's rate."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoders.rhythms.frontend import RATE_HZ
from neuromouse.eeg.electrodes import position

Bands = tuple[tuple[float, float], ...]

AR_ORDER = 16
_RING_DEG = 45.0
"""6 cm over the scalp: from C3 to Cz."""
_GRID_HZ = 0.5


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
