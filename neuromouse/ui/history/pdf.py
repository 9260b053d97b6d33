"""The report as a PDF. It needs no display, and may be written off the GUI thread."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPageSize, QPainter, QPdfWriter, QTextLayout, QTextOption
from PySide6.QtWidgets import QApplication

from neuromouse import __version__
from neuromouse.history import document, wording
from neuromouse.history.document import FOOTNOTE, PAPER, Block, Report, Section
from neuromouse.history.report import saved_whole
from neuromouse.ui.history.sheet import image_of

DOTS_A_POINT = 10
"""Qt sets type on whole dots, so the page has many. Every length below is in points."""
WIDTH = 504.0
_TOP, _BOTTOM = 42.0, 54.0
_LEADING = 1.3
_LINE_BREAK = "\u2028"
_FAMILIES = ["Segoe UI", "Helvetica Neue", "Noto Sans", "Liberation Sans", "Nimbus Sans"]

_DPI = 200
_GAP = 7.0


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


_BODY, _SMALL = Style(9), Style(7.5, PAPER.muted)
_CELL, _COLUMN = Style(8.5), Style(8, PAPER.muted, is_bold=True)


def write_pdf(
    report: Report, path: Path, progress: Callable[[float], None] = lambda _: None
) -> None:
    if QApplication.instance() is None:
        # Elsewhere, only the system's own platform knows the system's fonts.
        QApplication(["neuromouse", *(["-platform", "offscreen"] * (sys.platform == "linux"))])
    with saved_whole(path) as draft:
        # Qt would not say that the disk was full, so it writes to memory.
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setPageSize(local_paper())
        writer.setPageMargins(QMarginsF())
        writer.setResolution(72 * DOTS_A_POINT)
        writer.setTitle(wording.printable(report.title))
        writer.setCreator(f"NeuroMouse {__version__}")
        with QPainter(writer) as painter:
            painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
            pages = Pages(
                writer, painter, f"{FOOTNOTE}  {wording.shortened(report.name or '', 40)}"
            )
            _summary(pages, report)
            for index, section in enumerate(report.sections[1:], 1):
                progress(index / len(report.sections))
                if index == 1:
                    pages.new_page()
                _section(pages, section)
        draft.write_bytes(buffer.data().data())


def _summary(pages: Pages, report: Report) -> None:
    """Its chart shrinks, if need be, to keep it to one page."""
    pages.flow([(0, Text(report.title, Style(17, is_bold=True)))])
    pages.flow([(0, Text(report.subtitle, Style(8.5, PAPER.muted)))])
    pages.y += 3
    pages.rule(PAPER.accent, 1.2)
    pages.y += 10
    blocks = report.sections[0].blocks
    for index, block in enumerate(blocks):
        if isinstance(block, document.Picture):
            spare = pages.room - sum(_GAP + _height(each) for each in blocks[index:]) - 1
            _picture(pages, block, scale=max(min(1 + spare / (72 * block.height_in), 1), 0.3))
        else:
            _draw(pages, block)
        pages.y += _GAP


def _section(pages: Pages, section: Section) -> None:
    pages.need(34 + _together(section.blocks))
    pages.flow([(0, Text(section.title, Style(13, is_bold=True)))])
    pages.rule(PAPER.accent, 0.9)
    pages.y += _GAP
    for index, block in enumerate(section.blocks):
        pages.need(_together(section.blocks[index:]))
        _draw(pages, block)
        pages.y += _GAP
    pages.y += 12


def _together(blocks: Sequence[Block]) -> float:
    """The room that the first block needs: a heading is never left at the foot of a page."""
    if not blocks:
        return 0
    is_heading = isinstance(blocks[0], document.Heading)
    return _height(blocks[0]) + (_GAP + _together(blocks[1:]) if is_heading else 0)


def _height(block: Block) -> float:
    match block:
        case document.Picture():
            return 72 * block.height_in + (
                Text(block.caption, _SMALL).height if block.caption else 0
            )
        case document.Paragraph():
            return Text(block.text, _SMALL if block.is_aside else _BODY).height
        case document.Table():
            return 17 * (1 + min(len(block.rows), 6))
    return 16


def _draw(pages: Pages, block: Block) -> None:
    match block:
        case document.Heading():
            pages.flow([(0, Text(block.text, Style(10.5, PAPER.accent, is_bold=True)))])
            pages.y -= 4
        case document.Paragraph():
            pages.flow([(0, Text(block.text, _SMALL if block.is_aside else _BODY))])
        case document.Answer():
            _answer(pages, block)
        case document.Tiles():
            _tiles(pages, block)
        case document.Table():
            _table(pages, block)
        case document.Picture():
            _picture(pages, block)


def _answer(pages: Pages, answer: document.Answer) -> None:
    colour, top = PAPER.of(answer.tone), pages.y
    pages.flow([(11, Text(answer.headline, Style(11, colour, is_bold=True), WIDTH - 11))])
    pages.flow([(11, Text(answer.text, _BODY, WIDTH - 11))])
    pages.painter.fillRect(pages.box(0, top + 1, 3.5, pages.y - top), QColor(colour))
    pages.y += 2


def _tiles(pages: Pages, block: document.Tiles) -> None:
    width = (WIDTH + _GAP) / len(block.tiles) - _GAP
    styles = Style(7.5), Style(14, PAPER.accent, is_bold=True), Style(6.5, PAPER.muted)
    tiles = [
        [Text(text, style, width - 8) for text, style in zip(tile, styles, strict=True)]
        for tile in block.tiles
    ]
    tops = [
        6,
        *(
            6 + y
            for y in accumulate(max(t.height for t in row) for row in zip(*tiles, strict=True))
        ),
    ]
    height = tops[-1] + 6
    for index, tile in enumerate(tiles):
        x = index * (width + _GAP)
        pages.painter.fillRect(pages.box(x, pages.y, width, height), QColor("#f1f4f8"))
        for text, top in zip(tile, tops, strict=False):
            pages.place(text, x + 5, pages.y + top)
    pages.y += height + 2
    pages.flow([(0, Text(block.caption, _SMALL))])


def _table(pages: Pages, table: document.Table) -> None:
    widths = [share * WIDTH for share in table.columns.values()]
    lefts = [0, *accumulate(widths)]
    for style, row in [(_COLUMN, list(table.columns)), *((_CELL, row) for row in table.rows)]:
        cells = zip(lefts, row, widths, strict=False)
        pages.flow([(x, Text(cell, style, width - 8)) for x, cell, width in cells])
        pages.y += 2
        pages.rule(PAPER.line)
        pages.y += 3


def _picture(pages: Pages, picture: document.Picture, scale: float = 1.0) -> None:
    image = image_of(picture, _DPI)
    height = 72 * picture.height_in * scale
    box = pages.box(WIDTH * (1 - scale) / 2, pages.y, WIDTH * scale, height)
    pages.painter.drawImage(box, image)
    pages.y += height
    if picture.caption:
        pages.flow([(0, Text(picture.caption, _SMALL))])
