"""Yes or no from a switch: a press belongs to the turn that began one reaction time before it."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import ndtr

from neuromouse.arrays import Floats
from neuromouse.control.habits import Habits
from neuromouse.control.talk.ear import TakingTurns
from neuromouse.control.user import User
from neuromouse.decoding.commands import Evidence
from neuromouse.settings import RANGES, Settings

_PACES_S = np.geomspace(0.4, 10.0, 15)
_SPREAD = 0.3  # of the logarithm of one person's times
_PRESSED_SHARE = 0.8  # of a side's turns, by someone who wants it
_PACES_IN_A_TURN, _SPARE_S = 1.5, 1.5
_MOST_RATIO = 7.0  # so that two twitches are seldom an answer
_MEMORIES_S = np.array([8.0, 120.0])  # a spasm begins without warning, and a tremor goes on
# For a press that fits no turn of a question. Without it, a new spasm answered one time in four.
_STRAY_RATIO = 0.25
_LEAST_STRAY_PER_S = 0.005
_NEW_PACE_NATS = 0.15
_STEP_S, _BLINK_S = 0.5, 0.3


class Presses(TakingTurns):
    """Someone who is not answering presses as often as of late, but at any time: a spasm does."""

    hoped_nats_per_s = 0.15

    def __init__(self, user: User, turn_s: float) -> None:
        super().__init__(user, turn_s)
        self._presses: Floats = np.zeros(len(_MEMORIES_S))
        self._pressed_s = 0.0
        self.begin()

    @property
    def commands(self) -> tuple[int | None, int | None]:
        """A blink ends each turn, or two turns of one side would look like one."""
        is_over = self._clock_s % self._turn_s > self._turn_s - _BLINK_S
        return (None, None) if is_over else super().commands

    def begin(self, after_s: float = 0.0) -> None:
        super().begin(after_s)
        self._pressed: dict[int, Floats] = {}
        self._fits: dict[int, Floats] = {}
        """By turn and pace: the ratio for a press in answer to it, and for that or none so far."""
        self._weighed_s = -math.inf

    def update(self, evidence: Evidence, is_strict: bool = False) -> Floats | None:
        self._pass(evidence.elapsed_s)
        if not evidence.trigger and evidence.t < self._weighed_s + _STEP_S:
            return None
        stray_per_s = self._count_press(evidence.t) if evidence.trigger else math.inf
        ratios, pressed, fits = np.ones((2, len(_PACES_S))), {}, {}
        for number, side in self._sides.items():
            waited_s = max(self._clock_s - number * self._turn_s, 1e-3)
            late = np.log(waited_s / _PACES_S) / _SPREAD
            per_s = np.exp(-(late**2) / 2) / (waited_s * _SPREAD * math.sqrt(2 * math.pi))
            now = np.minimum(_PRESSED_SHARE * per_s / stray_per_s, _MOST_RATIO)
            pressed[number] = self._pressed.get(number, 0.0) + now
            fits[number] = pressed[number] + 1 - _PRESSED_SHARE * ndtr(late)
            ratios[side] *= fits[number] / self._fits.get(number, 1.0)
        if is_strict and evidence.trigger:
            ratios *= np.maximum(1 - (1 - _STRAY_RATIO) / ratios, _STRAY_RATIO)
        self._pressed, self._fits, self._weighed_s = pressed, fits, evidence.t
        return ratios

    def learn(self, posterior: Floats) -> None:
        super().learn(posterior)
        self._presses[:] = 0.0  # they were meant

    def _count_press(self, t: float) -> float:
        """Gives how often a second they press, if they mean nothing by it."""
        earlier = self._presses * np.exp((self._pressed_s - t) / _MEMORIES_S)
        self._presses, self._pressed_s = earlier + 1, t
        return max(*(earlier / _MEMORIES_S).tolist(), _LEAST_STRAY_PER_S)

    @property
    def _paces_s(self) -> Floats:
        return _PACES_S

    def _usual_turn_s(self) -> float:
        return turn_for(self.user.habits.typical_s)


def turn_for(pace_s: float) -> float:
    return _PACES_IN_A_TURN * pace_s + _SPARE_S


def learn_from_press(habits: Habits, waited_s: float) -> None:
    """One that was waited for. A quick one teaches nothing: they may have known it was coming."""
    if waited_s > habits.typical_s:
        habits.learn_paces(_PACES_S, np.exp(-((np.log(waited_s / _PACES_S) / _SPREAD) ** 2) / 2))


def new_pace_s(user: User, settings: Settings) -> float | None:
    """A switch user's pace, once it has moved far enough from the stored one to be stored."""
    if not user.command_set.is_switch or user.habits.is_fixed:
        return None
    pace_s = round(float(np.clip(user.habits.typical_s, *RANGES["switch_pace_s"])), 1)
    return pace_s if abs(math.log(pace_s / settings.switch_pace_s)) >= _NEW_PACE_NATS else None


def switch_habits(settings: Settings) -> Habits:
    """A time for a turn that the caregiver has set holds in Zoom too, as the pace that fits it."""
    set_pace_s = max((settings.turn_s - _SPARE_S) / _PACES_IN_A_TURN, float(_PACES_S[0]))
    habits = Habits(False, set_pace_s if settings.turn_s else settings.switch_pace_s)
    habits.is_fixed = bool(settings.turn_s)
    return habits
