"""Measures the spectral lines that beacons cause, and the noise beside each.

A line is one harmonic of one beacon. Lines are ordered by beacon, then by harmonic.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from neuromouse.arrays import Bools, Floats
from neuromouse.eeg.artifacts import MAINS_HZ, mains_notches
from neuromouse.eeg.bursts import BurstTamer
from neuromouse.eeg.filters import CausalFilter, butterworth

Complex = NDArray[np.complexfloating[Any, Any]]

HARMONICS = 3
WINDOWS_S = (0.5, 1.0, 2.0)
NOISE_WINDOW = WINDOWS_S.index(1.0)
HIGHEST_SHARE = 0.47
"""Of the sampling rate: no line above this can be measured."""

_NEIGHBOURS = 6
_MEMORY_S = 30.0
_START_WORTH_S = 2.0  # the calibration's noise is a first guess only: electrodes differ by the day
_BURST = 4.0  # a louder moment counts as this loud, or one cough would deafen us for minutes
_LOADING = 0.003
_BURSTS_BELOW_HZ = 40.0


class Frame(NamedTuple):
    """One moment. Stacked frames have a further first axis."""

    lines: Complex
    """(windows, lines, channels): Fourier coefficients, in µV per root hertz."""
    precision: Complex
    """(lines, channels, channels): the inverse covariance of the noise beside each line."""
    loudness: Floats
    """(windows, lines): the noise in each window over its usual level."""


def line_frequencies_hz(beacons_hz: Sequence[float]) -> Floats:
    return np.outer(beacons_hz, np.arange(1, HARMONICS + 1)).ravel().astype(float)


def measurable(lines_hz: Floats, rate_hz: float) -> Bools:
    clear_of_mains = np.abs(lines_hz[:, None] - np.array(MAINS_HZ)).min(axis=1) > 1.5
    return np.asarray(clear_of_mains & (lines_hz < HIGHEST_SHARE * rate_hz))


def loaded(covariance: Complex) -> Complex:
    """Invertible even when electrodes are bridged, flat or referenced to their mean."""
    count = covariance.shape[-1]
    power = np.trace(covariance, axis1=-2, axis2=-1).real / count
    return np.asarray(covariance + (_LOADING * power + 1e-12)[..., None, None] * np.eye(count))


class LineMeter:
    """Turns blocks into frames. It follows the noise without labels, so drift costs little."""

    def __init__(
        self, beacons_hz: Sequence[float], rate_hz: float, channels: int, noise: Complex | None
    ) -> None:
        lines_hz = line_frequencies_hz(beacons_hz)
        self._rate_hz = rate_hz
        self._bases = [_basis(lines_hz, window_s, rate_hz) for window_s in WINDOWS_S]
        beside_hz = np.concatenate([_neighbours_hz(hz, lines_hz) for hz in lines_hz])
        self._beside = _basis(beside_hz, WINDOWS_S[NOISE_WINDOW], rate_hz, taper_share=0.25)
        # The first difference flattens the spectrum, so that slow waves do not leak into lines.
        self._filter = CausalFilter(np.vstack([[1, -1, 0, 1, 0, 0], mains_notches(rate_hz)]))
        top_hz = min(_BURSTS_BELOW_HZ, 0.4 * rate_hz)
        self._low_pass = CausalFilter(butterworth(2, None, top_hz, rate_hz))
        self._tamer = BurstTamer(rate_hz)
        self._buffer: Floats = np.zeros((channels, len(self._bases[-1])))
        self._worth_s = 0.0 if noise is None else _START_WORTH_S
        self.noise = np.zeros((len(lines_hz), channels, channels), complex)
        if noise is not None:
            self.noise += noise
        self.working: Bools = np.ones(channels, dtype=bool)
        self.restart()

    def restart(self) -> None:
        self._filter.restart()
        self._low_pass.restart()
        self._buffer[:] = 0
        self._filled_s = 0.0
        self._loudness: list[Floats] = []

    def use_only(self, working: Bools) -> None:
        if (working & ~self.working).any():  # one that comes back is not as it was
            self._worth_s = min(self._worth_s, _START_WORTH_S)
        self.working = working
        self._tamer.forget()

    def push(self, block_uv: Floats, *, trusted: bool = True) -> Frame:
        elapsed_s = block_uv.shape[1] / self._rate_hz
        self._filled_s += elapsed_s
        block = self._filter.push(block_uv) * self.working[:, None]
        taming = self._tamer.push(self._low_pass.push(block).T, trusted=trusted)
        joined = np.hstack([self._buffer, block if taming is None else taming.T @ block])
        self._buffer = joined[:, -self._buffer.shape[1] :]
        beside = self._transform(self._beside).reshape(len(self.noise), _NEIGHBOURS, -1)
        both_working = np.outer(self.working, self.working)
        now = beside.transpose(0, 2, 1) @ beside.conj() * both_working / _NEIGHBOURS
        known = self.noise * both_working if self._worth_s else now
        precision = np.linalg.inv(loaded(known)) * both_working
        loudness = np.einsum("luv,lvu->l", precision, now).real / max(self.working.sum(), 1)
        if trusted and self._filled_s >= WINDOWS_S[NOISE_WINDOW]:
            self._worth_s = min(self._worth_s + elapsed_s, _MEMORY_S)
            tamed = now / np.maximum(loudness / _BURST, 1)[:, None, None]
            # Failed electrodes keep their own noise; their ties to the others must fade with the
            # rest, or the whole would no longer be a covariance.
            kept = np.outer(~self.working, ~self.working)
            self.noise += min(elapsed_s / self._worth_s, 1) * (tamed - self.noise) * ~kept
        lines = np.array([self._transform(basis) for basis in self._bases])
        return Frame(lines, precision, self._by_window(loudness, elapsed_s))

    def _transform(self, basis: Floats) -> Complex:
        return (self._buffer[:, -len(basis) :] @ basis).view(complex).T

    def _by_window(self, loudness: Floats, elapsed_s: float) -> Floats:
        extra = [round(max(s - WINDOWS_S[NOISE_WINDOW], 0) / elapsed_s) for s in WINDOWS_S]
        self._loudness = [*self._loudness, loudness][-extra[-1] - 1 :]
        past = np.array(self._loudness)
        return np.array([past[-blocks - 1 :].mean(axis=0) for blocks in extra])


def _neighbours_hz(line_hz: float, lines_hz: Floats) -> Floats:
    """The nearest frequencies at which no beacon has a line."""
    near_hz = line_hz + np.outer(np.arange(1, 9), (-1, 1)).ravel()
    taken = (np.abs(near_hz[:, None] - lines_hz).min(axis=1) < 0.7) | (near_hz < 2)
    return np.asarray(near_hz[np.argsort(taken, kind="stable")[:_NEIGHBOURS]])


def _basis(hz: Floats, window_s: float, rate_hz: float, taper_share: float = 0.0) -> Floats:
    """(samples, 2 x frequencies): real and imaginary parts side by side. Alike at any rate."""
    from scipy.signal.windows import tukey

    taper = tukey(round(window_s * rate_hz), taper_share)
    waves = np.exp(-2j * np.pi * np.outer(np.arange(len(taper)) / rate_hz, hz))
    difference_gain = np.maximum(2 * np.abs(np.sin(np.pi * hz / rate_hz)), 1e-3)
    scale = taper[:, None] / np.sqrt((taper**2).sum() * rate_hz) / difference_gain
    return np.ascontiguousarray(waves * scale).view(float)
