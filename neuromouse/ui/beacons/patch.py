"""One beacon on the screen."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap, QRegion
from PySide6.QtWidgets import QWidget

from neuromouse.app.translation import tr
from neuromouse.ui.beacons.layout import FRAME_PX
from neuromouse.ui.floating import float_above
from neuromouse.ui.symbols import INK, PAPER, colour_of, draw_arrow, draw_badge
from neuromouse.ui.widgets import pen

_CHECKS = 6


class Patch(QWidget):
    """A grey square that can flicker, in a still frame, with a still mark to rest the eyes on."""

    def __init__(self, index: int, parent: QWidget | None) -> None:
        super().__init__(parent)
        float_above(self, tr("beacon {number}").format(number=index + 1))
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._index = index
        self._greys = (0, 0)
        self._marks = QPixmap()
        self._checks = QRegion()

    def arrange(
        self, square: QRect, *, is_checked: bool, is_cued: bool, arrow: tuple[float, float] | None
    ) -> None:
        self.setGeometry(square.adjusted(-FRAME_PX, -FRAME_PX, FRAME_PX, FRAME_PX))
        self._checks = _checkerboard(square.width()) if is_checked else QRegion()
        self._marks = self._draw_marks(is_cued, arrow)
        self.update()

    def shine(self, grey: int, opposite_grey: int) -> None:
        """Drawn at once: a frame left to the event queue would show a brightness of the past."""
        if (grey, opposite_grey) != self._greys:
            self._greys = (grey, opposite_grey)
            self.repaint()

    def paintEvent(self, event: QPaintEvent) -> None:
        grey, opposite = self._greys
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(grey, grey, grey))
            if not self._checks.isEmpty():
                painter.setClipRegion(self._checks)
                painter.fillRect(self.rect(), QColor(opposite, opposite, opposite))
                painter.setClipping(False)
            painter.drawPixmap(0, 0, self._marks)

    def _draw_marks(self, is_cued: bool, arrow: tuple[float, float] | None) -> QPixmap:
        marks = QPixmap(self.size() * self.devicePixelRatio())
        marks.setDevicePixelRatio(self.devicePixelRatio())
        marks.fill(Qt.GlobalColor.transparent)
        whole = QRectF(self.rect())
        centre, side = whole.center(), whole.width()
        with QPainter(marks) as painter:
            painter.setPen(pen(colour_of(self._index), 2 * FRAME_PX))
            painter.drawRect(whole)
            painter.setPen(pen(INK, 2))
            painter.drawRect(whole)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            draw_badge(painter, centre, max(7.0, side * 0.13), self._index)
            if arrow is not None:
                tip = centre + QPointF(*arrow) * side * 0.32
                draw_arrow(painter, tip, side * 0.1, arrow, PAPER)
            if is_cued:
                for colour, width in ((INK, 7), (PAPER, 3)):
                    painter.setPen(pen(colour, width))
                    painter.drawEllipse(centre, side * 0.3, side * 0.3)
        return marks


def _checkerboard(side: int) -> QRegion:
    edges = [FRAME_PX + round(step * side / _CHECKS) for step in range(_CHECKS + 1)]
    region = QRegion()
    for row in range(_CHECKS):
        for column in range(row % 2, _CHECKS, 2):
            width, height = edges[column + 1] - edges[column], edges[row + 1] - edges[row]
            region = region.united(QRect(edges[column], edges[row], width, height))
    return region
