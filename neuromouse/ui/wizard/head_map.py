"""A head seen from above or behind, with its electrodes, their contact, or a value at each."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from neuromouse.eeg.electrodes import position
from neuromouse.language.translation import tr
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import draw_sign, pen

SIGNS = {"good": "good", "noisy": "warning", "flat": "flat", "railed": "bad"}
_CENTRED = Qt.AlignmentFlag.AlignCenter
_SMALLEST_NAMED_PX = 12
_NOSE = ((-0.13, -0.97), (0.0, -1.11), (0.13, -0.97))
_NECK = ((-0.75, 1.12), (-0.5, 1.04), (-0.48, 0.8), (0.48, 0.8), (0.5, 1.04), (0.75, 1.12))


class HeadMap(QWidget):
    def __init__(self, name: str, side_px: int = 300) -> None:
        super().__init__()
        self._places: dict[str, tuple[float, float]] = {}
        self._qualities: Mapping[str, str] = {}
        self._shades: Mapping[str, float] = {}
        self._nearest = 1.0
        self._is_from_behind = False
        self.setAccessibleName(name)
        self.setMinimumSize(side_px, side_px)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def show_electrodes(self, names: Sequence[str]) -> None:
        places = {name: place for name in names if (place := position(name))}
        # From above, the back of the head is too foreshortened to place electrodes by.
        self._is_from_behind = bool(places) and all(place.y < -0.5 for place in places.values())
        self._places = {
            name: (place.x, place.z - 0.15) if self._is_from_behind else place.flat
            for name, place in places.items()
        }
        pairs = combinations(self._places.values(), 2)
        self._nearest = min((math.dist(*pair) for pair in pairs), default=1.0)
        self.update()

    def show_contact(self, qualities: Mapping[str, str]) -> None:
        self._qualities = qualities
        self.update()

    def show_values(self, shades: Mapping[str, float]) -> None:
        """Each from 0 to 1: the greater, the larger and stronger its spot."""
        self._shades = shades
        self.show_electrodes(list(shades))

    def paintEvent(self, event: QPaintEvent) -> None:
        margin_px = 16 if self._shades else 38
        radius = (min(self.width(), self.height()) - 2 * margin_px) / 2 / 1.04
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(self.width() / 2, self.height() / 2 + 8)
            self._draw_head(painter, radius)
            size = min(20.0, max(5.0, self._nearest * radius * 0.54))
            centres = {
                name: QPointF(x * radius, -y * radius) for name, (x, y) in self._places.items()
            }
            for name, centre in centres.items():
                self._draw_electrode(painter, name, centre, size)
            for name in centres.keys() & self._qualities.keys():
                is_named = size >= _SMALLEST_NAMED_PX
                half = 8 if is_named else size
                middle = centres[name] + QPointF(size * 0.55, -size * 0.95) * is_named
                box = QRectF(middle.x() - half, middle.y() - half, 2 * half, 2 * half)
                draw_sign(painter, box, SIGNS[self._qualities[name]])

    def _draw_head(self, painter: QPainter, radius: float) -> None:
        theme = colours()
        painter.setPen(pen(theme.outline, 2))
        painter.setBrush(QColor(theme.surface))
        jutting = _NECK if self._is_from_behind else _NOSE
        painter.drawPolyline([QPointF(x * radius, y * radius) for x, y in jutting])
        for side in (-1, 1):
            ear = QPointF(side * 0.97, 0.3) if self._is_from_behind else QPointF(side, 0)
            painter.drawEllipse(ear * radius, radius * 0.08, radius * 0.19)
        painter.drawEllipse(QPointF(), radius, radius)
        painter.setPen(pen(theme.line))
        if not self._is_from_behind:
            painter.drawLine(QPointF(-radius, 0), QPointF(radius, 0))
        painter.drawLine(QPointF(0, -radius), QPointF(0, radius))
        if self._shades:
            return
        painter.setPen(QColor(theme.muted))
        painter.setFont(self._font(15))
        for text, x, y in (
            (
                tr("Seen from behind") if self._is_from_behind else tr("Nose"),
                0,
                -1.11 * radius - 12,
            ),
            (tr("Their left"), -0.88 * radius, -0.92 * radius),
            (tr("Their right"), 0.88 * radius, -0.92 * radius),
        ):
            painter.drawText(QRectF(x - 90, y - 12, 180, 24), _CENTRED, text)

    def _draw_electrode(self, painter: QPainter, name: str, centre: QPointF, size: float) -> None:
        theme = colours()
        if name in self._shades:
            shade, spot = self._shades[name], QColor(theme.accent)
            spot.setAlphaF(0.15 + 0.85 * shade)
            painter.setPen(pen(theme.outline))
            painter.setBrush(spot)
            painter.drawEllipse(centre, *[2 + (size + 1) * math.sqrt(shade)] * 2)
            return
        if name in self._qualities and size < _SMALLEST_NAMED_PX:
            return  # Its sign stands in for it.
        painter.setPen(pen(theme.accent, 1.5))
        painter.setBrush(QColor(theme.tint))
        painter.drawEllipse(centre, size, size)
        if size >= _SMALLEST_NAMED_PX:
            painter.setPen(QColor(theme.text))
            painter.setFont(self._font(round(size * 0.8)))
            painter.drawText(QRectF(centre.x() - 30, centre.y() - 12, 60, 24), _CENTRED, name)

    def _font(self, size_px: int) -> QFont:
        font = QFont(self.font())
        font.setPixelSize(size_px)
        return font
