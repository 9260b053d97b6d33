"""Turns down a pop, a loose electrode or a movement of the head, and keeps the rest of the EEG.

Each shows in only one or two directions of the electrodes' space. A direction that is far louder
than usual is scaled back to its usual size, much as in artifact subspace reconstruction.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Bools, Floats

_WINDOW_S = 0.25
_WINDOW_WORTH = 20  # independent samples, in the band that beacons use
_TIMES_CHANCE = 3.0  # from 2 to 4, the public recordings decoded alike, clean or with faults added
_LOADING, _SILENT = 1e-4, 1e-14
_READY_AFTER_S, _MEMORY_S = 1.0, 30.0
_MOST_CHANGE = 4.0  # a window counts as at most this far from usual, so a fault is learnt slowly
_ROUNDS = 3


class BurstTamer:
    """Learns what is usual from the signal itself, so it takes no notice of gain."""

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz, self._size = rate_hz, round(_WINDOW_S * rate_hz)
        self.forget()

    def forget(self) -> None:
        """For when the electrodes in use have changed."""
        self._whitening: Floats | None = None
        self._window: Floats | None = None
        self._silent: Bools | bool = False
        self._worth_s = 0.0

    def push(self, block: Floats, *, trusted: bool = True) -> Floats | None:
        """The matrix by which to multiply these (samples, electrodes), or None if all is well."""
        window = block if self._window is None else np.vstack([self._window, block])
        window = self._window = window[-max(self._size, len(block)) :]
        if len(window) < self._size or not len(block):
            return None
        covariance = window.T @ window / len(window)
        silent, covariance = covariance.diagonal() < _SILENT, _loaded(covariance)
        # Beside an electrode that has been flat from the start, any EEG would be a burst.
        if self._whitening is None or (self._silent & ~silent).any():
            self._whitening = np.diag(covariance.diagonal() ** -0.5)
            self._silent, self._worth_s = silent, 0.0
        powers, directions = np.linalg.eigh(self._whitening.T @ covariance @ self._whitening)
        whitening, taming = self._whitening @ directions, None
        if self._worth_s >= _READY_AFTER_S:
            if powers[-1] > _limit(len(powers)):
                taming = _taming(whitening, powers)
            powers = np.clip(powers, 1 / _MOST_CHANGE, _MOST_CHANGE)
        if trusted:  # a geometric mean, which forgets a loud spell as soon as a quiet one
            seconds = len(block) / self._rate_hz
            self._worth_s = min(self._worth_s + seconds, _MEMORY_S)
            self._whitening = whitening * powers ** (-min(seconds / self._worth_s, 1.0) / 2)
        return taming


def tame(pieces: Sequence[Floats], rate_hz: float) -> list[tuple[Floats, Floats]]:
    """For fitting: each piece's tamed (samples, electrodes), and the share left of each sample.

    It looks ahead, so a burst at the very start is tamed too.
    """
    hops = [np.array_split(p, max(round(2 * len(p) / _WINDOW_S / rate_hz), 1)) for p in pieces]
    windows = (np.vstack(own[max(at - 1, 0) : at + 2]) for own in hops for at in range(len(own)))
    covariances = _loaded(np.array([window.T @ window / len(window) for window in windows]))
    loudness = np.trace(covariances, axis1=1, axis2=2)
    usual = covariances[loudness <= np.median(loudness)].mean(axis=0)
    for _ in range(_ROUNDS):
        whitening = np.linalg.inv(np.linalg.cholesky(usual)).T
        powers, directions = np.linalg.eigh(whitening.T @ covariances @ whitening)
        tamings = _taming(whitening @ directions, powers)
        usual = np.mean(tamings.mT @ covariances @ tamings, axis=0)
    found = []
    for own, its in zip(hops, np.split(tamings, np.cumsum([*map(len, hops)])[:-1]), strict=True):
        tamed = np.vstack([hop @ taming for hop, taming in zip(own, its, strict=True)])
        found.append((tamed, np.repeat(np.einsum("hii->h", its) / len(usual), [*map(len, own)])))
    return found


def _limit(electrodes: int) -> float:
    """The loudest of many directions is loud by chance, up to Marchenko and Pastur's edge."""
    return float(_TIMES_CHANCE * (1 + np.sqrt(electrodes / _WINDOW_WORTH)) ** 2)


def _taming(whitening: Floats, powers: Floats) -> Floats:
    """It sets in gradually, and is complete at twice the limit."""
    share = np.clip(np.log2(np.maximum(powers, 1) / _limit(powers.shape[-1])), 0, 1)
    scales = np.maximum(powers, 1) ** (-share / 2)
    return np.asarray(whitening * scales[..., None, :] @ np.linalg.inv(whitening))


def _loaded(covariance: Floats) -> Floats:
    """Invertible even when electrodes are bridged, flat or referenced to their mean."""
    count = covariance.shape[-1]
    floor = _LOADING * np.trace(covariance, axis1=-2, axis2=-1) / count + 1e-20
    return np.asarray(covariance + floor[..., None, None] * np.eye(count))
