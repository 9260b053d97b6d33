"""Draws the magnified picture, and what tells the user where on the screen it comes from."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPixmap

from neuromouse.control.geometry import shifted_into
from neuromouse.events import Magnifier, Rect
from neuromouse.ui.screens import as_qrect
from neuromouse.ui.surfaces import Panel
from neuromouse.ui.symbols import INK, PAPER, draw_arrow
from neuromouse.ui.widgets import pen

_BLANK = QColor("#59626e")
_MARKER = QColor("#ffd23f")
_SHADE = QColor(0, 0, 0, 50)
_GAP_PX = 10
_INSET_SHARE = 0.12  # of the screen's width
_SURROUNDINGS = 3.0  # times the source's width
_SURROUNDINGS_FROM = 6.0  # magnification: with less, the map shows as much
_ARROW_PX, _DISC_PX = 13, 18


def draw_picture(
    painter: QPainter, panel: Panel, picture: QPixmap, source: Rect, box: QRectF
) -> None:
    """`picture` is of the whole panel, in however many pixels its device has."""
    desktop = panel.view.desktop
    scale = picture.width() / desktop.width
    corner = QPointF(source.x - desktop.x, source.y - desktop.y) * scale
    part = QRectF(corner, QSizeF(source.width, source.height) * scale)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    if part.width() > 2 * box.width() * panel.density:  # the painter would skip thin lines
        size = (box.size() * panel.density).toSize()
        modes = Qt.AspectRatioMode.IgnoreAspectRatio, Qt.TransformationMode.SmoothTransformation
        picture = picture.copy(part.toRect()).scaled(size, *modes)
        part = QRectF(picture.rect())
    painter.drawPixmap(box, picture, part)


def draw_blank(painter: QPainter, panel: Panel, magnifier: Magnifier) -> None:
    """With no picture: an empty glass, tied to a frame round the real place."""
    glass, frame = panel.rect(magnifier.shown), panel.rect(magnifier.source).adjusted(-3, -3, 3, 3)
    start = _nearest(frame, glass.center())
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for colour, width in ((PAPER, 6), (INK, 3)):
        painter.setPen(pen(colour, width))
        painter.drawRects([frame, glass.adjusted(-3, -3, 3, 3)])
        painter.drawLine(start, _nearest(glass, start))
    painter.fillRect(glass, _BLANK)


def draw_maps_beside(
    painter: QPainter, panel: Panel, picture: QPixmap, magnifier: Magnifier, card: QRect
) -> None:
    """Above the card the whole screen, and below it the source's nearer surroundings."""
    screen, source = panel.view.desktop, magnifier.source
    box = QRect(QPoint(), _map_size(screen, card.width() - 2 * _GAP_PX))
    box.moveBottomLeft(card.topLeft() + QPoint(_GAP_PX, -2 * _GAP_PX))
    _draw_map(painter, panel, picture, source, screen, box)
    if magnifier.shown.width >= _SURROUNDINGS_FROM * source.width:
        side = round(min(_SURROUNDINGS * source.width, 2 * box.width() * panel.view.scale))
        side = min(max(side, round(1.2 * source.width)), screen.width, screen.height)
        x, y = (round(middle - side / 2) for middle in source.centre)
        box = QRect(box.x(), card.bottom() + 2 * _GAP_PX, box.width(), box.width())
        _draw_map(
            painter, panel, picture, source, shifted_into(Rect(x, y, side, side), screen), box
        )


def draw_map_inset(
    painter: QPainter, panel: Panel, picture: QPixmap, magnifier: Magnifier, avoid: Sequence[QRect]
) -> QRect:
    """Where the picture fills the screen: in the corner that hides least. Gives its place."""
    screen = panel.view.desktop
    room = panel.whole.adjusted(_GAP_PX, _GAP_PX, -_GAP_PX, -_GAP_PX)
    size = _map_size(screen, round(_INSET_SHARE * room.width()))
    corners = [
        QRect(QPoint(x, y), size)
        for y in (room.bottom() - size.height(), room.top())
        for x in (room.left(), room.right() - size.width())
    ]
    box = min(corners, key=lambda corner: [_shared(corner, other) for other in avoid])
    _draw_map(painter, panel, picture, magnifier.source, screen, box)
    return box


def draw_rim_arrows(
    painter: QPainter, panel: Panel, magnifier: Magnifier, rects: Sequence[Rect], colour: QColor
) -> list[QRect]:
    """Outwards, wherever a region's rectangle goes on beyond the magnifier. Gives their places."""
    places = []
    source, screen = as_qrect(magnifier.source), panel.view.desktop
    for rect in rects:
        if not rect.overlaps(magnifier.source):
            continue
        real, drawn = as_qrect(rect.within(screen)), panel.rect(magnifier.carry(rect))
        beyond = {
            (-1.0, 0.0): real.left() < source.left(),
            (1.0, 0.0): real.right() > source.right(),
            (0.0, -1.0): real.top() < source.top(),
            (0.0, 1.0): real.bottom() > source.bottom(),
        }
        reach_x, reach_y = (side / 2 - 2 * _ARROW_PX for side in (drawn.width(), drawn.height()))
        for way in filter(beyond.get, beyond):
            centre = drawn.center() + QPointF(way[0] * reach_x, way[1] * reach_y)
            painter.setPen(pen(PAPER, 1.5))
            painter.setBrush(INK)
            disc = QRectF(centre, centre).adjusted(-_DISC_PX, -_DISC_PX, _DISC_PX, _DISC_PX)
            painter.drawEllipse(disc)
            draw_arrow(painter, centre, _ARROW_PX, way, colour)
            places.append(disc.toAlignedRect())
    return places


def _map_size(screen: Rect, width: int) -> QSize:
    return QSize(screen.width, screen.height).scaled(
        width, width, Qt.AspectRatioMode.KeepAspectRatio
    )


def _draw_map(
    painter: QPainter, panel: Panel, picture: QPixmap, source: Rect, area: Rect, box: QRect
) -> None:
    """`area` of the desktop, with `source` marked in it."""
    painter.fillRect(box.adjusted(-3, -3, 3, 3), INK)
    painter.fillRect(box.adjusted(-1, -1, 1, 1), PAPER)
    draw_picture(painter, panel, picture, area, QRectF(box))
    mark = QRectF(*Magnifier(area, Rect(box.x(), box.y(), box.width(), box.height())).carry(source))
    painter.fillRect(box, _SHADE)
    draw_picture(painter, panel, picture, source.within(area), mark)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for colour, width in ((INK, 5), (_MARKER, 2.5)):
        painter.setPen(pen(colour, width))
        painter.drawRect(mark.adjusted(-2, -2, 2, 2))


def _shared(one: QRect, other: QRect) -> int:
    both = one & other
    return both.width() * both.height()


def _nearest(rect: QRectF, point: QPointF) -> QPointF:
    x = min(max(point.x(), rect.left()), rect.right())
    return QPointF(x, min(max(point.y(), rect.top()), rect.bottom()))
