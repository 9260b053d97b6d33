"""Stepwise regression, as McFarland and others (2008) used it to choose features."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats

THRESHOLD_P = 0.01
_ROWS_PER_FEATURE = 5


def stepwise(features: Floats, wanted: Floats) -> list[int]:
    """Adds the most significant column, drops those no longer significant, and so on."""
    centred = np.column_stack([features, wanted])
    centred = centred - centred.mean(axis=0)
    chosen: list[int] = []
    tried: set[frozenset[int]] = set()
    while len(chosen) < max(len(wanted) // _ROWS_PER_FEATURE, 1) and frozenset(chosen) not in tried:
        tried.add(frozenset(chosen))
        p_values = _p_values_on_entry(centred, chosen)
        if p_values.min() >= THRESHOLD_P:
            break
        chosen.append(int(p_values.argmin()))
        for column in chosen[:-1]:
            others = [other for other in chosen if other != column]
            if _p_values_on_entry(centred, others)[column] > THRESHOLD_P:
                chosen = others
    return chosen


def _p_values_on_entry(centred: Floats, chosen: list[int]) -> Floats:
    """The partial F test of each feature, given the chosen ones. The last column is predicted."""
    from scipy.special import fdtrc

    basis, _ = np.linalg.qr(centred[:, chosen])
    left = centred - basis @ (basis.T @ centred)
    energy = (left**2).sum(axis=0)
    explained = (left[:, -1] @ left[:, :-1]) ** 2 / (energy[:-1] * energy[-1] + 1e-18)
    explained[chosen] = 0
    freedom = max(len(centred) - len(chosen) - 2, 1)
    return np.asarray(fdtrc(1, freedom, freedom * explained / np.maximum(1 - explained, 1e-12)))
