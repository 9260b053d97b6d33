"""A task is a run of trials, each a script resumed once a step, with a gain tuned between them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from calibration.tasks.scene import CENTRE, Control, Demand, Point, Scene, TrialResult, summarise

_SPEED_LIMITS = (0.03, 1.5)
_MEMORY_S = 40.0
_WEAKEST_SIGNAL = 0.05
_TUNING_RATE = 0.15

Item = TypeVar("Item")
Script = Generator[None, None, Item]
"""Yields to let one step pass, after which `Task.control` and `Task.dt_s` describe that step."""

_TRAIL_EVERY_S = 0.1
_NOTHING_ASKED = Demand()


class AutoGain:
    """Scales both axes to the same root-mean-square speed, in workspaces a second."""

    def __init__(self, speed: float, carry: Mapping[str, float]) -> None:
        self.speed = float(np.clip(carry.get("speed", speed), *_SPEED_LIMITS))
        self._mean_square = [carry.get("mean_square_x", 1.0), carry.get("mean_square_y", 1.0)]
        # Without an earlier run the starting values are a guess, and give way at once.
        self._seen_s = [_MEMORY_S / 4 if "speed" in carry else 0.1] * 2

    def shift(self, velocity: Point, dt_s: float, axes: tuple[int, ...] = (0, 1)) -> Point:
        """How far the cursor moves in this step."""
        shift = [0.0, 0.0]
        for axis in axes:
            self._seen_s[axis] = min(self._seen_s[axis] + dt_s, _MEMORY_S)
            surprise = velocity[axis] ** 2 - self._mean_square[axis]
            self._mean_square[axis] += surprise * min(dt_s / self._seen_s[axis], 1.0)
            size = max(self._mean_square[axis], _WEAKEST_SIGNAL**2) ** 0.5
            shift[axis] = self.speed * velocity[axis] / size * dt_s
        return shift[0], shift[1]

    def tune(self, too_slow_by: float) -> None:
        """Take a small step after a trial. 2 says that twice the speed would have been right."""
        factor = float(np.clip(too_slow_by, 1 / 3, 3)) ** _TUNING_RATE
        self.speed = float(np.clip(self.speed * factor, *_SPEED_LIMITS))

    @property
    def carry(self) -> dict[str, float]:
        x, y = self._mean_square
        return {"speed": self.speed, "mean_square_x": x, "mean_square_y": y}


class Task(ABC):
    def __init__(
        self, trials: int, seed: int | None = None, carry: Mapping[str, float] | None = None
    ) -> None:
        self.trials = trials
        self.results: list[TrialResult] = []
        self.random = np.random.default_rng(seed)
        self.carried = dict(carry or {})
        self.scene = Scene(trial=1, trials=trials)
        self.demand = _NOTHING_ASKED
        self.control = Control()
        self.dt_s = 0.0
        self.cursor = CENTRE
        self.trail: tuple[Point, ...] = ()
        self._since_trail_s = 0.0
        self._script: Script[TrialResult] | None = None

    @abstractmethod
    def play(self, trial: int) -> Script[TrialResult]:
        """One trial, counted from 0. It may be dropped part-way, and played again."""

    @abstractmethod
    def chance(self) -> float:
        """The hit rate of movements that have nothing to do with the targets."""

    @property
    def carry(self) -> dict[str, float]:
        """What the next run of this task starts from."""
        return {}

    @property
    def finished(self) -> bool:
        return len(self.results) >= self.trials

    def step(self, dt_s: float, control: Control) -> TrialResult | None:
        """Let time pass under this control. Gives a trial's result as that trial ends."""
        if self.finished:
            return None
        self.dt_s, self.control = dt_s, control
        self._script = self._script or self.play(len(self.results))
        try:
            next(self._script)
        except StopIteration as end:
            result: TrialResult = end.value
            self.results.append(result)
            self.restart_trial()
            return result
        return None

    def restart_trial(self) -> None:
        self._script = None
        self.show(Scene())

    def summary(self) -> dict[str, Any]:
        return summarise(self.results, self.chance()) | {"carry": self.carry}

    def show(self, scene: Scene, demand: Demand = _NOTHING_ASKED) -> None:
        self.demand = demand
        self.scene = replace(
            scene,
            trial=min(len(self.results) + 1, self.trials),
            trials=self.trials,
            hits=sum(result.hit for result in self.results),
        )

    def during(self, seconds: float) -> Iterator[float]:
        """The time gone by at the start of each step. The loop's body must yield once."""
        gone_s = 0.0
        while gone_s < seconds - 1e-6:
            yield gone_s
            gone_s += self.dt_s

    def wait(self, seconds: float, scene: Scene, demand: Demand = _NOTHING_ASKED) -> Script[None]:
        self.show(scene, demand)
        for _ in self.during(seconds):
            yield

    def place(self, cursor: Point) -> None:
        self.cursor, self.trail, self._since_trail_s = cursor, (cursor,), 0.0

    def move(self, shift: Point) -> None:
        """Move the cursor within the workspace, and lengthen its trail."""
        x, y = (min(max(at + by, 0.0), 1.0) for at, by in zip(self.cursor, shift, strict=True))
        self.cursor = (x, y)
        self._since_trail_s += self.dt_s
        if self._since_trail_s >= _TRAIL_EVERY_S - 1e-6:
            self.trail, self._since_trail_s = (*self.trail, self.cursor), 0.0

    @property
    def path(self) -> tuple[Point, ...]:
        return tuple((round(x, 3), round(y, 3)) for x, y in (*self.trail, self.cursor))

    def in_blocks(self, items: Sequence[Item]) -> list[Item]:
        """An item for each trial: all of them once in a random order, again and again."""
        blocks = -(-self.trials // len(items))
        order = np.concatenate([self.random.permutation(len(items)) for _ in range(blocks)])
        return [items[index] for index in order[: self.trials]]
