"""Which way each command steers."""

from __future__ import annotations

import math

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoding.commands import CommandSet

Way = tuple[float, float]

_LONGEST_PUSH = 1.5
_MOST_COMMANDS, _OF_MANY = 8, 5  # of more than have a place at the edges: four ways and a select


class Layouts:
    """Commands that cannot reach every direction at once do so in turns."""

    def __init__(self, command_set: CommandSet, click_by: str, trigger: str | None = None) -> None:
        self.dwells = click_by == "dwell"
        self.trigger = trigger
        """What clicks when no command does: a gesture, the switch or another decoder's command."""
        by_command = not self.dwells and trigger is None
        own = {
            i: command_set.directions[c]
            for i, c in enumerate(command_set.commands)
            if c in command_set.directions
        }
        self.graded = _balanced(list(own.values()))
        """Whether the decoder's own directions hold, and with them its velocity."""
        is_many = command_set.rest > _MOST_COMMANDS
        usable = sorted(command_set.ranked[: _OF_MANY - (not by_command) if is_many else None])
        self.commands = tuple(usable)
        movers = list(own if self.graded else usable)
        if by_command and not self.graded and len(movers) > 4:
            movers.pop()
        spare = [command for command in usable if command not in movers]
        self.select = spare[0] if by_command and spare else None
        self.borrows = by_command and self.select is None
        self._first = own if self.graded else dict(zip(movers, _spread(len(movers)), strict=True))
        self._turns = {1: 4, 2: 2}.get(len(movers), 1)
        self._turn = 0

    @property
    def current(self) -> dict[int, Way]:
        return {command: self._turned(way) for command, way in self._first.items()}

    def turn(self) -> None:
        self._turn = (self._turn + 1) % self._turns

    def push(self, command: int, velocity: Floats | None) -> Floats:
        if not self.graded or velocity is None:
            return np.array(self.current[command])
        if self._turns == 1 and len(velocity) == 2:
            way = velocity
        else:
            axis = np.abs(self._first[command])
            along = velocity[0] if len(velocity) == 1 else velocity @ axis
            way = np.array(self._turned((along * axis[0], along * axis[1])))
        return np.asarray(way / max(float(np.hypot(*way)) / _LONGEST_PUSH, 1.0))

    def _turned(self, way: Way) -> Way:
        x, y = way
        for _ in range(self._turn):
            x, y = 0.0 - y, x
        return x, y


def _balanced(ways: list[Way]) -> bool:
    return len(ways) >= 2 and bool(np.abs(np.sum(ways, axis=0)).max() < 0.1)


def _spread(count: int) -> list[Way]:
    """Evenly round the compass, clockwise."""
    if count <= 2:
        return [(-1.0, 0.0), (1.0, 0.0)][:count]
    angles = [2 * math.pi * index / count for index in range(count)]
    return [(round(math.sin(a), 4) + 0.0, round(-math.cos(a), 4) + 0.0) for a in angles]
