"""Draws a Zoom's regions: a faint wash, a band along the edge, and the symbol over and over."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QRegion

from neuromouse.ui.symbols import INK, colour_of, draw_badge
from neuromouse.ui.widgets import pen

Regions = Mapping[int, Sequence[QRect]]
"""Each command's rectangles, by its index."""

_WASH_ALPHA = 34
_BAND_PX = 4
_DOT_PITCH_PX = 24
_BADGE_PITCH_PX = 260
_BADGE_RADII_PX = (7.0, 12.0)
_NARROWEST_PX = 20
_SPOT_PX = 72


def draw_regions(painter: QPainter, regions: Regions, *, washed: bool) -> None:
    """Where nothing can be translucent, sparse dots stand in for the wash."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    for index, rects in regions.items():
        area, colour = union(rects), colour_of(index)
        outline = QPainterPath()
        outline.addRegion(area)
        outline = outline.simplified()
        painter.save()
        painter.setClipRegion(area, Qt.ClipOperation.IntersectClip)
        if washed:
            wash = QColor(colour)
            wash.setAlpha(_WASH_ALPHA)
            painter.fillPath(outline, wash)
        else:
            _draw_dots(painter, area.boundingRect(), colour)
        painter.strokePath(outline, pen(colour, 2 * _BAND_PX))
        painter.strokePath(outline, pen(INK, 2))
        painter.restore()
    painter.restore()


def draw_symbols(painter: QPainter, regions: Regions, hidden: Sequence[QRect] = ()) -> None:
    """Close enough together that one is always near the target."""
    for index, rects in regions.items():
        places = [place for rect in rects for place in _badge_places(rect)]
        for centre, radius in _thinned(places):
            reach = round(radius) + 3
            box = QRect(centre.toPoint(), centre.toPoint()).adjusted(-reach, -reach, reach, reach)
            if not any(box.intersects(cover) for cover in hidden):
                draw_badge(painter, centre, radius, index)


def draw_corner_symbols(painter: QPainter, regions: Regions) -> None:
    """In the magnifier, where the middle of a region is likely to be the target itself."""
    for index, rects in regions.items():
        for rect in filter(_fits_badge, rects):
            radius = _radius_in(rect)
            inset = min(radius + 2 * _BAND_PX + 1, rect.width() / 2, rect.height() / 2)
            draw_badge(painter, QPointF(rect.topLeft()) + QPointF(inset, inset), radius, index)


def draw_callouts(painter: QPainter, regions: Regions, within: QRect) -> None:
    """A region too small to hold its symbol beside the target gets it at the end of a line."""
    small = {
        index: QRectF(max(rects, key=lambda rect: rect.width() * rect.height()))
        for index, rects in regions.items()
        if rects and not any(map(_fits_badge, rects))
    }
    for order, (index, rect) in enumerate(small.items()):
        reach = QPointF(34, 34) + QPointF(-24, 24) * (order - (len(small) - 1) / 2)
        is_left = rect.right() + 2 * reach.x() > within.right()
        is_below = rect.top() - 2 * reach.y() < within.top()
        corner = QPointF(
            rect.left() if is_left else rect.right(), rect.bottom() if is_below else rect.top()
        )
        start = corner if _is_spot(rect.toRect()) else rect.center()
        end = start + QPointF(reach.x() * (1 - 2 * is_left), reach.y() * (2 * is_below - 1))
        for colour, width in ((INK, 6), (colour_of(index), 3)):
            painter.setPen(pen(colour, width))
            painter.drawLine(start, end)
        draw_badge(painter, end, _BADGE_RADII_PX[1], index)


def union(rects: Sequence[QRect]) -> QRegion:
    area = QRegion()
    for rect in rects:
        area = area.united(rect)
    return area


def _draw_dots(painter: QPainter, box: QRect, colour: QColor) -> None:
    pitch = _DOT_PITCH_PX
    dots = [
        QRect(x, y, 2, 2)
        for x in range(box.left() // pitch * pitch, box.right(), pitch)
        for y in range(box.top() // pitch * pitch, box.bottom(), pitch)
    ]
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawRects(dots)


def _is_spot(rect: QRect) -> bool:
    return max(rect.width(), rect.height()) <= _SPOT_PX


def _fits_badge(rect: QRect) -> bool:
    return min(rect.width(), rect.height()) >= _NARROWEST_PX and not _is_spot(rect)


def _radius_in(rect: QRect) -> float:
    smallest, largest = _BADGE_RADII_PX
    return min(max(min(rect.width(), rect.height()) * 0.2, smallest), largest)


def _badge_places(rect: QRect) -> Iterator[tuple[QPointF, float]]:
    if not _fits_badge(rect):
        return
    columns = max(1, round(rect.width() / _BADGE_PITCH_PX))
    rows = max(1, round(rect.height() / _BADGE_PITCH_PX))
    for column in range(columns):
        for row in range(rows):
            x = rect.x() + (column + 0.5) * rect.width() / columns
            y = rect.y() + (row + 0.5) * rect.height() / rows
            yield QPointF(x, y), _radius_in(rect)


def _thinned(places: list[tuple[QPointF, float]]) -> list[tuple[QPointF, float]]:
    """A region is several rectangles, whose symbols may fall side by side."""
    kept: list[tuple[QPointF, float]] = []
    for centre, radius in sorted(places, key=lambda place: -place[1]):
        if all((centre - other).manhattanLength() > _BADGE_PITCH_PX / 3 for other, _ in kept):
            kept.append((centre, radius))
    return kept
