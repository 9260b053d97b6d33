"""From one axis to two by "a slow increase" in the second's movement (Wolpaw 2004).

The slides give no more than that. The targets and the staircase are ours.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from calibration.tasks.base import Script
from calibration.tasks.reaching import EIGHT_TARGETS, Layout, Reaching
from calibration.tasks.scene import Box, Point, TrialResult

_LEAST_BLEND = 0.2
_AFTER_HIT, _AFTER_MISS = 0.08, -0.16
"""So the blend settles where two trials in three are hit."""


def _layout(blend: float) -> Layout:
    """At 0 each target is a whole edge, and at 1 they are the paper's on the top and bottom."""
    places = {
        name: Box(blend * box.x, box.y, 1 - blend * (1 - box.width), box.height)
        for name, box in EIGHT_TARGETS.places.items()
        if name.startswith(("top", "bottom"))
    }
    return replace(EIGHT_TARGETS, places=places)


class Blending(Reaching):
    """Up and down at full speed, and sideways at the share `blend` of it, which hits raise."""

    def __init__(
        self, trials: int, seed: int | None = None, carry: Mapping[str, float] | None = None
    ) -> None:
        self.blend = float(np.clip((carry or {}).get("blend", 0.0), _LEAST_BLEND, 1.0))
        super().__init__(_layout(self.blend), trials, seed, carry)
        self._chances: list[float] = []

    @property
    def carry(self) -> dict[str, float]:
        return super().carry | {"blend": self.blend}

    def play(self, trial: int) -> Script[TrialResult]:
        blend = self.blend
        self.layout = layout = _layout(blend)
        result = yield from super().play(trial)
        touches = [box.touches(self.cursor, layout.cursor_size) for box in layout.places.values()]
        self._chances.append(float(np.mean(touches)))
        step = _AFTER_HIT if result.hit else _AFTER_MISS
        self.blend = float(np.clip(blend + step, _LEAST_BLEND, 1.0))
        return replace(result, measures={"blend": blend})

    def chance(self) -> float:
        """The share of the four targets that lay where each movement ended."""
        return max(float(np.mean(self._chances or 0.5)), 1 / (2 * self.trials))

    def _shift(self) -> Point:
        x, y = super()._shift()
        return self.blend * x, y

    def _touched(self, shown: Sequence[str]) -> str | None:
        """The top and bottom edges end a trial, on the target or not."""
        edges = _layout(0.0).places.values()
        is_over = any(edge.touches(self.cursor, self.layout.cursor_size) for edge in edges)
        return super()._touched(shown) or ("edge" if is_over else None)
