"""Finds two leads that have changed places. Each looks good, but its neighbours are the other's."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.filters import CausalFilter, butterworth

_FEWEST = 5
_STRETCH_S, _STRETCHES = 10.0, 3
# With these, 30 real runs showed no false pair, and C3 with C4 was found in 29 once exchanged.
_BETTER = 4.0  # how many times smaller the misfit must become
_LEAST_GAIN = 0.05  # mean square, in Fisher's z


class UsualScalp(NamedTuple):
    channels: tuple[str, ...]
    covariance: Floats
    band_hz: tuple[float, float]


class WiringCheck:
    def __init__(self, usual: UsualScalp, rows: Sequence[int], rate_hz: float) -> None:
        """`rows` says where the usual channels are among the headset's."""
        self.swapped: tuple[str, ...] = ()
        self._usual, self._rows, self._length = usual, list(rows), round(_STRETCH_S * rate_hz)
        self._band = butterworth(
            2, usual.band_hz[0], min(usual.band_hz[1], 0.45 * rate_hz), rate_hz
        )
        self._blocks: list[Floats] = []
        self._count = 0
        self._found: list[tuple[str, ...]] = []

    def push(self, block_uv: Floats) -> None:
        self._blocks.append(block_uv[self._rows])
        self._count += block_uv.shape[1]
        if self._count >= self._length:
            stretch, self._blocks, self._count = np.hstack(self._blocks), [], 0
            now = np.cov(CausalFilter(self._band).push(np.nan_to_num(stretch - stretch[:, :1])))
            pair = swapped_pair(self._usual.covariance, now)
            self._found = [*self._found, tuple(self._usual.channels[i] for i in pair)][-_STRETCHES:]
            if self._found.count(self._found[-1]) == _STRETCHES:
                self.swapped = self._found[-1]


def swapped_pair(usual: Floats, now: Floats) -> tuple[int, ...]:
    """The two rows whose exchange makes `now` much more like `usual`. Empty if there are none."""
    count = len(usual)
    if count < _FEWEST or min(np.diag(usual).min(), np.diag(now).min()) <= 0:
        return ()
    before, today = _likeness(usual), _likeness(now)
    # misfit[i, j]: of today's row i against the usual row j, over all columns but i and j.
    others = 1 - np.eye(count)
    weights = others[:, None] * others[None] / (count - 2)
    crossed = (weights * (today[:, None] - before[None]) ** 2).sum(axis=2)
    straight = (weights * ((today - before) ** 2)[:, None]).sum(axis=2)
    crossed, straight = (crossed + crossed.T) / 2, (straight + straight.T) / 2
    gain = np.where(straight > _BETTER * crossed, straight - crossed, 0.0)
    best = np.unravel_index(gain.argmax(), gain.shape)
    return tuple(sorted(map(int, best))) if gain.max() > _LEAST_GAIN else ()


def _likeness(covariance: Floats) -> Floats:
    """Correlations as Fisher's z, less their mean, which goes with the day's reference."""
    sizes = np.sqrt(np.diag(covariance))
    z = np.arctanh(np.clip(covariance / np.outer(sizes, sizes), -0.995, 0.995))
    return np.asarray(z - z[~np.eye(len(z), dtype=bool)].mean())
