"""Wolpaw and McFarland (2004): each axis is a weighted sum of mu and beta on both sides."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.methods.rhythms.frontend import ar_amplitudes, large_laplacian, nearest
from neuromouse.methods.rhythms.wadsworth import (
    PastTrials,
    Signals,
    System,
    WadsworthCandidate,
    WadsworthDecoder,
)

MU_HZ, BETA_HZ = (8.0, 12.0), (18.0, 26.0)

_FIRMNESS = 0.15
"""The starting weights count for as much as about three trials."""


class TwoDimensions(System):
    """After each trial the weights are those with the least mean squared error so far.

    The paper counted every past trial alike. Here old ones fade, so that the user can change.
    """

    segment_s = 0.4

    def __init__(self, scalp: Sequence[str]) -> None:
        self.mixing = large_laplacian(scalp, [nearest("C3", scalp), nearest("C4", scalp)])

    def spectra(self, segments: Floats) -> Floats:
        return ar_amplitudes(segments, (MU_HZ, BETA_HZ))

    def starting_weights(self) -> Floats:
        """Right is R − L and up is R + L. The paper has no third signal: ours is a fall of L."""
        by_side = np.array([[-1.0, 1.0], [-1.0, -1.0], [-1.0, 0.0]])
        return np.repeat(by_side[:, :, None], 2, axis=2)

    def fit(self, signals: Signals, signal: int, history: PastTrials) -> None:
        starting = signals.starting[signal]
        signals.weights[signal] = history.regress(list(range(len(starting))), starting, _FIRMNESS)


class TwoDimensionsCandidate(WadsworthCandidate):
    system_type = TwoDimensions


class TwoDimensionsDecoder(WadsworthDecoder):
    system_type = TwoDimensions
    hop_s = 0.05
