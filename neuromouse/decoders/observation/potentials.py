"""Slow potentials, and the lagged features on which velocity is regressed."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.eeg.filters import CausalFilter, Resampler, butterworth

# The paper's parameters.
RATE_HZ = 100.0
LAGS = 12
_CUTOFF_HZ = 1.0
_ORDER = 4

BASELINE_S = 6.0


class SlowPotentials:
    """Low-passed microvolts at RATE_HZ, less a baseline that follows each electrode's offset."""

    def __init__(self, rate_hz: float) -> None:
        self._low_pass = CausalFilter(butterworth(_ORDER, None, _CUTOFF_HZ, rate_hz))
        self._resampler = Resampler(rate_hz, RATE_HZ, anti_alias=False)
        self._sums: Floats | None = None

    def push(self, block_uv: Floats, trusted: bool = True) -> Floats:
        from scipy.signal import lfilter

        slow = self._resampler.push(self._low_pass.push(block_uv))
        if not slow.shape[1]:
            return slow
        if self._sums is not None and not trusted:
            return np.asarray(slow - self._sums[:-1] / self._sums[-1])
        # A fading sum over a fading count: a plain mean at first, so there is no start-up swing.
        kept = np.exp(-1 / (BASELINE_S * RATE_HZ))
        counted = np.vstack([slow, np.ones(slow.shape[1])])
        state = np.zeros((len(counted), 1)) if self._sums is None else self._sums
        sums, self._sums = lfilter([1.0], [1.0, -kept], counted, zi=state)
        return np.asarray(slow - sums[:-1] / sums[-1])

    def restart(self) -> None:
        self._low_pass.restart()
        self._resampler.restart()
        self._sums = None


def lagged(slow: Floats, newest: Ints) -> Floats:
    """(moments, 1 + LAGS, channels): the level at each `newest` sample, then its past changes.

    The paper has the changes alone. The level lets a velocity be held, as Zoom needs.
    """
    history = slow.T[newest[:, None] - np.arange(LAGS + 1)]
    return np.concatenate([history[:, :1], history[:, :-1] - history[:, 1:]], axis=1)
