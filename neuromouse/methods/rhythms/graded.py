"""McFarland and others (1993): one mu amplitude, cut into five ranges, moves along one axis."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Arrays, Floats, Ints
from neuromouse.decoding.decoder import Goal, Model
from neuromouse.methods.rhythms.coached import goal_of
from neuromouse.methods.rhythms.frontend import fourier_amplitudes, large_laplacian, nearest
from neuromouse.methods.rhythms.wadsworth import (
    PastTrials,
    Signals,
    System,
    WadsworthCandidate,
    WadsworthDecoder,
    X,
    Y,
)

BINS_HZ = (9.0, 12.0)
SPEEDS = np.array([-1.0, -0.5, 0.0, 0.5, 1.0])
"""One for each range. Each range holds a fifth of the recent amplitudes."""

_UPDATE_S = 1 / 3
_KEPT_TRIALS = 14
"""Two minutes of them: the run after which the paper's operator set the ranges anew."""
_AMPLITUDES_PER_TRIAL = 16
"""The same for every trial, or those that a bias cut short would count the least."""
_KEPT_AMPLITUDES = _KEPT_TRIALS * _AMPLITUDES_PER_TRIAL


class Graded(System):
    """The paper's amplitude is at 9 Hz, across C3. Any other that does better takes its place."""

    segment_s = _UPDATE_S

    def __init__(self, scalp: Sequence[str]) -> None:
        rows = list(large_laplacian(scalp, [nearest(site, scalp) for site in ("C3", "C4", "Cz")]))
        for side in "34":
            front, back = (np.eye(len(scalp))[nearest(r + side, scalp)] for r in ("FC", "CP"))
            if (front != back).any():
                rows.append(front - back)
        self.mixing = np.array(rows)

    def spectra(self, segments: Floats) -> Floats:
        return fourier_amplitudes(segments, BINS_HZ)

    def starting_weights(self) -> Floats:
        """A large amplitude moves up, or left."""
        weights = np.zeros((3, len(self.mixing), len(BINS_HZ)))
        weights[:, 0, 0] = -1
        return weights

    def fit(self, signals: Signals, signal: int, history: PastTrials) -> None:
        amplitudes, goals = history.centred()
        spreads = np.sqrt(history.importance @ amplitudes**2) + 1e-9
        agreement = (history.importance * goals) @ amplitudes / spreads
        best = np.abs(agreement).argmax()
        signals.weights[signal] = 0
        signals.weights[signal, best] = np.copysign(1, agreement[best])


class GradedCandidate(WadsworthCandidate):
    system_type = Graded

    def finish(self, arrays: Arrays, trials: Ints) -> None:
        labels, classes = self.training.labels, self.training.classes
        for axis in (X, Y):
            pushing = [trial for trial in trials if goal_of(labels[classes[trial]], labels)[axis]]
            segments = np.vstack([self.segments[trial] for trial in pushing or trials])
            arrays[f"ranges.{axis}"] = segments[-_KEPT_AMPLITUDES:]


class GradedDecoder(WadsworthDecoder):
    system_type = Graded
    hop_s = _UPDATE_S / 3
    choice_of_axes = (Y, X)
    most_axes = 1

    def __init__(self, model: Model, rate_hz: float) -> None:
        super().__init__(model, rate_hz)
        self._axis = self.steered[0] if self.steered else Y
        self._due_s = 0.0
        self._set_ranges()

    def steer(self, amplitudes: Floats) -> None:
        self._due_s -= self.elapsed_s
        if self._due_s <= self.elapsed_s / 2:
            self._due_s = max(self._due_s, -_UPDATE_S / 2) + _UPDATE_S
            self.drive = self.signals.of(amplitudes)
            self.drive[self._axis] = SPEEDS[np.searchsorted(self._edges, self._signed(amplitudes))]

    def desktop_drive(self) -> Floats:
        """The same five steps as in the task."""
        return self.drive

    def learn_trial(self, features: Sequence[Floats], goal: Goal, label: str | None) -> None:
        super().learn_trial(features, goal, label)
        # With no goal and no label it was a trial of holding a height, which counts as well.
        if len(features) and (goal[self._axis] or (label is None and goal == Goal())):
            name = f"ranges.{self._axis}"
            spread = np.linspace(0, len(features) - 1, _AMPLITUDES_PER_TRIAL).round().astype(int)
            segments, _ = np.split(np.array(features)[spread], 2, axis=1)
            self.weights[name] = np.vstack([self.weights[name], segments])[-_KEPT_AMPLITUDES:]
        self._set_ranges()

    def _signed(self, amplitudes: Floats) -> Floats:
        return np.asarray(amplitudes @ self.signals.weights[self._axis])

    def _set_ranges(self) -> None:
        past = self._signed(self.weights[f"ranges.{self._axis}"])
        self._edges = np.quantile(past, np.arange(1, len(SPEEDS)) / len(SPEEDS))
