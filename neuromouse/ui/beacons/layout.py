"""Where beacons stand, and how large they may be."""

from __future__ import annotations

import math
from collections.abc import Sequence

from neuromouse.events import Rect
from neuromouse.settings import Settings

# WCAG 2's general flash threshold: no more than 0.006 steradian within any 10 degrees of view.
AREA_LIMIT_SR = 0.006
FIELD_DEGREES = 10.0
# People lean in, so the limit also holds at this distance when the settings give a longer one.
USUAL_DISTANCE_CM = 60.0

FRAME_PX = 5
MARGIN_PX = 8 + FRAME_PX

Anchor = tuple[float, float]
"""A place as shares of the screen's width and height."""

_CLOCKWISE: tuple[Anchor, ...] = (
    (0.5, 0), (1, 0), (1, 0.5), (1, 1), (0.5, 1), (0, 1), (0, 0.5), (0, 0),
)  # fmt: skip
# For each number of beacons, the places that lie most nearly the way in which each one steers.
_EDGES = ("", "6", "62", "026", "0246", "02467", "023567", "0134572", "01235674")
_CORNERS = "71350246"


def anchors(place: str, count: int) -> list[Anchor]:
    if place in ("edges", "corners") and count <= len(_CLOCKWISE):
        order = _EDGES[count] if place == "edges" else _CORNERS[:count]
        return [_CLOCKWISE[int(digit)] for digit in order]
    row = 0.0 if place == "top" else 1.0
    return [(index / (count - 1) if count > 1 else 0.5, row) for index in range(count)]


def lay_out(
    places: Sequence[Anchor], area: Rect, px_per_cm: float, settings: Settings
) -> list[Rect]:
    """The flickering squares: of the chosen size, or the largest that is within the limit."""
    for side in range(round(settings.beacon_size_cm * px_per_cm), 0, -1):
        squares = [_square_at(place, side, area) for place in places]
        if is_within_limit(squares, px_per_cm, settings) and not _crowded(squares):
            return squares
    return [_square_at(place, 1, area) for place in places]


def step_aside(
    squares: Sequence[Rect], avoid: Sequence[Rect], area: Rect, px_per_cm: float, settings: Settings
) -> list[Rect]:
    """Move beacons off what the user must see, by the shortest way that keeps the limit."""
    placed = list(squares)
    for index, square in enumerate(squares):
        if not _covers(square, avoid):
            continue
        for moved in _nearby(square, area):
            trial = [*placed[:index], moved, *placed[index + 1 :]]
            # A neighbour at the edge of the gaze would be heard in the EEG too.
            others = trial[:index] + trial[index + 1 :]
            if _covers(moved, avoid) or _covers(moved, others, gap=square.width):
                continue
            if is_within_limit(trial, px_per_cm, settings):
                placed = trial
                break
    return placed


def is_within_limit(squares: Sequence[Rect], px_per_cm: float, settings: Settings) -> bool:
    distance_cm = settings.viewing_distance_cm
    for cm in {distance_cm, min(distance_cm, USUAL_DISTANCE_CM)}:
        distance_px = cm * px_per_cm
        field_px = 2 * distance_px * math.tan(math.radians(FIELD_DEGREES / 2))
        if _most_within(squares, field_px) >= AREA_LIMIT_SR * distance_px**2:
            return False
    return True


def _most_within(squares: Sequence[Rect], field_px: float) -> float:
    """The greatest area in any square field, which holds the round field of the same width."""

    def overlaps(spans: list[tuple[int, int]]) -> list[list[float]]:
        # The overlap is piecewise linear in the field's position, and peaks where edges meet.
        starts = {start for low, high in spans for start in (low, high - field_px)}
        return [
            [max(0.0, min(high, start + field_px) - max(low, start)) for low, high in spans]
            for start in starts
        ]

    across = overlaps([(square.x, square.x + square.width) for square in squares])
    down = overlaps([(square.y, square.y + square.height) for square in squares])
    areas = (
        sum(width * height for width, height in zip(widths, heights, strict=True))
        for widths in across
        for heights in down
    )
    return max(areas, default=0.0)


def _square_at(place: Anchor, side: int, area: Rect) -> Rect:
    x = area.x + MARGIN_PX + place[0] * (area.width - side - 2 * MARGIN_PX)
    y = area.y + MARGIN_PX + place[1] * (area.height - side - 2 * MARGIN_PX)
    return Rect(round(x), round(y), side, side)


def _nearby(square: Rect, area: Rect) -> list[Rect]:
    stride = square.width // 2 + MARGIN_PX
    shifts = [
        (dx * step * stride, dy * step * stride)
        for step in range(1, 13)
        for dx, dy in ((1, 0), (-1, 0), (0, 1), (0, -1))
    ]
    moved = (square._replace(x=square.x + dx, y=square.y + dy) for dx, dy in shifts)
    return [m for m in moved if area.holds(m.x, m.y) and area.holds(m.x + m.width, m.y + m.height)]


def _covers(square: Rect, others: Sequence[Rect], gap: int = 2 * FRAME_PX) -> bool:
    return any(
        square.x - gap < other.x + other.width
        and other.x < square.x + square.width + gap
        and square.y - gap < other.y + other.height
        and other.y < square.y + square.height + gap
        for other in others
    )


def _crowded(squares: Sequence[Rect]) -> bool:
    return any(_covers(square, squares[:index]) for index, square in enumerate(squares))
