"""How much of a screen may flicker. The engine lays beacons out by it, and the overlay checks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from neuromouse.events import Rect

USUAL_PX_PER_CM = 96 / 2.54

# WCAG 2's general flash threshold: under 0.006 steradian within any 10 degrees of view.
_AREA_SR, _FIELD_DEGREES = 0.006, 10.0
_SHARE_OF_SCREEN = 0.1
_USUAL_DISTANCE_CM = 60.0  # people lean in, so the limit also holds here if they sit further off


@dataclass(frozen=True)
class FlickerLimit:
    screen: Rect
    px_per_cm: float = USUAL_PX_PER_CM
    distance_cm: float = _USUAL_DISTANCE_CM

    @property
    def field_px(self) -> float:
        """The width of ten degrees of view, from the further distance."""
        return _field_px(self.distance_cm * self.px_per_cm)

    @property
    def near_field_px(self) -> float:
        return _field_px(self._near_px)

    @property
    def most_in_field_px2(self) -> float:
        """From the nearer distance, which is the stricter."""
        return _AREA_SR * self._near_px**2

    @property
    def most_on_screen_px2(self) -> float:
        return _SHARE_OF_SCREEN * self.screen.width * self.screen.height

    @property
    def _near_px(self) -> float:
        return min(self.distance_cm, _USUAL_DISTANCE_CM) * self.px_per_cm

    def allows(self, patches: Sequence[Rect]) -> bool:
        if sum(patch.width * patch.height for patch in patches) > self.most_on_screen_px2:
            return False
        return all(
            _most_within(patches, _field_px(distance_px)) < _AREA_SR * distance_px**2
            for distance_px in {self._near_px, self.distance_cm * self.px_per_cm}
        )


def _field_px(distance_px: float) -> int:
    return math.ceil(2 * distance_px * math.tan(math.radians(_FIELD_DEGREES / 2)))


def _most_within(patches: Sequence[Rect], field_px: float) -> float:
    """The greatest area in any square field, which holds the round field of the same width."""
    x, y, width, height = np.array(patches, dtype=float).reshape(-1, 4).T
    overlaps = []
    for low, high in ((x, x + width), (y, y + height)):
        # The overlap is piecewise linear in the field's position, and peaks where edges meet.
        starts = np.concatenate([low, high - field_px])[:, None]
        overlaps.append((np.minimum(high, starts + field_px) - np.maximum(low, starts)).clip(0))
    return float((overlaps[0] @ overlaps[1].T).max(initial=0))
