"""Yes or no from a switch: a press belongs to the turn that began one reaction time before it."""

from __future__ import annotations

import math

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.habits import Habits
from neuromouse.control.talk.ear import TakingTurns
from neuromouse.control.user import User
from neuromouse.decoding.commands import Evidence
from neuromouse.settings import Settings

_PACES_S = np.geomspace(0.4, 10.0, 15)
_SPREAD = 0.3  # of the logarithm of one person's times
_PRESSED_SHARE = 0.8  # of a side's turns, by someone who wants it
_PACES_IN_A_TURN, _SPARE_S = 1.5, 1.5
_MOST_RATIO = 20.0  # so that one press is never an answer
_MEMORY_S = 30.0


class Presses(TakingTurns):
    """Someone who is not answering presses as often as of late, but at any time: a spasm does."""

    def __init__(self, user: User, turn_s: float) -> None:
        super().__init__(user, turn_s)
        self._presses, self._pressed_s = 0.0, -math.inf
        self.begin()

    def update(self, evidence: Evidence, is_strict: bool = False) -> Floats:
        self._pass(evidence.elapsed_s)
        per_s = np.zeros((2, len(_PACES_S)))
        for number, side in self._sides.items():
            waited_s = max(self._clock_s - number * self._turn_s, 1e-3)
            bell = np.exp(-((np.log(waited_s / _PACES_S) / _SPREAD) ** 2) / 2)
            per_s[side] += _PRESSED_SHARE * bell / (waited_s * _SPREAD * math.sqrt(2 * math.pi))
        ratios = np.exp(-per_s * evidence.elapsed_s)
        self._presses *= math.exp(-evidence.elapsed_s / _MEMORY_S)
        if evidence.trigger:
            since_s, self._pressed_s = evidence.t - self._pressed_s, evidence.t
            stray_per_s = max((self._presses + 0.3) / _MEMORY_S, math.exp(-since_s) / since_s)
            ratios *= np.minimum(1 + per_s / stray_per_s, _MOST_RATIO)
            self._presses += 1
        return np.asarray(ratios)

    @property
    def _paces_s(self) -> Floats:
        return _PACES_S

    def _usual_turn_s(self) -> float:
        return turn_for(self.user.habits.typical_s)


def turn_for(pace_s: float) -> float:
    return _PACES_IN_A_TURN * pace_s + _SPARE_S


def switch_habits(settings: Settings) -> Habits:
    """A time for a turn that the caregiver has set holds in Zoom too, as the pace that fits it."""
    set_pace_s = max((settings.turn_s - _SPARE_S) / _PACES_IN_A_TURN, float(_PACES_S[0]))
    habits = Habits(False, set_pace_s if settings.turn_s else settings.switch_pace_s)
    habits.is_fixed = bool(settings.turn_s)
    return habits
