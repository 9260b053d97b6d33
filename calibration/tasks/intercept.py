"""McFarland 1993: hold the cursor at the height of a target that crosses the screen."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from calibration.tasks.base import Script, Task
from calibration.tasks.scene import Box, Demand, Role, Scene, Target, TrialResult, r_squared

SCREEN_STEPS = 80
LARGEST_TARGET_STEPS = 24
SMALLEST_TARGET_STEPS = 13
_FULL_SPEED_STEPS_S = 9.0
"""Three steps, three times a second: enough for any target, and slow enough to hold a height."""
_BRAKING = 0.15
"""Within this distance a full effort would overshoot, as the rhythm takes a second to follow."""
_CROSSING_S = 8.0
_FEEDBACK_S = 1.0
_COLUMN = 1 / 24
_JUDGED_TRIALS = 6
_SHRINK_AT, _GROW_AT = 0.66, 0.17
_FIFTHS = ("top", "upper middle", "middle", "lower middle", "bottom")


class Intercept(Task):
    """After every few trials the target shrinks if most were hits, and grows if hardly any were."""

    def __init__(
        self, trials: int, seed: int | None = None, carry: Mapping[str, float] | None = None
    ) -> None:
        super().__init__(trials, seed, carry)
        self.target_steps = self.carried.get("target_steps", LARGEST_TARGET_STEPS)
        self._resize(0)

    @property
    def carry(self) -> dict[str, float]:
        return {"target_steps": self.target_steps}

    def play(self, trial: int) -> Script[TrialResult]:
        size = self.target_steps / SCREEN_STEPS
        height = float(self.random.uniform(size / 2, 1 - size / 2))
        self.place((1 - _COLUMN / 2, 0.5))

        def scene(crossed: float, role: Role) -> Scene:
            box = Box(crossed * (1 - _COLUMN), height - size / 2, _COLUMN, size)
            return Scene(self.cursor, 0.025, (Target(box, role),), prompt="move")

        for gone_s in self.during(_CROSSING_S):
            push = float(np.clip((height - self.cursor[1]) / _BRAKING, -1, 1))
            self.show(scene(gone_s / _CROSSING_S, "goal"), Demand((0.0, push), goal=(None, None)))
            yield
            steps = self.control.velocity[1] * _FULL_SPEED_STEPS_S * self.dt_s
            self.move((0.0, steps / SCREEN_STEPS))

        distance = abs(height - self.cursor[1])
        hit = distance <= size / 2
        feedback = scene(1.0, "hit" if hit else "missed")
        yield from self.wait(_FEEDBACK_S, replace(feedback, prompt="hit" if hit else "miss"))
        measures = {
            "target_steps": float(self.target_steps),
            "start_distance_steps": abs(height - 0.5) * SCREEN_STEPS,
            "end_distance_steps": distance * SCREEN_STEPS,
        }
        if (trial + 1) % _JUDGED_TRIALS == 0:
            earlier = [result.hit for result in self.results[1 - _JUDGED_TRIALS :]]
            share = np.mean([*earlier, hit])
            self._resize(-2 if share >= _SHRINK_AT else 1 if share <= _GROW_AT else 0)
        fifth = _FIFTHS[int((height - size / 2) / (1 - size) * len(_FIFTHS))]
        place = (self.cursor[0], height)
        return TrialResult(fifth, hit, _CROSSING_S, self.path, place, measures=measures)

    def _resize(self, steps: int) -> None:
        wanted = self.target_steps + steps
        self.target_steps = min(max(wanted, SMALLEST_TARGET_STEPS), LARGEST_TARGET_STEPS)

    def chance(self) -> float:
        """How often a target at a random height would have met the cursor where it ended."""
        if not self.results:
            return self.target_steps / SCREEN_STEPS
        size = np.array([result.measures["target_steps"] for result in self.results]) / SCREEN_STEPS
        end = np.array([result.path[-1][1] for result in self.results])
        meeting = np.minimum(end + size / 2, 1 - size / 2) - np.maximum(end - size / 2, size / 2)
        return max(float(np.mean(meeting / (1 - size))), 0.01)

    def summary(self) -> dict[str, Any]:
        ends = [result.path[-1][1] for result in self.results]
        heights = [result.target_place[1] for result in self.results if result.target_place]
        return super().summary() | {"r2_position": r_squared(ends, heights)}
