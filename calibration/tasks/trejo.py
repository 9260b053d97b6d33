"""The two tasks of Trejo and others (2006): Target Practice, and Think Pointer's path."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from calibration.tasks.base import Script, Task
from calibration.tasks.scene import (
    CENTRE,
    STILL,
    WAYS,
    Box,
    Demand,
    Point,
    Scene,
    Target,
    TrialResult,
)

BLOCK_TRIALS = 60
_SET_LENGTHS = (10, 4, 4, 4, *[1] * 8)
_READY_S = 2.0
_RISE_S = 3.0
_FEEDBACK_S = 1.0
_GLIDE_S = 0.25
_BAR = 0.06
_WANTED_REACH = 0.35
"""How far from the middle the cursor should end, on average, for the scores to fill the width."""
_GAIN_LIMITS = (0.05, 5.0)

_STOP = "stop"
_MOVES = {**WAYS, _STOP: STILL}
_SPEED = 0.035
_LENGTHS = (0.2, 0.35)
_MARGIN = 0.12
_JUDGED_S = (2.0, 5.0)
"""A turn is right if its command prevails in this span. The span is fixed, so chance is 1 in 5."""
_STOP_S = 6.0
_TIMEOUT_S = 15.0
_SETTLED_S = 1.0


class Rising(Task):
    """As in the paper, the signal sets the cursor's place, not its speed.

    Targets come at random, or in alternating sets of 10, then 4, then 1.
    Sets are easier to learn from, but a slow drift of the signal can pass for control in them.
    """

    def __init__(
        self,
        trials: int = BLOCK_TRIALS,
        seed: int | None = None,
        carry: Mapping[str, float] | None = None,
        in_sets: bool = False,
    ) -> None:
        super().__init__(trials, seed, carry)
        self.gain = float(np.clip(self.carried.get("gain", _WANTED_REACH), *_GAIN_LIMITS))
        if in_sets:
            sets = [np.repeat([1.0, -1.0], length) for length in _SET_LENGTHS]
            self._sides = np.resize(np.concatenate(sets), trials).tolist()
        else:
            self._sides = self.random.permutation(np.resize([1.0, -1.0], trials)).tolist()

    @property
    def carry(self) -> dict[str, float]:
        return {"gain": self.gain}

    def play(self, trial: int) -> Script[TrialResult]:
        side = self._sides[trial]
        bar = Box(0.5 if side > 0 else 0.0, 0.0, 0.5, _BAR)
        targets = (Target(bar, "goal"),)
        self.place((0.5, 1.0))
        ready = Scene(self.cursor, targets=targets, prompt="ready")
        yield from self.wait(_READY_S, ready, Demand((side, 0.0)))

        offset, is_right = 0.0, []
        for _ in self.during(_RISE_S):
            moving = Scene(self.cursor, targets=targets, trail=self.trail, prompt="move")
            self.show(moving, Demand((side, 0.0), goal=(side, None)))
            yield
            offset = self.gain * self.control.velocity[0]
            is_right.append(offset * side > 0)
            glide = min(self.dt_s / _GLIDE_S, 1.0)
            self.move(((0.5 + offset - self.cursor[0]) * glide, -(1 - _BAR) * self.dt_s / _RISE_S))

        hit = (self.cursor[0] - 0.5) * side > 0
        feedback = Scene(
            self.cursor,
            targets=(Target(bar, "hit" if hit else "missed"),),
            trail=self.trail,
            prompt="hit" if hit else "miss",
        )
        yield from self.wait(_FEEDBACK_S, feedback)
        short_by = np.clip(1 - abs(offset) / _WANTED_REACH, -1, 1)
        self.gain = float(np.clip(self.gain * np.exp(0.15 * short_by), *_GAIN_LIMITS))
        name, measures = (
            "right" if side > 0 else "left",
            {"window_accuracy": float(np.mean(is_right))},
        )
        return TrialResult(name, hit, _RISE_S, self.path, bar.centre, measures=measures)

    def chance(self) -> float:
        return 0.5


class _Leg(NamedTuple):
    move: str
    start: Point
    end: Point


class Following(Task):
    """Each turn or stop is a trial. The cursor keeps one speed along the way that is commanded."""

    def __init__(
        self, trials: int, seed: int | None = None, carry: Mapping[str, float] | None = None
    ) -> None:
        super().__init__(trials, seed, carry)
        self._legs: list[_Leg] = []
        for trial in range(trials):
            self._legs.append(self._next_leg(is_last=trial == trials - 1))

    def _next_leg(self, is_last: bool) -> _Leg:
        last = self._legs[-1] if self._legs else _Leg(_STOP, CENTRE, CENTRE)
        used = Counter(leg.move for leg in self._legs)
        length = self.random.uniform(*_LENGTHS)
        options = []
        for move, (dx, dy) in _MOVES.items():
            end = (last.end[0] + dx * length, last.end[1] + dy * length)
            if move != last.move and min(end) >= _MARGIN and max(end) <= 1 - _MARGIN:
                options.append(_Leg(move, last.end, end))
        if is_last:
            return _Leg(_STOP, last.end, last.end)
        return min(options, key=lambda leg: used[leg.move] + 2 * self.random.random())

    def play(self, trial: int) -> Script[TrialResult]:
        leg = self._legs[trial]
        way = _MOVES[leg.move]
        route = (leg.start, *(ahead.end for ahead in self._legs[trial : trial + 3]))
        targets = (Target(Box.around(leg.end, 0.05, 0.05), "goal"),)
        self.place(self.cursor)
        votes: Counter[str] = Counter()
        time_s, held_s, lag_s = 0.0, 0.0, None
        while not self._is_over(leg, time_s):
            scene = Scene(
                self.cursor, 0.03, targets, self.trail, route, "move" if any(way) else "stop"
            )
            self.show(scene, Demand(way, goal=way))
            yield
            given = _commanded(self.control.velocity)
            dx, dy = _MOVES[given]
            self.move((dx * _SPEED * self.dt_s, dy * _SPEED * self.dt_s))
            time_s += self.dt_s
            held_s = held_s + self.dt_s if given == leg.move else 0.0
            if lag_s is None and held_s >= _SETTLED_S:
                lag_s = time_s - held_s
            if _JUDGED_S[0] < time_s <= _JUDGED_S[1]:
                votes[given] += 1

        path = self.path
        measures = {"off_route": float(np.hypot(*np.subtract(self.cursor, leg.end)))}
        hit = votes.most_common(1)[0][0] == leg.move
        if hit and lag_s is not None:
            measures["lag_s"] = lag_s
        if time_s >= _TIMEOUT_S:
            self.place(leg.end)
        return TrialResult(leg.move, hit, time_s, path, leg.end, measures=measures)

    def _is_over(self, leg: _Leg, time_s: float) -> bool:
        if leg.move == _STOP:
            return time_s >= _STOP_S
        has_arrived = bool(np.subtract(self.cursor, leg.end) @ _MOVES[leg.move] >= 0)
        return time_s >= _TIMEOUT_S or (has_arrived and time_s >= _JUDGED_S[1])

    def restart_trial(self) -> None:
        """One leg runs into the next, so the screen is never blanked."""
        scene, demand = self.scene, self.demand
        super().restart_trial()
        self.show(scene, demand)

    def chance(self) -> float:
        return 1 / len(_MOVES)


def _commanded(velocity: Point) -> str:
    if np.hypot(*velocity) < 0.5:
        return _STOP
    return max(WAYS, key=lambda way: float(np.dot(WAYS[way], velocity)))
