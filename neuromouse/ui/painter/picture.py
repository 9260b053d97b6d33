"""What one screen's beacons look like, and how bright each is at a given time."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPixmap, QRegion

from neuromouse.language.translation import tr
from neuromouse.ui.icons import pointer_shape
from neuromouse.ui.painter.messages import Box, Marks, Patch
from neuromouse.ui.symbols import INK, PAPER, colour_of, draw_arrow, draw_badge
from neuromouse.ui.widgets import pen

TITLE = tr("beacons")

_DISPLAY_GAMMA = 2.2
_CHECKS = 6
_FRAME_PX = 3
_COLOURS = [QColor(grey, grey, grey) for grey in range(256)]

Greys = tuple[int, int]
"""Of the square, and of a checkerboard's other fields."""


def grey_level(light: float, contrast: float) -> int:
    """From 0 to 255. It is the light given out that must follow, so the gamma is undone."""
    return round(255 * math.pow(0.5 + contrast * (light - 0.5), 1 / _DISPLAY_GAMMA))


@lru_cache(maxsize=8)  # A code has only two.
def _greys_of(light: float, contrast: float) -> Greys:
    return grey_level(light, contrast), grey_level(light, -contrast)


class Picture:
    """For one window, cut to the shape of its beacons: a window each would cost a flush each."""

    def __init__(self, patches: Sequence[Patch], density: float) -> None:
        whole = QRegion()
        for patch in patches:
            whole += framed(QRectF(*patch.square))
        self.place = whole.boundingRect()
        corner = self.place.topLeft()
        squares = [QRectF(*patch.square).translated(-corner) for patch in patches]
        self.shape, self.frames = whole.translated(-corner), list(map(framed, squares))
        self._stimuli = [patch.stimulus for patch in patches]
        self._marks, self._checks = [], []
        for patch, square in zip(patches, squares, strict=True):
            within = (square.x() % 1, square.y() % 1, square.width(), square.height())
            self._marks.append(_draw_marks(patch.marks, within, density))
            self._checks.append(_checkerboard(square) if patch.is_checked else [])

    def greys(self, cycle_s: float, contrast: float) -> list[Greys]:
        """This long after the beacons started their cycle. Before that, they give half light."""
        lights = (each.light_at(cycle_s) if cycle_s >= 0 else 0.5 for each in self._stimuli)
        return [_greys_of(light, contrast) for light in lights]

    def paint(self, painter: QPainter, greys: Mapping[int, Greys]) -> None:
        """The beacons with these indices."""
        for index, (grey, opposite) in greys.items():
            painter.fillRect(self.frames[index], _COLOURS[grey])
            for check in self._checks[index]:
                painter.fillRect(check, _COLOURS[opposite])
            painter.drawPixmap(self.frames[index].topLeft(), self._marks[index])


def framed(square: QRectF) -> QRect:
    return square.toAlignedRect().adjusted(-_FRAME_PX, -_FRAME_PX, _FRAME_PX, _FRAME_PX)


@lru_cache(maxsize=128)
def _draw_marks(beacon: Marks, box: Box, density: float) -> QPixmap:
    """All that stands still: the frame, and something in the middle to rest the eyes on."""
    square = QRectF(*box)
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
