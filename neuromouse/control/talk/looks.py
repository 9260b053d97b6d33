"""Yes or no by gaze. After each look both cards move, so a stare that stays put says nothing."""

from __future__ import annotations

import math

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.talk.ear import PLACES, Ear
from neuromouse.control.user import User
from neuromouse.decoding.commands import Evidence
from neuromouse.decoding.sequential import SequentialTest

# Where two looks make an answer, each must be plainer: at 6, one person's rest gave two a minute.
_LOOK_NATS, _LASTING_LOOK_NATS = 10.0, 6.0
# What one look counts for: an answer takes two, and three where a wrong reading can last.
_RATIO, _LASTING_RATIO, _AGAINST = 8.0, 4.0, 0.25
# Eyes that wander hit either card as often. Each stray look halves the way to what is fair to them.
_GUESS_RATIO, _STRAYS_MEMORY_S = 2 - _AGAINST, 120.0
_PATIENCE = 2.5  # in the time of one answer: after that, the last look is taken back
# For each such wait. Stray looks have more chances in a long silence, so it then takes more looks.
_SILENCE_RATIO = 0.5
_POOR_SHARE = 0.5


class Looks(Ear):
    hoped_nats_per_s = 0.12

    def __init__(self, user: User, turn_s: float) -> None:
        super().__init__(user, turn_s)
        self._beacons = user.command_set.ranked[:3]
        self._commands, self._may_linger = (self._beacons[0], self._beacons[1]), False
        self._strays = 0.0
        """Recent looks that the next did not bear out."""
        self.begin()

    @property
    def commands(self) -> tuple[int, int]:
        return self._commands

    def begin(self, after_s: float = 0.0) -> None:
        self._waited_s, self._silences = -after_s, 0
        self._last: Floats | None = None
        self._test = SequentialTest(self.user.command_set.rest + 1, self._beacons)

    def update(self, evidence: Evidence, is_strict: bool = False) -> Floats | None:
        command_set, answer_s = self.user.command_set, self.user.answer_s
        self._waited_s += evidence.elapsed_s
        self._strays *= math.exp(-evidence.elapsed_s / _STRAYS_MEMORY_S)
        if self._waited_s < (answer_s if self._may_linger else 0.0):
            return None
        leads = command_set.sharpness * self._test.update(evidence)[list(self.commands)]
        if leads.max() >= (_LASTING_LOOK_NATS if command_set.errors_last else _LOOK_NATS):
            side = int(leads.argmax())
            self._strays += self._last is not None and self._last.argmax() != side
            most = _LASTING_RATIO if command_set.errors_last else _RATIO
            ratio = _GUESS_RATIO + (most - _GUESS_RATIO) * 0.5**self._strays
            self._move_on(side)
            self._last = np.where(np.arange(2) == side, ratio, _AGAINST)[:, None]
            return self._last
        if self._waited_s > _PATIENCE * answer_s and self._last is not None:
            last, self._last, self._strays = self._last, None, self._strays + 1
            return 1 / last
        if self._waited_s > (self._silences + 1) * _PATIENCE * answer_s:
            self._silences += 1
            return np.full((2, 1), _SILENCE_RATIO)
        return None

    def learn(self, posterior: Floats) -> None:
        self._strays = 0.0

    def _move_on(self, side: int) -> None:
        """To the two other places, at random, and to other commands than the one that lingers."""
        held = self._commands[side]
        self.user.answered(held)
        others = [command for command in self._beacons if command != held]
        self._may_linger = len(others) < 2
        free = [place for place in range(PLACES) if place != self.places[side]]
        self.places = self._shuffled(free)
        self._commands = self._commands[::-1] if self._may_linger else self._dealt(others, side)
        self.turns += 1
        self.begin()

    def _dealt(self, ranked: list[int], side: int) -> tuple[int, int]:
        """A beacon that is hardly told from rest could not bear the last look out."""
        better, worse = self.user.command_set.clarity[ranked]
        if worse < _POOR_SHARE * better:
            return ranked[side], ranked[1 - side]
        return self._shuffled(ranked)

    def _shuffled(self, pair: list[int]) -> tuple[int, int]:
        first = int(self._rng.integers(2))
        return pair[first], pair[1 - first]
