"""Cleans the EEG, and whitens it by a vector autoregressive model of everything but the response.

What is left of a sample, once its predecessors on all electrodes have predicted it, is independent
of the others. That is why log-likelihoods of successive blocks can simply be added.
"""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from neuromouse.arrays import Bools, Floats
from neuromouse.eeg.artifacts import mains_notches
from neuromouse.eeg.filters import CausalFilter, Resampler, butterworth
from neuromouse.methods.beacons.locked.responses import RATE_HZ

# Each was the best of a few values on the public recordings, and none of them matters much.
ORDER = 12  # samples
_LOADING = 0.01
_HIGH_PASS_HZ = 7.0


class Cleaner:
    """From (electrodes, n) at any rate to (m, electrodes) at RATE_HZ, with each sample's time."""

    def __init__(self, rate_hz: float) -> None:
        sections = np.vstack([butterworth(2, _HIGH_PASS_HZ, None, rate_hz), mains_notches(rate_hz)])
        self._filter, self._resampler = CausalFilter(sections), Resampler(rate_hz, RATE_HZ)
        self._rate_hz = rate_hz
        self._delay_s = 0.0 if rate_hz == RATE_HZ else 2 / rate_hz  # the resampler's
        self._taken = self._given = 0

    def push(self, block_uv: Floats, start_s: float) -> tuple[Floats, Floats]:
        cleaned = self._resampler.push(self._filter.push(block_uv)).T
        offsets_s = (self._given + np.arange(len(cleaned))) / RATE_HZ - self._taken / self._rate_hz
        self._taken, self._given = self._taken + block_uv.shape[1], self._given + len(cleaned)
        return cleaned, start_s + offsets_s - self._delay_s

    def restart(self) -> None:
        self._filter.restart()
        self._resampler.restart()
        self._taken = self._given = 0


def with_past(samples: Floats, stride: int = 1) -> Floats:
    """From (..., n, electrodes) to a row for each sample that has ORDER before it, oldest first."""
    windows = sliding_window_view(samples, stride * ORDER + 1, axis=-2)[..., ::stride]
    return np.asarray(windows.swapaxes(-1, -2).reshape(*windows.shape[:-2], -1))


def whitener(covariance: Floats, usable: Bools) -> Floats:
    """From rows `with_past` to unit noise, one column for each usable electrode."""
    from scipy.linalg import solve_triangular

    kept = np.tile(usable, ORDER + 1)
    own = covariance[np.ix_(kept, kept)]
    power = np.diag(own)
    factor = np.linalg.cholesky(own + np.diag(_LOADING * power + 1e-9 * power.mean() + 1e-30))
    newest = np.eye(len(own))[:, -usable.sum() :]
    columns = solve_triangular(factor, newest, lower=True, trans="T", check_finite=False)
    whitening = np.zeros((len(covariance), usable.sum()))
    # Loading leaves the noise under 1, and it must be 1 for likelihoods to be true.
    whitening[kept] = columns / np.sqrt(np.mean(np.sum(columns * (own @ columns), axis=0)) + 1e-30)
    return whitening


def level_of(whitened: Floats) -> float:
    """The power of the median electrode: one that turns noisy must not pass for more gain."""
    return max(float(np.median(np.mean(whitened**2, axis=0))), 1e-12)
