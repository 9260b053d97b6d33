"""Geometry of the desktop's screens."""

from __future__ import annotations

from collections.abc import Sequence

from neuromouse.events import Rect


def bounds_of(rects: Sequence[Rect]) -> Rect:
    left, top = min(rect.x for rect in rects), min(rect.y for rect in rects)
    right = max(rect.x + rect.width for rect in rects)
    bottom = max(rect.y + rect.height for rect in rects)
    return Rect(left, top, right - left, bottom - top)
