"""Each command's mark: a colour, and a shape that is enough to tell it by. Or a number."""

from __future__ import annotations

import math
from functools import cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QGuiApplication,
    QPainter,
    QPainterPath,
    QPolygonF,
    QTransform,
)

from neuromouse.language.translation import tr
from neuromouse.ui.widgets import pen

INK = QColor("#10151c")
PAPER = QColor("#ffffff")

# After Okabe and Ito's palette for colour-blind readers, without its red: beacons wear these.
_COLOURS = ("#3fa9f5", "#ff9f1a", "#1fc28f", "#e887c4", "#f5e93d", "#8f7bff", "#f2f2f2", "#b08a5a")


def type_of(size_px: float, *, bold: bool = True) -> QFont:
    font = QGuiApplication.font()
    font.setPixelSize(max(8, round(size_px)))
    font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return font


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
    return names[index] if index < len(names) else tr("number {number}").format(number=index + 1)


def draw_badge(painter: QPainter, centre: QPointF, radius: float, index: int) -> None:
    """A dark edge inside a light one, so that the mark shows on any background."""
    placing = QTransform().translate(centre.x(), centre.y()).scale(radius, radius)
    is_numbered = index >= len(_COLOURS)  # more shapes than these could not be told apart
    shape = placing.map(_plate() if is_numbered else _shape(index))
    edge = max(1.5, radius / 7)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.strokePath(shape, pen(PAPER, 2 * edge + 2.5))
    painter.strokePath(shape, pen(INK, 2 * edge))
    painter.fillPath(shape, colour_of(index))
    if is_numbered:
        painter.setFont(type_of(1.45 * radius))
        painter.setPen(INK)
        painter.drawText(shape.boundingRect(), Qt.AlignmentFlag.AlignCenter, str(index + 1))
    painter.restore()


def draw_arrow(
    painter: QPainter, centre: QPointF, size: float, direction: tuple[float, float], colour: QColor
) -> None:
    corners = ((1, 0), (0, -0.8), (0, -0.3), (-1, -0.3), (-1, 0.3), (0, 0.3), (0, 0.8))
    placing = QTransform().translate(centre.x(), centre.y()).scale(size, size)
    shape = placing.rotateRadians(math.atan2(direction[1], direction[0])).map(_polygon(corners))
    painter.strokePath(shape, pen(INK, 3))
    painter.fillPath(shape, colour)


def _plate() -> QPainterPath:
    plate = QPainterPath()
    plate.addRoundedRect(QRectF(-1.2, -0.9, 2.4, 1.8), 0.5, 0.5)
    return plate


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
