"""The odds that each of some entries is wanted, against someone who is not answering at all.

The ear's strict ratios average 1 or less for such a person, so odds that begin at 1 ever reach K
in at most one case in K (Ville's inequality). Where an entry may be wanted from any moment on, its
odds also grow by 1 a second, and reach K falsely less than once in K seconds (Shiryaev and
Roberts). The other ratios keep to that only roughly, once they have learnt what the noise is like.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.talk.ear import NO, YES, Ear
from neuromouse.control.talk.efforts import Efforts
from neuromouse.control.talk.looks import Looks
from neuromouse.control.talk.presses import Presses
from neuromouse.control.user import User
from neuromouse.decoding.commands import Evidence

RESTING_ODDS = 15.0
"""Where growing odds usually stand during replayed rest. Begun there, the first try is no slower
than any later one (Pollak)."""


def ear_for(user: User, turn_s: float) -> Ear:
    command_set = user.command_set
    if command_set.is_switch:
        return Presses(user, turn_s)
    return (Looks if command_set.by_gaze and command_set.rest > 1 else Efforts)(user, turn_s)


class Turns:
    def __init__(
        self, ear: Ear, weights: Mapping[str, float], first: float = 0.0, per_s: float = 1.0
    ) -> None:
        """Each entry's odds begin at `first` times its weight, and grow by `per_s` times it."""
        self.ear, self._names, self._per_s = ear, list(weights), per_s
        self._prior = np.outer(list(weights.values()), ear.prior)
        self._odds: Floats = (first + 1e-9) * self._prior
        self.ask(tuple(self._names[:1]))

    @property
    def odds(self) -> dict[str, float]:
        return dict(zip(self._names, self._odds.sum(axis=1).tolist(), strict=True))

    def ask(self, names: tuple[str, ...]) -> None:
        """From now on yes means one of these, and no means any other."""
        self.asked = names
        self._sides = [YES if name in names else NO for name in self._names]

    def update(self, evidence: Evidence, is_strict: bool = False) -> bool:
        """Say whether anything was heard."""
        self._odds += self._per_s * evidence.elapsed_s * self._prior
        ratios = self.ear.update(evidence, is_strict)
        if ratios is not None:
            self._odds *= ratios[self._sides]
        return ratios is not None

    def settle(self, name: str) -> None:
        """That one was meant, which shows the user's pace."""
        self.ear.learn(self._odds[self._names.index(name)])
