"""Marks at the pointer: the compass for Steer, and the sign that an action was done."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import QFontMetrics

from neuromouse.language.translation import tr
from neuromouse.ui.icons import pointer_shape
from neuromouse.ui.overlay.cards import type_of
from neuromouse.ui.overlay.pane import Pane, Panel, Surface
from neuromouse.ui.symbols import INK, PAPER, draw_arrow, draw_badge
from neuromouse.ui.widgets import pen

_COMPASS_PX = 80
_RING_PX = 20
_SHOWN_MS = 700


class Compass:
    """Each command's symbol, on the side to which it steers. It can stand in for the pointer."""

    def __init__(self, surface: Surface) -> None:
        self.pane = Pane(surface, tr("compass"))

    def show(
        self,
        centre: QPointF,
        directions: Mapping[int, tuple[float, float]],
        density: float,
        with_pointer: bool,
    ) -> None:
        area = _around(centre.toPoint(), _COMPASS_PX)
        middle = QPointF(area.topLeft()) + QPointF(_COMPASS_PX, _COMPASS_PX)
        with self.pane.drawing(area, density) as painter:
            for index, direction in directions.items():
                draw_badge(painter, middle + QPointF(*direction) * 44, 9, index)
                draw_arrow(painter, middle + QPointF(*direction) * 66, 7, direction, PAPER)
            if with_pointer:
                painter.setPen(pen(INK, 1.5))
                painter.setBrush(PAPER)
                painter.drawPolygon(pointer_shape(middle))

    def follow(self, centre: QPointF) -> None:
        self.pane.move(_around(centre.toPoint(), _COMPASS_PX).topLeft())


class Confirmation:
    """A ring where something was done, and a word for what."""

    def __init__(self, surface: Surface) -> None:
        self.pane = Pane(surface, tr("confirmation"))
        self._timer = QTimer(self.pane, singleShot=True, interval=_SHOWN_MS)
        self._timer.timeout.connect(self.pane.hide)

    def show(self, centre: QPointF, word: str, panel: Panel) -> None:
        font = type_of(15)
        caption = QRectF(0, 0, QFontMetrics(font).horizontalAdvance(word) + 18, 26)
        screen = QRectF(panel.whole)
        below = _RING_PX + 22 if centre.y() + 60 < screen.bottom() else -_RING_PX - 22
        half = caption.width() / 2
        x = min(max(centre.x(), screen.left() + half), screen.right() - half)
        caption.moveCenter(QPointF(x, centre.y() + below))
        area = _around(centre.toPoint(), _RING_PX + 6).united(caption.toAlignedRect())
        self.pane.setAccessibleDescription(word)
        with self.pane.drawing(area, panel.density) as painter:
            for colour, width in ((INK, 8), (PAPER, 4)):
                painter.setPen(pen(colour, width))
                painter.drawEllipse(centre, _RING_PX, _RING_PX)
            painter.setPen(pen(PAPER, 1))
            painter.setBrush(INK)
            painter.drawRoundedRect(caption.adjusted(1, 1, -1, -1), 7, 7)
            painter.setFont(font)
            painter.drawText(caption, Qt.AlignmentFlag.AlignCenter, word)
        self.pane.raise_()
        self._timer.start()


def _around(centre: QPoint, reach_px: int) -> QRect:
    return QRect(centre.x() - reach_px, centre.y() - reach_px, 2 * reach_px, 2 * reach_px)
