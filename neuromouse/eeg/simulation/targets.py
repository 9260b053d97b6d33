"""Things for a simulated user to aim at."""

from __future__ import annotations

import numpy as np

from neuromouse.events import Rect


def random_targets(area: Rect, size_px: int, count: int, seed: int = 0) -> list[Rect]:
    """Squares spread evenly at random, each wholly inside the area."""
    room = (max(area.width - size_px, 0) + 1, max(area.height - size_px, 0) + 1)
    corners = np.random.default_rng(seed).integers(room, size=(count, 2))
    return [Rect(area.x + x, area.y + y, size_px, size_px) for x, y in corners.tolist()]
