"""The small bar that says what is wrong, what is pending, and which symbol means what."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter

from neuromouse.control.geometry import shifted_into
from neuromouse.language.translation import tr
from neuromouse.ui.icons import draw_state
from neuromouse.ui.overlay.pane import Pane
from neuromouse.ui.screens import as_qrect, as_rect
from neuromouse.ui.surfaces import Panel, Surface
from neuromouse.ui.symbols import INK, PAPER, draw_badge, type_of
from neuromouse.ui.widgets import pen

_ROW_PX = 40
_TYPE_PX = 16
_PAD_PX = 10
_MARK_PX = 24
_MESSAGE_PX = 460
_EDGE_PX = 8
_QUIET = QColor("#c3ccd8")
_WRAPPED = Qt.TextFlag.TextWordWrap


class Chip(NamedTuple):
    text: str
    symbol: int | None
    """The command whose symbol it shows."""


class Status(NamedTuple):
    icon: str
    title: str
    chips: tuple[Chip, ...] = ()
    progress: float = 0.0
    messages: tuple[str, ...] = ()

    def as_text(self) -> str:
        return " ".join([self.title, *(chip.text for chip in self.chips), *self.messages])


class Bar:
    def __init__(self, surface: Surface) -> None:
        self.pane = Pane(surface, tr("status"))
        self._corner = 0

    def show(
        self, status: Status, panel: Panel, avoid: Sequence[QRect], beside: QRect | None = None
    ) -> None:
        """`avoid` has the most important place first."""
        metrics = QFontMetrics(type_of(_TYPE_PX))
        texts = (status.title, *(chip.text for chip in status.chips))
        widths = [metrics.horizontalAdvance(text) for text in texts]
        widths = [_MARK_PX + 2 * _PAD_PX + (width + 8 if width else -4) for width in widths]
        message = "\n".join(status.messages)
        for number, chip in enumerate(status.chips, start=1):
            widths[number] -= _MARK_PX if chip.symbol is None else 0
        width = min(max(sum(widths), _MESSAGE_PX if message else 0), panel.free.width() - 16)
        places = _flowed(widths, width)
        room = QRect(_PAD_PX, places[-1].bottom(), width - 2 * _PAD_PX, panel.free.height())
        text = QFontMetrics(type_of(_TYPE_PX, bold=False)).boundingRect(room, _WRAPPED, message)
        height = places[-1].bottom() + 1 + (text.height() + _PAD_PX if message else 0)
        area = self._place(QSize(width, height), panel.free, avoid, beside)
        self.pane.setAccessibleDescription(status.as_text())
        with self.pane.drawing(area, panel.density) as painter:
            painter.translate(area.topLeft())
            _draw_ground(painter, QRectF(0, 0, width, height), status.progress)
            painter.setFont(type_of(_TYPE_PX))
            draw_state(painter, QRectF(8, 8, _MARK_PX, _MARK_PX), status.icon)
            _draw_text(painter, places[0], status.title, PAPER)
            for chip, place in zip(status.chips, places[1:], strict=True):
                _draw_chip(painter, place, chip)
            painter.setFont(type_of(_TYPE_PX, bold=False))
            painter.setPen(PAPER)
            painter.drawText(room, _WRAPPED, message)

    def _place(
        self, size: QSize, screen: QRect, avoid: Sequence[QRect], beside: QRect | None
    ) -> QRect:
        """It stays where it is until something needs that place."""
        spare_x, spare_y = (screen.size() - size - QSize(2, 2) * _EDGE_PX).toTuple()
        # Corners come last, since the desktop's own menus open there.
        shares = [(x, y) for y in (1, 0, 0.78, 0.22) for x in (0.78, 0.22, 1, 0, 0.5)]
        corner = screen.topLeft() + QPoint(_EDGE_PX, _EDGE_PX)
        places = [
            QRect(corner + QPoint(round(x * spare_x), round(y * spare_y)), size) for x, y in shares
        ]
        for place in _next_to(beside, size, screen) if beside else ():
            if not any(map(place.intersects, avoid)):
                return place
        order = [self._corner if self.pane.isVisible() else 0, *range(len(places))]
        self._corner = min(order, key=lambda n: [places[n].intersects(other) for other in avoid])
        return places[self._corner]


def _next_to(other: QRect, size: QSize, screen: QRect) -> list[QRect]:
    """Below it, above it and to its sides, each moved onto the screen."""
    across = (other.width() + size.width()) // 2 + _EDGE_PX
    down = (other.height() + size.height()) // 2 + _EDGE_PX
    steps = [QPoint(0, down), QPoint(0, -down), QPoint(across, 0), QPoint(-across, 0)]
    if other.top() <= screen.top() + _EDGE_PX or other.bottom() >= screen.bottom() - _EDGE_PX:
        steps.reverse()  # along the edge, and not over the page
    places = []
    for step in steps:
        place = QRect(QPoint(), size)
        place.moveCenter(other.center() + step)
        places.append(as_qrect(shifted_into(as_rect(place), as_rect(screen))))
    return places


def _flowed(widths: Sequence[int], width: int) -> list[QRect]:
    places, x, y = [], 0, 0
    for each in widths:
        if x and x + each > width:
            x, y = 0, y + _ROW_PX
        places.append(QRect(x, y, each, _ROW_PX))
        x += each
    return places


def _draw_ground(painter: QPainter, box: QRectF, progress: float) -> None:
    painter.setPen(pen(_QUIET, 1))
    painter.setBrush(INK)
    painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), 9, 9)
    if progress > 0:
        start = QPointF(8, box.bottom() - 3)
        painter.setPen(pen(PAPER, 2))
        painter.drawLine(start, start + QPointF(min(progress, 1) * (box.width() - 16), 0))


def _draw_chip(painter: QPainter, place: QRect, chip: Chip) -> None:
    mark = QPointF(place.x() + _PAD_PX + _MARK_PX / 2, place.y() + _ROW_PX / 2)
    if chip.symbol is not None:
        draw_badge(painter, mark, 8, chip.symbol)
    else:
        place = place.adjusted(-_MARK_PX, 0, 0, 0)
    _draw_text(painter, place, chip.text, _QUIET)


def _draw_text(painter: QPainter, place: QRect, text: str, colour: QColor) -> None:
    painter.setPen(colour)
    box = place.adjusted(_MARK_PX + _PAD_PX + 5, 0, 0, 0)
    painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
