"""The report as a PDF. It needs no display, and may be written off the GUI thread."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from itertools import accumulate
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF
from PySide6.QtGui import QColor, QPainter, QPdfWriter
from PySide6.QtWidgets import QApplication

from neuromouse import __version__
from neuromouse.app.history import document, wording
from neuromouse.app.history.document import FOOTNOTE, PAPER, Block, Report, Section
from neuromouse.app.history.report import saved_whole
from neuromouse.ui.history.pictures import image_of
from neuromouse.ui.history.typesetting import DOTS_A_POINT, WIDTH, Pages, Style, Text, local_paper

_DPI = 200
_GAP = 7.0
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
    styles = Style(8.5), Style(15, PAPER.accent, is_bold=True), Style(7, PAPER.muted)
    tiles = [
        [Text(text, style, width - 12) for text, style in zip(tile, styles, strict=True)]
        for tile in block.tiles
    ]
    height = 12 + max(sum(text.height for text in tile) for tile in tiles)
    for index, tile in enumerate(tiles):
        x, y = index * (width + _GAP), pages.y + 6
        pages.painter.fillRect(pages.box(x, pages.y, width, height), QColor("#f1f4f8"))
        for text in tile:
            pages.place(text, x + 7, y)
            y += text.height
    pages.y += height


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
