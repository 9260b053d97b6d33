"""Draws the test's targets. The engine's overlay lies on top."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from calibration.pointing_test import FIELD_SHARE, PARTS, PointingTest, Target
from neuromouse.app.translation import tr
from neuromouse.ui.fields import progress_bar
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import button, column, holder, label, pen

_MARGIN_PX = 20


class Field(QWidget):
    def __init__(self, on_stop: Callable[[], object]) -> None:
        super().__init__()
        self.setAccessibleName(tr("The targets of the pointing test"))
        self._test: PointingTest | None = None
        self._part = label("", "strong")
        self._progress = progress_bar(tr("Progress of the test"))
        self.stop_button = button(tr("Stop"), on_stop)
        self.stop_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # a switch may send Space or Enter
        instruction = label(tr("Click the filled target."), "muted")
        self._aside = holder(column(self._part, instruction, self._progress, self.stop_button))
        self._aside.setParent(self)

    def show_test(self, test: PointingTest) -> None:
        self._test = test
        if test.part is not None:
            text = tr("Part {number} of {count}")
            self._part.setText(text.format(number=PARTS.index(test.part) + 1, count=len(PARTS)))
        self._progress.setValue(round(1000 * test.progress))
        self._place_aside()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_aside()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._test is None:
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for target in self._test.targets():
                _draw(painter, target, is_cued=target == self._test.target)

    def _place_aside(self) -> None:
        """Beside the targets, between the places of a corner's beacon and an edge's."""
        room = round(self.width() - FIELD_SHARE * min(self.width(), self.height())) // 2
        width = min(max(room - 2 * _MARGIN_PX, 90), 220)
        height = self._aside.heightForWidth(width)
        self._aside.setGeometry(_MARGIN_PX, round(0.29 * self.height() - height / 2), width, height)


def _draw(painter: QPainter, target: Target, *, is_cued: bool) -> None:
    theme = colours()
    centre, half = QPointF(*target.centre), target.width / 2
    painter.setPen(pen(theme.outline, 1))
    painter.setBrush(QColor(theme.text if is_cued else theme.surface))
    if target.is_round:
        painter.drawEllipse(centre, half, half)
    else:
        painter.drawRect(QRectF(centre.x() - half, centre.y() - half, 2 * half, 2 * half))
    if is_cued:
        painter.setPen(pen(theme.surface, 2))
        for arm in (QPointF(min(half / 2, 14), 0), QPointF(0, min(half / 2, 14))):
            painter.drawLine(centre - arm, centre + arm)
