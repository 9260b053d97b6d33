"""Matches whitened EEG with every beacon's response, at every lag. Most of the time goes here."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from neuromouse.arrays import Floats
from neuromouse.methods.beacons.locked.noise import ORDER
from neuromouse.methods.beacons.locked.responses import FINE


def products(
    heard: Floats, templates: Floats, whitening: Floats, mixtures: Floats
) -> tuple[Floats, Floats]:
    """Of the whitened templates, with `heard` and with themselves: (beacons, phases, shifts)."""
    beacons, parts, _, electrodes = templates.shape
    spaced = np.zeros((FINE * ORDER + 1, electrodes, heard.shape[1]), np.float32)
    spaced[::FINE] = whitening.reshape(ORDER + 1, electrodes, -1)
    taps = spaced.reshape(-1, heard.shape[1])
    # With time first, each point's past is one piece of memory, and need not be copied.
    by_time = np.ascontiguousarray(templates.transpose(2, 3, 0, 1), np.float32)
    pasts = sliding_window_view(by_time.reshape(-1, beacons * parts), len(taps), axis=0)
    whitened = taps.T @ pasts[::electrodes].mT  # (points, columns, beacons x parts)
    points, mixing = len(whitened), mixtures.T.astype(np.float32)
    meets = _meetings(len(heard), points)
    shifted = (meets @ heard.astype(np.float32)).reshape(len(meets), -1)
    match = (shifted @ whitened.reshape(-1, beacons * parts)).reshape(-1, parts) @ mixing
    mixed = (whitened.reshape(-1, parts) @ mixing).reshape(points, heard.shape[1], -1)
    energy = meets.sum(axis=2) @ np.einsum("pck,pck->pk", mixed, mixed)
    both = np.array([match.ravel(), energy.ravel()], float).reshape(2, len(meets), beacons, -1)
    return both[0].transpose(1, 2, 0), both[1].transpose(1, 2, 0)


@lru_cache(maxsize=8)
def _meetings(samples: int, points: int) -> Floats:
    """(shifts, points, samples): 1 where a sample meets a template's point."""
    shifts = np.arange(points - FINE * (samples - 1))[:, None, None]
    met = shifts + FINE * np.arange(samples) == np.arange(points)[:, None]
    return np.asarray(met, np.float32)
