"""The cursor's gain, which the papers' operators or programs tuned between trials."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from calibration.tasks.scene import Point

_SPEED_LIMITS = (0.03, 1.5)
_MEMORY_S = 40.0
_WEAKEST_SIGNAL = 0.05
_TUNING_RATE = 0.15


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
