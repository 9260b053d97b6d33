"""The list of steps at the side of a wizard."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from neuromouse.app.translation import tr
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import draw_sign, pen

_WIDTH_PX, _TOP_PX, _ROW_PX = 230, 108, 50
_BESIDE = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft


class StepList(QWidget):
    def __init__(self, title: str, steps: Sequence[tuple[str, str]]) -> None:
        super().__init__()
        self._title, self._steps = title, dict(steps)
        self._current = 0
        self._visited: set[str] = set()
        self.setFixedWidth(_WIDTH_PX)
        self.setAccessibleName(tr("Steps"))

    def set_current(self, key: str, visited: set[str]) -> None:
        self._current = list(self._steps).index(key)
        self._visited = visited - {key}
        self.setAccessibleDescription(
            tr("Step {number} of {count}: {name}").format(
                number=self._current + 1, count=len(self._steps), name=self._steps[key]
            )
        )
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        heading = QFont(self.font())
        heading.setPixelSize(22)
        heading.setBold(True)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.width() - 1, 0, 1, self.height(), QColor(theme.line))
            painter.setPen(QColor(theme.muted))
            painter.drawText(QRectF(26, 58, 196, 26), _BESIDE, self._title)
            painter.setFont(heading)
            painter.setPen(QColor(theme.accent))
            painter.drawText(QRectF(26, 26, 196, 32), _BESIDE, "NeuroMouse")
            for index, (key, name) in enumerate(self._steps.items()):
                self._draw_step(painter, index, name, key in self._visited)

    def _draw_step(self, painter: QPainter, index: int, name: str, is_done: bool) -> None:
        theme, is_current = colours(), index == self._current
        line = QRectF(14, _TOP_PX + index * _ROW_PX, _WIDTH_PX - 28, _ROW_PX - 6)
        mark = QRectF(26, line.center().y() - 14, 28, 28)
        font = QFont(self.font())
        font.setBold(is_current)
        painter.setFont(font)
        if is_current:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(theme.tint))
            painter.drawRoundedRect(line, 8, 8)
        if is_done:
            draw_sign(painter, mark, "good")
        else:
            painter.setPen(pen(theme.accent if is_current else theme.outline, 1.5))
            painter.setBrush(QColor(theme.accent if is_current else theme.surface))
            painter.drawEllipse(mark)
            painter.setPen(QColor(theme.on_accent if is_current else theme.muted))
            painter.drawText(mark, Qt.AlignmentFlag.AlignCenter, str(index + 1))
        painter.setPen(QColor(theme.text if is_current else theme.muted))
        painter.drawText(line.adjusted(52, 0, 0, 0), _BESIDE, name)
