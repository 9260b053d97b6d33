"""The Wadsworth systems: band amplitudes, weighted into control signals that adapt.

The intercept is kept as a centre for each amplitude, so that it survives a change of weights.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from neuromouse.arrays import Arrays, Floats, Ints
from neuromouse.decoding.decoder import Goal, Model
from neuromouse.methods.rhythms.coached import (
    CoachedDecoder,
    adapt_commands,
    command_scores,
    fit_commands,
    goal_of,
)
from neuromouse.methods.rhythms.decoder import Decoded
from neuromouse.methods.rhythms.frontend import RATE_HZ
from neuromouse.methods.rhythms.training import HOP_S, Training, cut_windows

X, Y, SELECT = range(3)

_KEPT_TRIALS = 240
_HALF_LIFE_TRIALS = 50
_FEWEST_TRIALS = 4
_TRIALS_PER_TARGET = 3
_RECENT_TRIALS = 32
_RECENT_SELECTIONS = 12
_USUAL_CHANGE = 0.25
"""The share by which an effort changes an amplitude. It sizes the starting weights."""

_SEGMENTS = 4
"""The newest segment steers. Commands are judged on this many, HOP_S apart."""
_HOP = round(HOP_S * RATE_HZ)
_FEWEST_READINGS = 3
_REACH_LIMITS = (0.5, 1.5)
"""A weak way is made faster, but not so much that noise would run off with the pointer."""


class PastTrials(NamedTuple):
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

    def history(self, signal: int) -> PastTrials | None:
        """None until there are trials enough, with different goals, to learn anything from."""
        asked = self._arrays["trials.asked"][:, signal]
        targets = self._arrays["trials.goals"][asked]
        if len(targets) < _FEWEST_TRIALS or not np.ptp(targets[:, signal]):
            return None
        importance = 0.5 ** (np.arange(len(targets))[::-1] / _HALF_LIFE_TRIALS)
        amplitudes = self._arrays["trials.amplitudes"][asked]
        return PastTrials(amplitudes, targets[:, signal], targets, importance)

    def balance(self, signal: int, history: PastTrials, calibrating: bool = False) -> None:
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


def _recent(history: PastTrials, signal: int) -> list[int]:
    """The last three trials for each target, or for selection the last twelve (McFarland 2008)."""
    newest_first = range(len(history.goals) - 1, -1, -1)
    if signal == SELECT:
        return list(newest_first[:_RECENT_SELECTIONS])
    by_target: dict[tuple[float, ...], list[int]] = {}
    for trial in newest_first[:_RECENT_TRIALS]:
        by_target.setdefault(tuple(history.targets[trial]), []).append(trial)
    return [trial for trials in by_target.values() for trial in trials[:_TRIALS_PER_TARGET]]


class System(ABC):
    """One paper's choice of amplitudes, and its way of weighting them."""

    segment_s: ClassVar[float]

    @abstractmethod
    def __init__(self, scalp: Sequence[str]) -> None:
        self.mixing: Floats
        """(derivations, scalp)."""

    @abstractmethod
    def spectra(self, segments: Floats) -> Floats:
        """(..., samples) to (..., bands)."""

    @abstractmethod
    def starting_weights(self) -> Floats:
        """(3, derivations, bands), for x, y and select."""

    @abstractmethod
    def fit(self, signals: Signals, signal: int, history: PastTrials) -> None:
        """Set one signal's weights from all its trials."""

    def adapt(self, signals: Signals, signal: int, history: PastTrials) -> None:
        """Update them after the newest trial."""
        self.fit(signals, signal, history)

    def used_for_commands(self, signals: Signals, arrays: Arrays) -> Floats:
        return np.ones(signals.weights.shape[1])

    def amplitudes(self, samples: Floats, ends: Ints) -> Floats:
        """(ends, features), of the segments of (scalp, n) samples that stop just before `ends`."""
        segments = cut_windows(self.mixing @ samples, ends, self.segment_s)
        return self.spectra(np.ascontiguousarray(segments)).reshape(len(ends), -1)


class WadsworthCandidate:
    system_type: ClassVar[type[System]]

    def __init__(self, training: Training) -> None:
        self.training = training
        self.system = self.system_type(training.front.scalp)
        self.segments: list[Floats] = []
        self.windows: list[Floats] = []
        for ends in training.ends:
            first = max(ends[0] - round(self.system.segment_s * RATE_HZ) - 3 * _HOP, 0)
            all_ends = np.arange(ends[0] - (_SEGMENTS - 1) * _HOP, ends[-1] + 1, _HOP)
            segments = self.system.amplitudes(
                training.signal[:, first : ends[-1]], all_ends - first
            )
            windows = np.lib.stride_tricks.sliding_window_view(segments, _SEGMENTS, axis=0)
            self.segments.append(segments[1:])  # the first is too close to the cue
            self.windows.append(windows.mean(axis=-1))

    def fit(self, trials: Ints) -> Arrays:
        """With trials of rest alone, this gives the paper's starting weights."""
        labels, classes = self.training.labels, self.training.classes[trials].tolist()
        arrays = fit_commands([self.windows[trial] for trial in trials], classes, len(labels))
        resting = np.vstack([self.segments[t] for t in trials if self.training.classes[t] == 0])
        starting = self.system.starting_weights().reshape(3, -1)
        signals = Signals.begin(arrays, resting.mean(axis=0), starting)
        for trial, label in zip(trials, classes, strict=True):
            signals.remember(self.segments[trial].mean(axis=0), goal_of(labels[label], labels))
        for signal in range(3):
            if history := signals.history(signal):
                self.system.fit(signals, signal, history)
                signals.balance(signal, history, calibrating=True)
        self.finish(arrays, trials)
        arrays["commands.used"] = self.system.used_for_commands(signals, arrays)
        return arrays

    def finish(self, arrays: Arrays, trials: Ints) -> None:
        """Add whatever else this system fits."""

    def scores(self, weights: Arrays, trial: int) -> Floats:
        return command_scores(weights, self.windows[trial])


class WadsworthDecoder(CoachedDecoder):
    """A reading's features are the newest segment's amplitudes, and then the whole window's."""

    system_type: ClassVar[type[System]]

    def __init__(self, model: Model, rate_hz: float) -> None:
        super().__init__(model, rate_hz)
        self.system = self.system_type(self.front.scalp)
        self.signals = Signals(self.weights)
        self.window_s = self.system.segment_s + (_SEGMENTS - 1) * HOP_S

    def read(self, window: Floats, trusted: bool) -> Decoded:
        segments = self.system.amplitudes(window, window.shape[1] - _HOP * np.arange(_SEGMENTS))
        logs = np.log(segments.mean(axis=0) + 1e-6)
        newest, whole = np.exp(self.recentred(logs, trusted) - logs) * [
            segments[0],
            segments.mean(0),
        ]
        self.steer(newest)
        scores = command_scores(self.weights, whole[None])[0]
        return Decoded(scores, features=np.append(newest, whole))

    def typical(self) -> Floats:
        return self.weights["commands.means"]

    def score(self, vector: Floats) -> Floats:
        return np.asarray(command_scores(self.weights, np.exp(vector)[None])[0])

    def steer(self, amplitudes: Floats) -> None:
        self.drive = self.signals.of(amplitudes)

    def desktop_drive(self) -> Floats:
        """The papers' zero lies between the targets. Ours is rest, which is nearer one of them."""
        typical = self.signals.of(np.exp(self.weights["commands.means"])[:, None])
        drive, typical = self.drive - typical[0], typical - typical[0]
        reach = (typical * np.sign(drive)).max(axis=0)
        return np.asarray(drive / np.clip(reach, *_REACH_LIMITS))

    def learn_trial(self, features: Sequence[Floats], goal: Goal, label: str | None) -> None:
        if len(features) < _FEWEST_READINGS:
            return
        segments, windows = np.split(np.array(features), 2, axis=1)
        for signal in self.signals.remember(segments.mean(axis=0), goal):
            if history := self.signals.history(signal):
                self.system.adapt(self.signals, signal, history)
                self.signals.balance(signal, history)
        if label is not None:
            adapt_commands(self.weights, windows, self.model.labels.index(label))
        self.weights["commands.used"] = self.system.used_for_commands(self.signals, self.weights)
        self.baseline.use(self.typical())

    def judge(self, features: Floats) -> Floats:
        return self.calibrated(
            command_scores(self.weights, features[None, len(features) // 2 :])[0]
        )
