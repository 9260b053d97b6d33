"""Makes a page of the manual's Markdown into a document to read or to print."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QFont,
    QGuiApplication,
    QImage,
    QPagedPaintDevice,
    QPainter,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFrameFormat,
    QTextTable,
)

from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.ui.theme import LIGHT, Colours

_PAPER_WIDTH_PX, _PAPER_MARGIN_PX = 770, 36  # about A4, at 96 dots an inch
_PRINTED_TYPE_PX = range(17, 5, -1)


def markdown_of(page: Path) -> str:
    try:
        return page.read_text(encoding="utf-8")
    except OSError as error:
        problem = tr("The page {page} cannot be read ({cause}): install NeuroMouse again.")
        raise NeuroMouseError(problem.format(page=page, cause=error.strerror)) from error


def fill(document: QTextDocument, page: Path, theme: Colours, width_px: int) -> None:
    """Qt reads the Markdown, but leaves out anchors, spacing and the fitting of pictures."""
    document.setBaseUrl(QUrl.fromLocalFile(page))
    document.setMarkdown(markdown_of(page))
    type_px, seen = document.defaultFont().pixelSize(), Counter[str]()
    edit = QTextCursor(document)
    edit.beginEditBlock()  # so that it is laid out once
    for block in _blocks(document):
        cursor, shape = QTextCursor(block), block.blockFormat()
        if shape.headingLevel():
            slug = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            anchor = QTextCharFormat()
            anchor.setAnchor(True)
            anchor.setAnchorNames([f"{slug}-{seen[slug]}" if seen[slug] else slug])
            seen[slug] += 1
            cursor.movePosition(cursor.MoveOperation.EndOfBlock, cursor.MoveMode.KeepAnchor)
            cursor.mergeCharFormat(anchor)
        if cursor.currentTable() is None and not shape.nonBreakableLines():
            shape.setTopMargin(type_px * (1.1 if shape.headingLevel() > 1 else 0.3))
            shape.setBottomMargin(type_px * (0.1 if block.textList() else 0.5))
            cursor.setBlockFormat(shape)
    for table in document.rootFrame().childFrames():
        if isinstance(table, QTextTable):
            _rule(table, theme, type_px)
    fit_pictures(document, width_px)
    edit.endEditBlock()


def fit_pictures(document: QTextDocument, width_px: int) -> None:
    """They are shrunk here, since Qt would drop pixels and make their words unreadable."""
    density = QGuiApplication.primaryScreen().devicePixelRatio()
    for cursor, form in list(pieces(document)):
        picture = form.toImageFormat()
        if not form.isImageFormat() or picture.width() == width_px:
            continue
        place = document.baseUrl().resolved(QUrl(picture.name()))
        if not (image := QImage(place.toLocalFile())).isNull():
            picture.setWidth(max(min(image.width(), width_px), 1))
            picture.setHeight(picture.width() * image.height() / image.width())
            smoothly = Qt.TransformationMode.SmoothTransformation
            image = image.scaledToWidth(round(picture.width() * density), smoothly)
            document.addResource(QTextDocument.ResourceType.ImageResource, place, image)
            cursor.setCharFormat(picture)


def pieces(document: QTextDocument) -> Iterator[tuple[QTextCursor, QTextCharFormat]]:
    """Each stretch of one format, selected."""
    for block in _blocks(document):
        for piece in block.textFormats():
            cursor = QTextCursor(document)
            cursor.setPosition(block.position() + piece.start)
            cursor.setPosition(cursor.position() + piece.length, cursor.MoveMode.KeepAnchor)
            yield cursor, QTextCharFormat(piece.format)


def print_on_one_sheet(page: Path, paper: QPagedPaintDevice) -> None:
    """In the largest type that fits, and black on white whatever the screen's theme."""
    document, scale = QTextDocument(), paper.width() / _PAPER_WIDTH_PX
    document.setDocumentMargin(_PAPER_MARGIN_PX)
    for type_px in _PRINTED_TYPE_PX:
        font = QFont(document.defaultFont())
        font.setPixelSize(type_px)
        document.setDefaultFont(font)
        fill(document, page, LIGHT, _PAPER_WIDTH_PX // 2)
        document.setPageSize(QSizeF(_PAPER_WIDTH_PX, paper.height() / scale))
        if document.pageCount() == 1:
            break
    ink, whole = QTextCharFormat(), QTextCursor(document)
    ink.setForeground(QColor("black"))
    whole.select(whole.SelectionType.Document)
    whole.mergeCharFormat(ink)
    painter = QPainter()
    if not painter.begin(paper):
        raise NeuroMouseError(tr("The printer did not take the page: check it, and try again."))
    painter.scale(scale, scale)
    document.drawContents(painter, QRectF())
    painter.end()


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return map(document.findBlockByNumber, range(document.blockCount()))


def _rule(table: QTextTable, theme: Colours, type_px: int) -> None:
    form = table.format()
    form.setBorderCollapse(True)
    form.setBorder(1)
    form.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    form.setBorderBrush(QColor(theme.outline))
    form.setCellPadding(type_px / 3)
    form.setBottomMargin(type_px / 2)
    table.setFormat(form)
