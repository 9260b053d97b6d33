"""McFarland and others (2008): two signals move, and a third selects."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Arrays, Floats, Ints
from neuromouse.methods.rhythms.frontend import ar_amplitudes, large_laplacian, nearest
from neuromouse.methods.rhythms.wadsworth import (
    SELECT,
    PastTrials,
    Signals,
    System,
    WadsworthCandidate,
    WadsworthDecoder,
    X,
    Y,
)

THRESHOLD_P = 0.01
_ROWS_PER_FEATURE = 5

SITES = tuple(row + column for row in ("FC", "C", "CP") for column in "31z24")
CENTRES_HZ = (9, 12, 15, 18, 21, 24, 27, 30)

_BANDS_HZ = tuple((centre - 1.5, centre + 1.5) for centre in CENTRES_HZ)
_LMS_STEP = 0.06
_RECHOOSE_EVERY_TRIALS = {X: 48, Y: 48, SELECT: 16}
"""On few trials a spurious feature can win. But where a grasp shows differs from person to
person, so that signal's starting features are not worth guarding."""
_FIRMNESS = 0.02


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


class MoveAndSelect(System):
    """Stepwise regression picks the features now and then; LMS moves their weights every trial."""

    segment_s = 0.4

    def __init__(self, scalp: Sequence[str]) -> None:
        self._scalp = scalp
        self._centres = sorted({nearest(site, scalp) for site in SITES})
        self.mixing = large_laplacian(scalp, self._centres)

    def spectra(self, segments: Floats) -> Floats:
        return ar_amplitudes(segments, _BANDS_HZ)

    def starting_weights(self) -> Floats:
        """Mu at C3 and C4, as most of the paper's users had. Its best selected with FC1 too."""
        weights = np.zeros((3, len(self._centres), len(CENTRES_HZ)))
        is_mu = np.array(CENTRES_HZ) <= 12
        for signal, site, weight in (
            (X, "C3", -1),
            (X, "C4", 1),
            (Y, "C3", -1),
            (Y, "C4", -1),
            (SELECT, "C3", -1),
            (SELECT, "FC1", -1),
        ):
            weights[signal, self._centres.index(nearest(site, self._scalp)), is_mu] += weight
        return weights

    def fit(self, signals: Signals, signal: int, history: PastTrials) -> None:
        """Where no feature is significant, the present ones stay."""
        recent = history.importance > 0.2
        if chosen := stepwise(history.amplitudes[recent], history.goals[recent]):
            nothing = np.zeros(history.amplitudes.shape[1])
            signals.weights[signal] = history.regress(chosen, nothing, _FIRMNESS)

    def adapt(self, signals: Signals, signal: int, history: PastTrials) -> None:
        """Widrow and Hoff's rule, with the step scaled to the features' usual size."""
        weights = signals.weights[signal]
        amplitudes, goals = history.centred()
        inputs = amplitudes * (weights != 0)
        energies = (inputs**2).sum(axis=1)
        error = goals[-1] - weights @ inputs[-1]
        weights += _LMS_STEP * error * inputs[-1] / (max(energies.mean(), energies[-1] / 4) + 1e-9)
        if signals.count(signal) % _RECHOOSE_EVERY_TRIALS[signal] == 0:
            self.fit(signals, signal, history)

    def used_for_commands(self, signals: Signals, arrays: Arrays) -> Floats:
        ever_weighted = np.vstack([signals.weights, signals.starting]).any(axis=0)
        return np.asarray(ever_weighted | arrays["commands.effort"], float)


class MoveAndSelectCandidate(WadsworthCandidate):
    system_type = MoveAndSelect

    def finish(self, arrays: Arrays, trials: Ints) -> None:
        """What tells left from right need not tell either from rest, so that is chosen too."""
        amplitudes = np.log([self.segments[trial].mean(axis=0) + 1e-6 for trial in trials])
        chosen = stepwise(amplitudes, np.sign(self.training.classes[trials]).astype(float))
        arrays["commands.effort"] = np.isin(np.arange(amplitudes.shape[1]), chosen)


class MoveAndSelectDecoder(WadsworthDecoder):
    system_type = MoveAndSelect
    hop_s = 0.05
