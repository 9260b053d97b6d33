"""The program's icon. Each state has its own shape as well as its own colour."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPainterPath, QPixmap, QPolygonF

from neuromouse.ui.widgets import pen

_BACKGROUNDS = {"awake": "#1457b8", "asleep": "#4b5768", "paused": "#875200", "fault": "#b3261e"}
_POINTER = ((0, 0), (0, 21), (5, 16.5), (8.6, 24), (12.2, 22.3), (8.7, 15), (15.4, 15))


def pointer_shape(tip: QPointF, scale: float = 1.0) -> QPolygonF:
    return QPolygonF([tip + QPointF(x, y) * scale for x, y in _POINTER])


def state_icon(state: str) -> QIcon:
    """`state` is awake, asleep, paused or fault."""
    icon = QIcon()
    for side in (16, 24, 32, 64, 128):
        picture = QPixmap(side, side)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            draw_state(painter, QRectF(picture.rect()), state)
        icon.addPixmap(picture)
    return icon


def draw_state(painter: QPainter, box: QRectF, state: str) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(box.topLeft())
    painter.scale(box.width() / 32, box.height() / 32)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(_BACKGROUNDS[state]))
    painter.drawRoundedRect(QRectF(0, 0, 32, 32), 7, 7)
    painter.setBrush(QColor("white"))
    if state == "awake":
        painter.drawPolygon(pointer_shape(QPointF(10, 5), 0.92))
    elif state == "asleep":
        moon = QPainterPath()
        moon.addEllipse(QRectF(6, 6, 20, 20))
        painter.drawPath(moon.subtracted(moon.translated(7, -5)))
    else:
        painter.setPen(pen("white", 4.5))
        strokes = (
            ((11.5, 9, 11.5, 23), (20.5, 9, 20.5, 23))
            if state == "paused"
            else ((16, 7.5, 16, 17), (16, 24.4, 16, 24.5))
        )
        for x0, y0, x1, y1 in strokes:
            painter.drawLine(QPointF(x0, y0), QPointF(x1, y1))
    painter.restore()
