"""Yes or no by gaze. After each look both cards move, so a stare that stays put says nothing."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.talk.ear import Ear
from neuromouse.control.user import User
from neuromouse.decoding.commands import Evidence
from neuromouse.decoding.sequential import SequentialTest

_LOOK_NATS = 6.0
# What one look counts for: an answer takes two, and three where a wrong reading can last.
_RATIO, _LASTING_RATIO, _AGAINST = 8.0, 4.0, 0.25
_PATIENCE = 2.5  # in the time of one answer: after that, the last look is taken back


class Looks(Ear):
    def __init__(self, user: User, turn_s: float) -> None:
        super().__init__(user, turn_s)
        self._beacons = user.command_set.ranked[:3]
        """The command at each place."""
        self.place_count = len(self._beacons)
        self._looked_at: int | None = None
        self.begin()

    @property
    def commands(self) -> tuple[int, int]:
        return self._beacons[self.places[0]], self._beacons[self.places[1]]

    def begin(self, after_s: float = 0.0) -> None:
        self._waited_s = -after_s
        self._last: Floats | None = None
        self._test = SequentialTest(self.user.command_set.rest + 1, self._beacons)

    def update(self, evidence: Evidence, is_strict: bool = False) -> Floats | None:
        command_set, answer_s = self.user.command_set, self.user.answer_s
        self._waited_s += evidence.elapsed_s
        if self._waited_s < (answer_s if self._looked_at in self.places else 0.0):
            return None
        leads = command_set.sharpness * self._test.update(evidence)[list(self.commands)]
        ratio = _LASTING_RATIO if command_set.errors_last else _RATIO
        if leads.max() >= _LOOK_NATS:
            side = int(leads.argmax())
            self._move_on(side)
            self._last = np.where(np.arange(2) == side, ratio, _AGAINST)[:, None]
            return self._last
        if self._waited_s > _PATIENCE * answer_s and self._last is not None:
            last, self._last = self._last, None
            return 1 / last
        return None

    def _move_on(self, side: int) -> None:
        self._looked_at = self.places[side]
        self.user.answered(self.commands[side])
        free = [place for place in range(self.place_count) if place != self._looked_at]
        first, second = self._rng.permutation(free) if len(free) > 1 else self.places[::-1]
        self.places = int(first), int(second)
        self.turns += 1
        self.begin()
