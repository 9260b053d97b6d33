"""Causal filters whose output does not depend on how the samples are cut into blocks."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats

_ANTI_ALIAS_SHARE = 0.42
"""Of the new rate: where the low-pass sits that comes before a reduction."""
_LONGEST_HOP = 128  # samples
_CUBIC = np.linalg.inv(np.vander([-1, 0, 1, 2], increasing=True))
"""From the powers of a place between the middle two of four samples, to each one's share."""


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
        self._settled = sosfilt_zi(sections).ravel()
        self._state: Floats | None = None
        """(rows, 2 for each section)."""
        self._steps: dict[int, Floats] = {}

    def push(self, block: Floats) -> Floats:
        count = block.shape[1]
        if not count:
            return block
        if self._state is None:  # an electrode's offset can be a thousand times its EEG
            self._state = self._settled * block[:, :1]
        if count > _LONGEST_HOP:
            filtered, self._state = self._through(block, self._state)
            return filtered
        # The filter is linear, so a hop is one product, which costs a tenth of a call to SciPy.
        if count not in self._steps:
            unit = np.eye(count + len(self._settled))
            self._steps[count] = np.hstack(self._through(unit[:, :count], unit[:, count:]))
        both = np.concatenate([block, self._state], axis=1) @ self._steps[count]
        self._state = both[:, count:]
        return both[:, :count]

    def restart(self) -> None:
        self._state = None

    def _through(self, block: Floats, state: Floats) -> tuple[Floats, Floats]:
        by_section = state.reshape(len(block), -1, 2).swapaxes(0, 1)
        filtered, after = self._run(self._sections, block, zi=by_section)
        return filtered, after.swapaxes(0, 1).reshape(len(block), -1)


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
        shares = (x[:, None] ** np.arange(4)) @ _CUBIC
        return np.asarray(np.vecdot(samples[:, at[:, None] + np.arange(4)], shares))

    def restart(self) -> None:
        self._tail = None
        self._taken = self._given = 0
        if self._anti_alias:
            self._anti_alias.restart()
