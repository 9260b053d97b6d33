"""The three Wadsworth systems share one shape: band amplitudes, weighted into control signals."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from neuromouse.arrays import Arrays, Floats, Ints
from neuromouse.decoders.base import Model
from neuromouse.decoders.coaching import Goal
from neuromouse.decoders.rhythms.coached import CoachedDecoder, goal_of
from neuromouse.decoders.rhythms.commands import adapt_commands, command_scores, fit_commands
from neuromouse.decoders.rhythms.decoder import Evidence
from neuromouse.decoders.rhythms.frontend import RATE_HZ
from neuromouse.decoders.rhythms.signals import History, Signals
from neuromouse.decoders.rhythms.training import HOP_S, Training, cut_windows

_SEGMENTS = 4
"""The newest segment steers. Commands are judged on this many, HOP_S apart."""
_HOP = round(HOP_S * RATE_HZ)
_FEWEST_READINGS = 3
_REACH_LIMITS = (0.5, 1.5)
"""A weak way is made faster, but not so much that noise would run off with the pointer."""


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
    def fit(self, signals: Signals, signal: int, history: History) -> None:
        """Set one signal's weights from all its trials."""

    def adapt(self, signals: Signals, signal: int, history: History) -> None:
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

    def read(self, window: Floats, trusted: bool) -> Evidence:
        segments = self.system.amplitudes(window, window.shape[1] - _HOP * np.arange(_SEGMENTS))
        self.steer(segments[0])
        whole = segments.mean(axis=0)
        scores = command_scores(self.weights, whole[None])[0]
        return Evidence(scores, features=np.concatenate([segments[0], whole]))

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

    def judge(self, features: Floats) -> Floats:
        return self.calibrated(
            command_scores(self.weights, features[None, len(features) // 2 :])[0]
        )
