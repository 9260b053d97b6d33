"""Draws a practice task's scene."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from calibration.tasks.scene import Point, Scene, Target
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import draw_sign, pen
from neuromouse.ui.wizard.cue_pictures import draw_cursor


def draw_scene(painter: QPainter, scene: Scene, room: QRectF) -> None:
    theme, field = colours(), QRectF(room)
    if scene.square:
        field.setWidth(min(room.width(), room.height()))
        field.setHeight(field.width())
        field.moveCenter(room.center())

    def place(point: Point) -> QPointF:
        return field.topLeft() + QPointF(point[0] * field.width(), point[1] * field.height())

    painter.setPen(pen(theme.line, 2))
    painter.setBrush(QColor(theme.surface))
    painter.drawRoundedRect(field, 10, 10)
    if scene.route:
        for colour, width in ((theme.accent, 30.0), (theme.tint, 26.0)):
            painter.setPen(pen(colour, width))
            painter.drawPolyline([place(point) for point in scene.route])
    for target in scene.targets:
        x, y, width, height = target.box
        _draw_target(painter, target, QRectF(place((x, y)), place((x + width, y + height))))
    painter.setPen(pen(theme.outline, 2))
    painter.drawPolyline([place(point) for point in scene.trail])
    if scene.cursor:
        draw_cursor(painter, place(scene.cursor), max(7.0, scene.cursor_size * field.height() / 2))


def _draw_target(painter: QPainter, target: Target, box: QRectF) -> None:
    """Each role differs in more than colour."""
    theme = colours()
    edge, fill, sign = {
        "goal": (theme.accent, theme.accent, ""),
        "other": (theme.outline, theme.window, ""),
        "touched": (theme.text, theme.tint, "info"),
        "selected": (theme.text, theme.accent, ""),
        "hit": (theme.good, theme.good, "good"),
        "missed": (theme.bad, theme.surface, "bad"),
    }[target.role]
    outline = pen(edge, 2 if target.role == "other" else 4)
    if target.role == "other":
        outline.setStyle(Qt.PenStyle.DashLine)
    painter.setPen(outline)
    painter.setBrush(QColor(fill))
    painter.drawRoundedRect(box, 6, 6)
    if sign:
        half = max(12.0, min(box.width(), box.height(), 56) / 2 - 4)
        middle = box.center()
        draw_sign(painter, QRectF(middle.x() - half, middle.y() - half, 2 * half, 2 * half), sign)
