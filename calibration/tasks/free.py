"""Bradberry 2011: free practice, during which the gains are set."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from calibration.tasks.base import AutoGain, Script, Task
from calibration.tasks.reaching import OBSERVATION_TARGETS
from calibration.tasks.scene import Demand, Scene, Target, TrialResult

_BOUT_S = 10.0
_WANTED_SPAN = 0.6
"""The share of the workspace that a bout should cross."""
_GRID = 4


class FreePractice(Task):
    """Nothing is asked and nothing is hit. The later targets' places are marked, as they were."""

    def __init__(
        self, trials: int, seed: int | None = None, carry: Mapping[str, float] | None = None
    ) -> None:
        super().__init__(trials, seed, carry)
        self._gain = AutoGain(0.12, self.carried)
        self._marks = tuple(Target(box, "other") for box in OBSERVATION_TARGETS.places.values())

    @property
    def carry(self) -> dict[str, float]:
        return self._gain.carry

    def play(self, trial: int) -> Script[TrialResult]:
        self.place(self.cursor)
        for _ in self.during(_BOUT_S):
            size = OBSERVATION_TARGETS.cursor_size
            scene = Scene(self.cursor, size, self._marks, self.trail, prompt="explore", square=True)
            self.show(scene, Demand())
            yield
            self.move(self._gain.shift(self.control.velocity, self.dt_s))
        span = float(np.ptp(self.path, axis=0).mean())
        self._gain.tune((_WANTED_SPAN / max(span, 1e-3)) ** 2)
        return TrialResult("free", False, _BOUT_S, self.path, measures={"span": span})

    def restart_trial(self) -> None:
        """One bout runs into the next, so the screen is never blanked."""
        scene = self.scene
        super().restart_trial()
        self.show(scene)

    def chance(self) -> float:
        return 0.0

    def summary(self) -> dict[str, Any]:
        points = np.array([point for result in self.results for point in result.path])
        cells = np.unique(np.minimum(points * _GRID, _GRID - 1).astype(int), axis=0)
        return super().summary() | {"coverage": len(cells) / _GRID**2}
