"""Small marks: round the pointer in Steer, where an answer was heard, and where a deed was done."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QFontMetrics, QPainter

from neuromouse.language.translation import tr
from neuromouse.ui.icons import pointer_shape
from neuromouse.ui.overlay.pane import Pane
from neuromouse.ui.surfaces import Panel, Surface
from neuromouse.ui.symbols import INK, PAPER, draw_arrow, draw_badge, type_of
from neuromouse.ui.widgets import pen

HEARD = QColor("#2fd36b")

_COMPASS_PX = 80
_RING_PX, _DWELL_RING_PX = 20, 28
_TICK_PX, _HALO_PX = 20, 9
_SHOWN_MS, _HEARD_MS = 700, 400
_UNARMED = QColor("#aab4c2")


class Compass:
    """Round the pointer: each command's symbol on the side to which it steers, and dwell's ring."""

    def __init__(self, surface: Surface) -> None:
        self.pane = Pane(surface, tr("compass"))

    def show(
        self,
        centre: QPointF,
        directions: Mapping[int, tuple[float, float]],
        density: float,
        *,
        with_pointer: bool,
        is_armed: bool | None,
    ) -> None:
        """`is_armed` says whether resting would click, and is None where it never does."""
        area = _around(centre.toPoint(), _COMPASS_PX)
        middle = QPointF(area.topLeft()) + QPointF(_COMPASS_PX, _COMPASS_PX)
        with self.pane.drawing(area, density) as painter:
            if is_armed is not None:
                _draw_dwell_ring(painter, middle, is_armed)
            for index, direction in directions.items():
                draw_badge(painter, middle + QPointF(*direction) * 46, 9, index)
                draw_arrow(painter, middle + QPointF(*direction) * 68, 7, direction, PAPER)
            if with_pointer:
                painter.setPen(pen(INK, 1.5))
                painter.setBrush(PAPER)
                painter.drawPolygon(pointer_shape(middle))

    def follow(self, centre: QPointF) -> None:
        self.pane.move(_around(centre.toPoint(), _COMPASS_PX).topLeft())


def _draw_dwell_ring(painter: QPainter, centre: QPointF, is_armed: bool) -> None:
    """Whole and green, or broken and grey."""
    box = QRectF(_around(centre.toPoint(), _DWELL_RING_PX))
    arcs_deg = [(0, 360)] if is_armed else [(start, 22) for start in range(0, 360, 45)]
    for colour, width in ((INK, 7), (HEARD if is_armed else _UNARMED, 3)):
        painter.setPen(pen(colour, width))
        for start, span in arcs_deg:
            painter.drawArc(box, 16 * start, 16 * span)


class Acknowledgement:
    """A tick where the eyes are. A new beacon may cover it, so a halo goes round the old one."""

    def __init__(self, surface: Surface) -> None:
        self.pane = Pane(surface, tr("acknowledgement"))
        self._timer = QTimer(self.pane, singleShot=True, interval=_HEARD_MS)
        self._timer.timeout.connect(self.pane.hide)

    def show(self, place: QRect, density: float, is_beacon: bool) -> None:
        centre = QRectF(place).center()
        halo = place.adjusted(-_HALO_PX, -_HALO_PX, _HALO_PX, _HALO_PX) if is_beacon else QRect()
        area = _around(centre.toPoint(), _TICK_PX + 3).united(halo)
        with self.pane.drawing(area, density) as painter:
            for colour, width in ((INK, 7), (HEARD, 4)) if is_beacon else ():
                painter.setPen(pen(colour, width))
                painter.drawRoundedRect(QRectF(halo).adjusted(3.5, 3.5, -3.5, -3.5), 5, 5)
            painter.setPen(pen(INK, 2))
            painter.setBrush(HEARD)
            painter.drawEllipse(centre, _TICK_PX, _TICK_PX)
            painter.setPen(pen(INK, 4))
            painter.drawPolyline([centre + QPointF(*at) for at in ((-9, 1), (-3, 8), (10, -8))])
        self._timer.start()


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
        self._timer.start()


def _around(centre: QPoint, reach_px: int) -> QRect:
    return QRect(centre.x() - reach_px, centre.y() - reach_px, 2 * reach_px, 2 * reach_px)
