"""Each command's mark: a shape and a colour, either of which is enough to tell it by."""

from __future__ import annotations

import math
from functools import cache

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPolygonF, QTransform

from neuromouse.language.translation import tr
from neuromouse.ui.widgets import pen

INK = QColor("#10151c")
PAPER = QColor("#ffffff")

# After Okabe and Ito's palette for colour-blind readers, without its red: beacons wear these.
_COLOURS = ("#3fa9f5", "#ff9f1a", "#1fc28f", "#e887c4", "#f5e93d", "#8f7bff", "#f2f2f2", "#b08a5a")


def colour_of(index: int) -> QColor:
    return QColor(_COLOURS[index % len(_COLOURS)])


def symbol_name(index: int) -> str:
    names = (
        tr("circle"),
        tr("triangle"),
        tr("square"),
        tr("star"),
        tr("cross"),
        tr("diamond"),
        tr("ring"),
        tr("hourglass"),
    )
    return names[index % len(names)]


def draw_badge(painter: QPainter, centre: QPointF, radius: float, index: int) -> None:
    """A dark edge inside a light one, so that the mark shows on any background."""
    placing = QTransform().translate(centre.x(), centre.y()).scale(radius, radius)
    shape = placing.map(_shape(index % len(_COLOURS)))
    edge = max(1.5, radius / 7)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.strokePath(shape, pen(PAPER, 2 * edge + 2.5))
    painter.strokePath(shape, pen(INK, 2 * edge))
    painter.fillPath(shape, colour_of(index))
    painter.restore()


def draw_arrow(
    painter: QPainter, centre: QPointF, size: float, direction: tuple[float, float], colour: QColor
) -> None:
    corners = ((1, 0), (0, -0.8), (0, -0.3), (-1, -0.3), (-1, 0.3), (0, 0.3), (0, 0.8))
    placing = QTransform().translate(centre.x(), centre.y()).scale(size, size)
    shape = placing.rotateRadians(math.atan2(direction[1], direction[0])).map(_polygon(corners))
    painter.strokePath(shape, pen(INK, 3))
    painter.fillPath(shape, colour)


@cache
def _shape(index: int) -> QPainterPath:
    """Shapes of about equal weight, within a circle of radius 1.2."""
    disc = QPainterPath()
    disc.addEllipse(QRectF(-0.9, -0.9, 1.8, 1.8))
    ring = QPainterPath()
    for radius in (1.05, 0.5):
        ring.addEllipse(QPointF(), radius, radius)
    star = [
        (radius * math.sin(step * math.pi / 5), 0.08 - radius * math.cos(step * math.pi / 5))
        for step, radius in enumerate((1.2, 0.55) * 5)
    ]
    arm = [(-0.36, -1.0), (0.36, -1.0), (0.36, -0.36)]
    cross = arm + [(-y, x) for x, y in arm] + [(-x, -y) for x, y in arm] + [(y, -x) for x, y in arm]
    glass = ((-0.8, -0.9), (0.8, -0.9), (0.2, 0), (0.8, 0.9), (-0.8, 0.9), (-0.2, 0))
    return (
        disc,
        _polygon(((0, -1.0), (1.05, 0.8), (-1.05, 0.8))),
        _polygon(((-0.8, -0.8), (0.8, -0.8), (0.8, 0.8), (-0.8, 0.8))),
        _polygon(tuple(star)),
        _polygon(tuple(cross)),
        _polygon(((0, -1.15), (0.8, 0), (0, 1.15), (-0.8, 0))),
        ring,
        _polygon(glass),
    )[index]


def _polygon(corners: tuple[tuple[float, float], ...]) -> QPainterPath:
    path = QPainterPath()
    path.addPolygon(QPolygonF([QPointF(x, y) for x, y in corners]))
    path.closeSubpath()
    return path
