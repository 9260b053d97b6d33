"""Trejo 2006, Target Practice: steer a rising cursor to the side where the target is."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from calibration.tasks.base import Script, Task
from calibration.tasks.results import TrialResult
from calibration.tasks.scene import Box, Cue, Scene, Target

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
        yield from self.wait(_READY_S, ready, Cue((side, 0.0)))

        offset, is_right = 0.0, []
        for _ in self.during(_RISE_S):
            moving = Scene(self.cursor, targets=targets, trail=self.trail, prompt="move")
            self.show(moving, Cue((side, 0.0), goal=(side, None)))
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
