"""What the papers' rhythm decoders do alike: steer, stand still at rest, and learn by trials."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoders.base import Model, Reading
from neuromouse.decoders.coaching import Goal
from neuromouse.decoders.rhythms.decoder import RhythmDecoder
from neuromouse.decoders.rhythms.directions import SELECT, command_directions, full_axes
from neuromouse.events import REST

_FASTEST = 1.5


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
