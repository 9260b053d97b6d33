"""Sets plain text on PDF pages. Qt shapes it, so names and notes in any script come out right."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QLocale, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPageSize, QPainter, QPdfWriter, QTextLayout, QTextOption

from neuromouse.app.history import wording
from neuromouse.app.history.document import PAPER

DOTS_A_POINT = 10
"""Qt sets type on whole dots, so the page has many. Every length below is in points."""
WIDTH = 504.0
_TOP, _BOTTOM = 42.0, 54.0
_LEADING = 1.3
_LINE_BREAK = "\u2028"
_FAMILIES = ["Segoe UI", "Helvetica Neue", "Noto Sans", "Liberation Sans", "Nimbus Sans"]


class Style(NamedTuple):
    size: float
    colour: str = PAPER.text
    is_bold: bool = False

    @property
    def line_height(self) -> float:
        return self.size * _LEADING


class Text:
    """Broken into lines of at most `width`."""

    def __init__(self, text: str, style: Style, width: float = WIDTH) -> None:
        self.style = style
        font = QFont(_FAMILIES)
        font.setStyleHint(QFont.StyleHint.SansSerif)
        font.setPixelSize(round(style.size * DOTS_A_POINT))
        font.setBold(style.is_bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        option = QTextOption(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        self._layout = QTextLayout(wording.printable(text).replace("\n", _LINE_BREAK), font)
        self._layout.setTextOption(option)
        self._layout.setCacheEnabled(True)
        self._layout.beginLayout()
        while (line := self._layout.createLine()).isValid():
            line.setLineWidth(width * DOTS_A_POINT)
        self._layout.endLayout()
        self.lines = self._layout.lineCount()
        self.height = self.lines * style.line_height

    def draw_line(self, painter: QPainter, index: int, x: float, y: float) -> None:
        line = self._layout.lineAt(index)
        painter.setPen(QColor(self.style.colour))
        baseline = (y + self.style.size) * DOTS_A_POINT
        line.draw(painter, QPointF(x * DOTS_A_POINT, baseline - line.ascent()))


class Pages:
    """A column that runs on from page to page. `y` is how far down the present one it has got."""

    def __init__(self, writer: QPdfWriter, painter: QPainter, footer: str) -> None:
        self._writer, self.painter, self._footer = writer, painter, footer
        page = writer.pageLayout().fullRectPoints()
        self._left = (page.width() - WIDTH) / 2
        self._floor = page.height() - _BOTTOM
        self._number = 0
        self.y = _TOP
        self._begin_page()

    @property
    def room(self) -> float:
        return self._floor - self.y

    def new_page(self) -> None:
        self._writer.newPage()
        self._begin_page()

    def need(self, height: float) -> None:
        if height > self.room and self.y > _TOP:
            self.new_page()

    def box(self, x: float, y: float, width: float, height: float) -> QRectF:
        return QRectF(*(DOTS_A_POINT * side for side in (self._left + x, y, width, height)))

    def rule(self, colour: str, thickness: float = 0.5) -> None:
        self.painter.fillRect(self.box(0, self.y, WIDTH, thickness), QColor(colour))

    def place(self, text: Text, x: float, y: float) -> None:
        for index in range(text.lines):
            text.draw_line(self.painter, index, self._left + x, y + index * text.style.line_height)

    def flow(self, columns: Sequence[tuple[float, Text]]) -> None:
        """Texts side by side at their x. They stay on one page, unless they are very long."""
        line_height = max(text.style.line_height for _, text in columns)
        lines = max(text.lines for _, text in columns)
        self.need(min(lines, 12) * line_height)
        for index in range(lines):
            self.need(line_height)
            for x, text in columns:
                if index < text.lines:
                    text.draw_line(self.painter, index, self._left + x, self.y)
            self.y += line_height

    def _begin_page(self) -> None:
        self._number += 1
        self.y = _TOP
        small = Style(7, PAPER.muted)
        self.place(Text(self._footer, small, WIDTH - 50), 0, self._floor + 14)
        self.place(Text(f"Page {self._number}", small), WIDTH - 28, self._floor + 14)


def local_paper() -> QPageSize:
    is_letter = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    return QPageSize(QPageSize.PageSizeId.Letter if is_letter else QPageSize.PageSizeId.A4)
