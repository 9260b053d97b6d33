"""The Wadsworth control signals: gain × (weighted amplitudes − intercept), for x, y and select.

The intercept is kept as a centre for each amplitude, so that it survives a change of weights.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Arrays, Floats
from neuromouse.decoders.coaching import Goal

X, Y, SELECT = range(3)

_KEPT_TRIALS = 240
_HALF_LIFE_TRIALS = 50
_FEWEST_TRIALS = 4
_TRIALS_PER_TARGET = 3
_RECENT_TRIALS = 32
_RECENT_SELECTIONS = 12
_USUAL_CHANGE = 0.25
"""The share by which an effort changes an amplitude. It sizes the starting weights."""


class History(NamedTuple):
    """The trials that asked something of one signal, oldest first."""

    amplitudes: Floats
    """(trials, features): each trial's mean, as a share of the resting amplitude."""
    goals: Floats
    targets: Floats
    """(trials, 3): what tells one target from another."""
    importance: Floats
    """1 for the newest trial, and fading with age."""

    def centred(self) -> tuple[Floats, Floats]:
        return (
            self.amplitudes - np.average(self.amplitudes, axis=0, weights=self.importance),
            self.goals - np.average(self.goals, weights=self.importance),
        )

    def regress(self, columns: list[int], prior: Floats, firmness: float) -> Floats:
        """Weights for these columns with the least mean squared error, drawn towards `prior`."""
        amplitudes, goals = self.centred()
        weighted = amplitudes[:, columns].T * self.importance
        weights = np.zeros(amplitudes.shape[1])
        weights[columns] = np.linalg.solve(
            weighted @ amplitudes[:, columns] + firmness * np.eye(len(columns)),
            weighted @ goals + firmness * prior[columns],
        )
        return weights


class Signals:
    """A view of a model's arrays: whatever changes here is stored with them."""

    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays

    @classmethod
    def begin(cls, arrays: Arrays, resting: Floats, weights: Floats) -> Signals:
        """Starts with these (3, features) weights, and reads zero at the resting amplitudes."""
        weights = weights / (_USUAL_CHANGE * np.abs(weights).sum(axis=1, keepdims=True) + 1e-12)
        arrays |= {
            "signals.resting": resting + 1e-6,
            "signals.starting": weights,
            "signals.weights": weights.copy(),
            "signals.centres": np.ones(weights.shape),
            "signals.gains": np.ones(3),
            "signals.counts": np.zeros(3, dtype=int),
            "trials.amplitudes": np.zeros((0, len(resting))),
            "trials.goals": np.zeros((0, 3)),
            "trials.asked": np.zeros((0, 3), dtype=bool),
        }
        return cls(arrays)

    @property
    def weights(self) -> Floats:
        return self._arrays["signals.weights"]

    @property
    def starting(self) -> Floats:
        return self._arrays["signals.starting"]

    def count(self, signal: int) -> int:
        """How many trials have ever asked for this signal."""
        return int(self._arrays["signals.counts"][signal])

    def offsets(self, amplitudes: Floats) -> Floats:
        """(3, features): how far each amplitude is from each signal's centre."""
        relative = amplitudes / self._arrays["signals.resting"]
        return np.asarray(relative - self._arrays["signals.centres"])

    def of(self, amplitudes: Floats) -> Floats:
        gains = self._arrays["signals.gains"]
        return np.asarray(gains * np.vecdot(self.weights, self.offsets(amplitudes)))

    def remember(self, amplitudes: Floats, goal: Goal) -> list[int]:
        """Adds a trial, and names the signals that it asked for."""
        asked = np.array([value is not None for value in goal])
        if asked.any():
            row = {
                "trials.amplitudes": amplitudes / self._arrays["signals.resting"],
                "trials.goals": np.array([value or 0.0 for value in goal]),
                "trials.asked": asked,
            }
            for name, value in row.items():
                self._arrays[name] = np.vstack([self._arrays[name], value])[-_KEPT_TRIALS:]
            self._arrays["signals.counts"] += asked
        return np.flatnonzero(asked).tolist()

    def history(self, signal: int) -> History | None:
        """None until there are trials enough, with different goals, to learn anything from."""
        asked = self._arrays["trials.asked"][:, signal]
        targets = self._arrays["trials.goals"][asked]
        if len(targets) < _FEWEST_TRIALS or not np.ptp(targets[:, signal]):
            return None
        importance = 0.5 ** (np.arange(len(targets))[::-1] / _HALF_LIFE_TRIALS)
        amplitudes = self._arrays["trials.amplitudes"][asked]
        return History(amplitudes, targets[:, signal], targets, importance)

    def balance(self, signal: int, history: History, calibrating: bool = False) -> None:
        """Sets the intercept so that no target is favoured, and the gain so that effort is 1."""
        amplitudes, goals = history.centred()
        weighted_goals = goals * history.importance
        pattern = weighted_goals @ amplitudes / (weighted_goals @ goals)
        recent = list(range(len(goals))) if calibrating else _recent(history, signal)
        # The plain mean leans wherever the goals do, and a good user selects more than they reject.
        leaning = pattern * history.goals[recent].mean()
        self._arrays["signals.centres"][signal] = history.amplitudes[recent].mean(axis=0) - leaning
        spread = history.importance @ (amplitudes @ self.weights[signal]) ** 2
        self._arrays["signals.gains"][signal] = np.sqrt(weighted_goals @ goals / (spread + 1e-9))


def _recent(history: History, signal: int) -> list[int]:
    """The last three trials for each target, or for selection the last twelve (McFarland 2008)."""
    newest_first = range(len(history.goals) - 1, -1, -1)
    if signal == SELECT:
        return list(newest_first[:_RECENT_SELECTIONS])
    by_target: dict[tuple[float, ...], list[int]] = {}
    for trial in newest_first[:_RECENT_TRIALS]:
        by_target.setdefault(tuple(history.targets[trial]), []).append(trial)
    return [trial for trials in by_target.values() for trial in trials[:_TRIALS_PER_TARGET]]
