"""The tutorial's stand-in for a desktop: a text to read and scroll, a target, and what is typed."""

from __future__ import annotations

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from neuromouse.training.practice.tutorial import Course
from neuromouse.ui.cue_screen import reading_passage
from neuromouse.ui.symbols import type_of
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import pen

_PASSAGES, _MOST_SCROLLS = 12, 4
_SCROLL_SHARE, _SIDE_SHARE = 0.3, 0.2  # of the page's height, and of its width


class TutorialPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.course: Course | None = None

    def paintEvent(self, event: QPaintEvent) -> None:
        course, side = self.course, _SIDE_SHARE * self.width()
        if course is None or course.step is None:
            return
        sheet = QRectF(self.rect()).adjusted(side, 0, -side, 0)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(sheet, QColor(colours().surface))
            painter.setFont(type_of(self.height() / 26, bold=False))
            if course.step.name == "type":
                _draw_field(painter, sheet, course.typed)
            elif any(step.name == "scroll" for step in course.steps):
                _draw_text(painter, sheet, course.scrolled)
            if course.target:
                _draw_bullseye(painter, QRectF(*course.target))


def _draw_text(painter: QPainter, sheet: QRectF, scrolls: int) -> None:
    up = min(scrolls, _MOST_SCROLLS) * _SCROLL_SHARE * sheet.height()
    painter.setPen(QColor(colours().text))
    text = "\n\n".join(map(reading_passage, range(_PASSAGES)))
    painter.drawText(sheet.adjusted(32, 24 - up, -32, 0), Qt.TextFlag.TextWordWrap, text)


def _draw_field(painter: QPainter, sheet: QRectF, typed: str) -> None:
    box = QRectF(sheet.x() + 32, 16, sheet.width() - 64, sheet.height() / 12)
    painter.setPen(pen(colours().accent, 2))
    painter.drawRoundedRect(box, 6, 6)
    painter.setPen(QColor(colours().text))
    painter.drawText(box.adjusted(12, 0, -12, 0), Qt.AlignmentFlag.AlignVCenter, f"{typed[-40:]}|")


def _draw_bullseye(painter: QPainter, box: QRectF) -> None:
    theme = colours()
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme.accent))
    painter.drawRoundedRect(box, 8, 8)
    for share, colour in ((0.36, theme.on_accent), (0.24, theme.accent), (0.12, theme.on_accent)):
        painter.setBrush(QColor(colour))
        painter.drawEllipse(box.center(), *[box.width() * share] * 2)
