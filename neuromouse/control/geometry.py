"""Points and rectangles on screens."""

from __future__ import annotations

import math
from collections.abc import Sequence

from neuromouse.events import Rect


def screen_near(screens: Sequence[Rect], x: float, y: float) -> Rect:
    return min(screens, key=lambda screen: math.dist(clamp(screen, x, y), (x, y)))


def clamp(rect: Rect, x: float, y: float) -> tuple[float, float]:
    return (
        min(max(x, rect.x), rect.x + rect.width - 1),
        min(max(y, rect.y), rect.y + rect.height - 1),
    )


def nearest_on(screens: Sequence[Rect], x: float, y: float) -> tuple[int, int]:
    """The nearest pixel that some screen shows."""
    x, y = clamp(screen_near(screens, x, y), x, y)
    return math.floor(x), math.floor(y)


def grown(rect: Rect, by_px: int) -> Rect:
    return Rect(rect.x - by_px, rect.y - by_px, rect.width + 2 * by_px, rect.height + 2 * by_px)


def around(inner: Rect, outer: Rect) -> list[Rect]:
    """What is left of `outer` without `inner`: above it, to its left and right, and below it."""
    right, bottom = inner.x + inner.width, inner.y + inner.height
    parts = [
        Rect(outer.x, outer.y, outer.width, inner.y - outer.y),
        Rect(outer.x, inner.y, inner.x - outer.x, inner.height),
        Rect(right, inner.y, outer.x + outer.width - right, inner.height),
        Rect(outer.x, bottom, outer.width, outer.y + outer.height - bottom),
    ]
    return [part for part in parts if part.width > 0 and part.height > 0]


def shifted_into(rect: Rect, area: Rect) -> Rect:
    """Moved, and if need be cut, so that it lies in the area."""
    width, height = min(rect.width, area.width), min(rect.height, area.height)
    x = min(max(rect.x, area.x), area.x + area.width - width)
    return Rect(x, min(max(rect.y, area.y), area.y + area.height - height), width, height)
