"""Causal filters whose output does not depend on how the samples are cut into blocks."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats

_ANTI_ALIAS_SHARE = 0.42
"""Of the new rate: where the low-pass sits that comes before a reduction."""


def butterworth(order: int, low_hz: float | None, high_hz: float | None, rate_hz: float) -> Floats:
    """Second-order sections that pass `low_hz` to `high_hz`. None leaves that side open."""
    from scipy.signal import butter

    edges = [edge for edge in (low_hz, high_hz) if edge is not None]
    if len(edges) == 2:
        return np.asarray(butter(order, edges, "bandpass", fs=rate_hz, output="sos"))
    kind = "lowpass" if low_hz is None else "highpass"
    return np.asarray(butter(order, edges[0], kind, fs=rate_hz, output="sos"))


class CausalFilter:
    """Filters the rows of successive blocks, as if the first sample had always been there."""

    def __init__(self, sections: Floats) -> None:
        from scipy.signal import sosfilt, sosfilt_zi

        self._sections, self._run = sections, sosfilt
        self._settled = sosfilt_zi(sections)[:, None, :]
        self._state: Floats | None = None

    def push(self, block: Floats) -> Floats:
        if not block.shape[1]:
            return block
        if self._state is None:  # an electrode's offset can be a thousand times its EEG
            self._state = self._settled * block[None, :, :1]
        filtered, self._state = self._run(self._sections, block, zi=self._state)
        return np.asarray(filtered)

    def restart(self) -> None:
        self._state = None


class Resampler:
    """Changes the rate by any ratio, by cubic interpolation two samples behind the newest."""

    def __init__(self, from_hz: float, to_hz: float, *, anti_alias: bool = True) -> None:
        self._step = from_hz / to_hz
        cutoff_hz = _ANTI_ALIAS_SHARE * to_hz
        self._anti_alias = (
            CausalFilter(butterworth(6, None, cutoff_hz, from_hz))
            if anti_alias and from_hz > to_hz
            else None
        )
        self._tail: Floats | None = None
        self._taken = self._given = 0

    def push(self, block: Floats) -> Floats:
        if self._step == 1 or not block.shape[1]:
            return block
        if self._anti_alias:
            block = self._anti_alias.push(block)
        tail = np.repeat(block[:, :1], 3, axis=1) if self._tail is None else self._tail
        samples = np.hstack([tail, block])
        taken = self._taken + block.shape[1]
        places = np.arange(self._given, int(taken / self._step) + 2) * self._step
        places = places[places < taken]
        whole = places.astype(int)
        at, x = whole - self._taken, places - whole
        self._tail, self._taken, self._given = samples[:, -3:], taken, self._given + len(places)
        shares = (
            -x * (x - 1) * (x - 2) / 6,
            (x + 1) * (x - 1) * (x - 2) / 2,
            -(x + 1) * x * (x - 2) / 2,
            (x + 1) * x * (x - 1) / 6,
        )
        return np.asarray(sum(samples.take(at + i, axis=1) * s for i, s in enumerate(shares)))

    def restart(self) -> None:
        self._tail = None
        self._taken = self._given = 0
        if self._anti_alias:
            self._anti_alias.restart()
