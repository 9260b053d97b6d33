"""What the papers' rhythm decoders do alike: steer, tell commands from rest, and learn in practice.

The papers had no use for this, as their cursors never stood still. A desktop pointer must.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from neuromouse.arrays import Arrays, Floats
from neuromouse.decoding.decoder import Goal, Model, Reading
from neuromouse.decoding.kind import full_axes
from neuromouse.events import REST
from neuromouse.methods.rhythms.decoder import RhythmDecoder
from neuromouse.methods.rhythms.directions import SELECT, command_directions

_SHRINKAGE = 0.1
_SLOWEST_STEP = 0.06
_SHARED_STEP = 0.08
"""A drift moves every command alike, so each trial moves those that it did not show as well."""
_SPREAD_STEP = 0.02
_SETTLED_TRIALS = 3

_FASTEST = 1.5


def fit_commands(trials: Sequence[Floats], classes: Sequence[int], class_count: int) -> Arrays:
    """From each trial's (windows, features) amplitudes. A command never seen starts as rest."""
    logs = [_log(trial) for trial in trials]
    counts = np.bincount(classes, minlength=class_count)
    sums = np.zeros((class_count, logs[0].shape[1]))
    np.add.at(sums, list(classes), [windows.mean(axis=0) for windows in logs])
    means = np.where(counts[:, None], sums / np.maximum(counts, 1)[:, None], sums[0] / counts[0])
    errors = np.vstack([w - means[label] for w, label in zip(logs, classes, strict=True)])
    return {
        "commands.means": means,
        "commands.counts": counts,
        "commands.covariance": errors.T @ errors / len(errors),
    }


def command_scores(arrays: Arrays, amplitudes: Floats) -> Floats:
    """(windows, labels) log-likelihoods, from the features that `commands.used` marks."""
    used = np.flatnonzero(arrays["commands.used"])
    covariance = arrays["commands.covariance"][np.ix_(used, used)]
    floor = _SHRINKAGE * np.trace(covariance) / len(used) + 1e-9
    means = arrays["commands.means"][:, used]
    filters = np.linalg.solve(covariance + floor * np.eye(len(used)), means.T)
    return np.asarray(_log(amplitudes[:, used]) @ filters - np.vecdot(means, filters.T) / 2)


def adapt_commands(arrays: Arrays, amplitudes: Floats, label: int) -> None:
    """Learn from one trial's (windows, features) amplitudes."""
    logs, means, counts = _log(amplitudes), arrays["commands.means"], arrays["commands.counts"]
    surprise = logs.mean(axis=0) - means[label]
    if counts[label] >= _SETTLED_TRIALS:
        errors = logs - means[label]
        covariance = arrays["commands.covariance"]
        covariance += _SPREAD_STEP * (errors.T @ errors / len(errors) - covariance)
        means += _SHARED_STEP * surprise
    counts[label] += 1
    means[label] += max(1 / counts[label], _SLOWEST_STEP) * surprise


def _log(amplitudes: Floats) -> Floats:
    return np.asarray(np.log(amplitudes + 1e-6))


def goal_of(label: str, labels: Sequence[str]) -> Goal:
    """Rest sets no goal for movement: the papers balanced their targets against each other."""
    if label in (REST, SELECT):
        return Goal(select=1.0 if label == SELECT else -1.0) if SELECT in labels else Goal()
    return Goal(*command_directions(labels).get(label, ()))


class CoachedDecoder(RhythmDecoder):
    """A subclass's `read` sets `drive`. Its velocity is made from that here."""

    choice_of_axes: tuple[int, ...] = (0, 1)
    """In order of preference."""
    most_axes = 2

    def __init__(self, model: Model, rate_hz: float) -> None:
        super().__init__(model, rate_hz)
        self.drive: Floats = np.zeros(3)
        ways = command_directions(model.labels)
        ways = {label: way for label, way in ways.items() if label in model.commands}
        usable = [axis for axis in self.choice_of_axes if axis in full_axes(ways)]
        self.steered = sorted(usable[: self.most_axes])
        self.axes = len(self.steered)
        self._ways = {k: way for k, way in ways.items() if any(way[a] for a in self.steered)}
        self._moves = np.array([label in self._ways for label in model.labels])

    @abstractmethod
    def learn_trial(self, features: Sequence[Floats], goal: Goal, label: str | None) -> None: ...

    def push(self, block_uv: Floats, *, trusted: bool = True) -> Reading | None:
        reading = super().push(block_uv, trusted=trusted)
        if reading is None or not self.axes:
            return reading
        velocity = np.clip(self.desktop_drive()[self.steered], -_FASTEST, _FASTEST)
        odds = reading.p[self._moves].max() / max(reading.p[~self._moves].max(), 1e-9)
        return reading._replace(velocity=velocity * min(odds, 1.0))

    def desktop_drive(self) -> Floats:
        return self.drive

    def directions(self) -> dict[str, tuple[float, float]]:
        return dict(self._ways)

    def learn(self, features: Sequence[Floats], labels: Sequence[str]) -> bool:
        known = [(f, label) for f, label in zip(features, labels, strict=True) if f is not None]
        for label, run in groupby(known, key=lambda pair: pair[1]):
            self.learn_trial([f for f, _ in run], goal_of(label, self.model.labels), label)
        return bool(known)
