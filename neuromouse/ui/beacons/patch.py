"""The window that holds a screen's beacons, how bright each is, and how regularly it is drawn."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap, QRegion
from PySide6.QtWidgets import QWidget

from neuromouse.language.translation import tr
from neuromouse.ui.icons import pointer_shape
from neuromouse.ui.symbols import INK, PAPER, colour_of, draw_arrow, draw_badge
from neuromouse.ui.widgets import float_above, pen

_DISPLAY_GAMMA = 2.2
_LATE_FRAMES = 1.5
_MOST_LATE_SHARE = 0.1
_FRAMES_A_CYCLE = 2.5
"""Two is the limit in theory; so near to it, the flicker beats slowly against the screen."""

_CHECKS = 6
_FRAME_PX = 3

Greys = tuple[int, int]
"""Of the square, and of a checkerboard's other fields."""


@dataclass(frozen=True)
class Beacon:
    label: str
    symbol: int | None = None
    """The command whose symbol and colour it wears, if it has to be matched with something."""
    arrow: tuple[float, float] | None = None
    """The way it steers."""
    clicks: bool = False
    is_cued: bool = False


def grey_level(light: float, contrast: float) -> int:
    """From 0 to 255. It is the light given out that must follow, so the gamma is undone."""
    return round(255 * math.pow(0.5 + contrast * (light - 0.5), 1 / _DISPLAY_GAMMA))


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


class _Patch(NamedTuple):
    square: QRectF
    framed: QRect
    marks: QPixmap
    checks: list[QRectF]


class Patches(QWidget):
    """One window, cut to the shape of its beacons: a window each would cost a flush each."""

    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        float_above(self, tr("beacons"))
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.hide()
        self.beacons: list[Beacon] = []
        self._patches: list[_Patch] = []
        self._greys: Sequence[Greys] = ()

    def arrange(
        self,
        squares: Mapping[Beacon, QRectF],
        greys: Sequence[Greys],
        density: float,
        checked: Sequence[Beacon],
    ) -> None:
        self.beacons, self._patches, self._greys = list(squares), [], greys
        shape = QRegion()
        for square in squares.values():
            shape = shape.united(framed(square))
        corner = shape.boundingRect().topLeft()
        for beacon, place in squares.items():
            square = place.translated(-corner)
            checks = _checkerboard(square) if beacon in checked else []
            marks = _draw_marks(beacon, square, density)
            self._patches.append(_Patch(square, framed(square), marks, checks))
        self.setGeometry(shape.boundingRect())
        self.setMask(shape.translated(-corner))
        if not self.isVisible():
            self.show()
            self.raise_()
        self.repaint()

    def shine(self, greys: Sequence[Greys]) -> None:
        """Drawn at once: a frame left to the event queue would show a brightness of the past."""
        changed = QRegion()
        for patch, before, now in zip(self._patches, self._greys, greys, strict=True):
            if before != now:
                changed = changed.united(patch.framed)
        self._greys = greys
        if not changed.isEmpty():
            self.repaint(changed)

    def paintEvent(self, event: QPaintEvent) -> None:
        asked = event.region()
        with QPainter(self) as painter:
            for patch, (grey, opposite) in zip(self._patches, self._greys, strict=True):
                if asked.intersects(patch.framed):
                    painter.fillRect(patch.framed, QColor(grey, grey, grey))
                    for check in patch.checks:
                        painter.fillRect(check, QColor(opposite, opposite, opposite))
                    painter.drawPixmap(patch.framed.topLeft(), patch.marks)


def framed(square: QRectF) -> QRect:
    return square.toAlignedRect().adjusted(-_FRAME_PX, -_FRAME_PX, _FRAME_PX, _FRAME_PX)


def _draw_marks(beacon: Beacon, square: QRectF, density: float) -> QPixmap:
    """All that stands still: the frame, and something in the middle to rest the eyes on."""
    whole, centre, side = framed(square), square.center(), square.width()
    marks = QPixmap(whole.size() * density)
    marks.setDevicePixelRatio(density)
    marks.fill(Qt.GlobalColor.transparent)
    with QPainter(marks) as painter:
        painter.translate(-whole.topLeft())
        painter.fillRect(whole, PAPER if beacon.symbol is None else colour_of(beacon.symbol))
        inset = 1 if beacon.symbol is None else _FRAME_PX - 1
        painter.fillRect(whole.adjusted(inset, inset, -inset, -inset), INK)
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Clear)
        painter.fillRect(square, INK)
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(INK, 2))
        painter.setBrush(PAPER)
        if beacon.symbol is not None:
            draw_badge(painter, centre, max(7.0, side * 0.13), beacon.symbol)
            if beacon.arrow is not None:
                tip = centre + QPointF(*beacon.arrow) * side * 0.32
                draw_arrow(painter, tip, side * 0.1, beacon.arrow, PAPER)
        elif beacon.arrow is not None:
            draw_arrow(painter, centre, side * 0.2, beacon.arrow, PAPER)
        elif beacon.clicks:
            painter.drawPolygon(pointer_shape(centre - QPointF(0.1, 0.17) * side, side / 70))
        else:
            painter.drawEllipse(centre, 3.5, 3.5)
        if beacon.is_cued:
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for colour, width in ((INK, 7), (PAPER, 3)):
                painter.setPen(pen(colour, width))
                painter.drawEllipse(centre, side * 0.3, side * 0.3)
    return marks


def _checkerboard(square: QRectF) -> list[QRectF]:
    step = square.width() / _CHECKS
    return [
        QRectF(square.x() + column * step, square.y() + row * step, step, step)
        for row in range(_CHECKS)
        for column in range(row % 2, _CHECKS, 2)
    ]
