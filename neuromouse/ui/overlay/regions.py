"""Draws a Zoom's regions: plain borders, and colours and symbols where no beacon stands in them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QColor, QPainter, QRegion

from neuromouse.ui.symbols import INK, PAPER, colour_of, draw_badge

Regions = Mapping[int, Sequence[QRect]]
"""Each command's rectangles, by its index."""

BORDER = QColor("#d4149b")
"""Few pages draw their own rules in this colour."""

_WASH_ALPHA = 30
_BAND_PX, _BAND_ON_PAGE_PX = 5, 3  # the page itself is not magnified, so a band hides more of it
_BADGE_PITCH_PX = 340
_BADGE_RADII_PX = (7.0, 15.0)
_NARROWEST_PX = 24


def union(rects: Sequence[QRect]) -> QRegion:
    area = QRegion()
    for rect in rects:
        area = area.united(rect)
    return area


def inner(area: QRegion, by_px: int, within: QRect | None = None) -> QRegion:
    """Without a band along its edge. The rim of `within` does not count as an edge."""
    whole = area.boundingRect().adjusted(-1, -1, 1, 1) if within is None else within
    outside: list[QRect] = list(QRegion(whole).subtracted(area))  # type: ignore[call-overload]
    return area.subtracted(union([r.adjusted(-by_px, -by_px, by_px, by_px) for r in outside]))


def fill(painter: QPainter, area: QRegion, colour: QColor) -> None:
    painter.save()
    painter.setClipRegion(area, Qt.ClipOperation.IntersectClip)
    painter.fillRect(area.boundingRect(), colour)
    painter.restore()


def draw_borders(painter: QPainter, regions: Regions, within: QRect) -> None:
    """A strong line between two light ones reads on any page."""
    for rects in regions.values():
        area = union(rects)
        for width_px, colour in ((2, PAPER), (1, BORDER)):
            fill(painter, area.subtracted(inner(area, width_px, within)), colour)


def draw_bands(painter: QPainter, regions: Regions, *, washed: bool) -> None:
    """Each region's colour along its edge. Only a picture of ours can be washed with it too."""
    for index, rects in regions.items():
        area, wash = union(rects), colour_of(index)
        if washed:
            wash.setAlpha(_WASH_ALPHA)
            fill(painter, area, wash)
        # A band must leave something of a tiny region to be seen.
        is_tiny = all(min(rect.width(), rect.height()) < _NARROWEST_PX for rect in rects)
        band_px = 1 if is_tiny else _BAND_PX if washed else _BAND_ON_PAGE_PX
        fill(painter, area.subtracted(inner(area, band_px)), colour_of(index))
        if not is_tiny:
            fill(painter, area.subtracted(inner(area, 1)), INK)


def draw_symbols(painter: QPainter, regions: Regions, hidden: Sequence[QRect] = ()) -> None:
    """Close enough together that one is always near the target."""
    for index, rects in regions.items():
        places = [place for rect in rects for place in _badge_places(rect)]
        for centre, radius in _thinned(places):
            reach = round(radius) + 3
            box = QRect(centre.toPoint(), centre.toPoint()).adjusted(-reach, -reach, reach, reach)
            if not any(box.intersects(cover) for cover in hidden):
                draw_badge(painter, centre, radius, index)


def _badge_places(rect: QRect) -> Iterator[tuple[QPointF, float]]:
    side = min(rect.width(), rect.height())
    if side < _NARROWEST_PX:
        return
    radius = min(max(side * 0.2, _BADGE_RADII_PX[0]), _BADGE_RADII_PX[1])
    columns = max(1, round(rect.width() / _BADGE_PITCH_PX))
    rows = max(1, round(rect.height() / _BADGE_PITCH_PX))
    for column in range(columns):
        for row in range(rows):
            x = rect.x() + (column + 0.5) * rect.width() / columns
            y = rect.y() + (row + 0.5) * rect.height() / rows
            yield QPointF(x, y), radius


def _thinned(places: list[tuple[QPointF, float]]) -> list[tuple[QPointF, float]]:
    """A region is several rectangles, whose symbols may fall side by side."""
    kept: list[tuple[QPointF, float]] = []
    for centre, radius in sorted(places, key=lambda place: -place[1]):
        if all((centre - other).manhattanLength() > _BADGE_PITCH_PX / 3 for other, _ in kept):
            kept.append((centre, radius))
    return kept
