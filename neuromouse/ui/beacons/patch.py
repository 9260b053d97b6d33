"""One beacon on the screen, how bright it is at a given time, and how regularly it is drawn."""

from __future__ import annotations

import math
from collections import deque

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap, QRegion
from PySide6.QtWidgets import QWidget

from neuromouse.language.translation import tr
from neuromouse.ui.beacons.layout import FRAME_PX
from neuromouse.ui.symbols import INK, PAPER, colour_of, draw_arrow, draw_badge
from neuromouse.ui.widgets import float_above, pen

_DISPLAY_GAMMA = 2.2
_LATE_FRAMES = 1.5
_MOST_LATE_SHARE = 0.1
_FRAMES_A_CYCLE = 2.5
"""Two is the limit in theory; so near to it, the flicker beats slowly against the screen."""

_CHECKS = 6


def grey_level(frequency_hz: float, t_s: float, contrast: float) -> int:
    """From 0 to 255. The light given out is the sine, so the screen's gamma is undone."""
    light = 0.5 + 0.5 * contrast * math.sin(2 * math.pi * frequency_hz * t_s)
    return round(255 * math.pow(light, 1 / _DISPLAY_GAMMA))


class FrameTiming:
    """When the program drew. What the panel then showed, only a photodiode could tell."""

    def __init__(self, refresh_hz: float = 60.0) -> None:
        self.refresh_hz = refresh_hz
        self._intervals_s: deque[float] = deque(maxlen=2000)
        self._last_s: float | None = None

    def note_frame(self, t_s: float) -> None:
        if self._last_s is not None:
            self._intervals_s.append(t_s - self._last_s)
        self._last_s = t_s

    def note_break(self) -> None:
        """The beacons were hidden on purpose: the next frame is not late."""
        self._last_s = None

    def reset(self) -> None:
        self._intervals_s.clear()
        self._last_s = None

    @property
    def rate_hz(self) -> float:
        """Fresh frames a second: the screen's own rate, less those for which nothing was drawn."""
        return self.refresh_hz * (1 - self.late_share)

    @property
    def late_share(self) -> float:
        """The share of the screen's frames that repeated an old picture."""
        frames = [interval_s * self.refresh_hz for interval_s in self._intervals_s]
        missed = sum(count - 1 for count in frames if count > _LATE_FRAMES)
        return missed / sum(frames) if missed else 0.0

    def can_show(self, frequency_hz: float) -> bool:
        is_steady = self.late_share <= _MOST_LATE_SHARE
        return is_steady and frequency_hz * _FRAMES_A_CYCLE <= self.rate_hz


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
