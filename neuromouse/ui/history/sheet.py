"""Shows a section of the report, with its pictures, as widgets."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QScrollArea, QSizePolicy, QWidget

from neuromouse.history import document, wording
from neuromouse.history.document import PAPER, PICTURE_WIDTH_IN, Block, Ink, Picture
from neuromouse.history.figures.rendering import render
from neuromouse.language.translation import tr
from neuromouse.ui.background import Background
from neuromouse.ui.fields import Beside
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import card, column, draw_sign, holder, label, row

_READABLE_PX = 1040


def image_of(picture: Picture, dpi: float, ink: Ink = PAPER) -> QImage:
    pixels = render(picture, dpi, ink)
    borrowed = QImage(pixels.data, pixels.shape[1], len(pixels), QImage.Format.Format_RGBX8888)
    return borrowed.convertToFormat(QImage.Format.Format_RGB32)


class PictureView(QWidget):
    """Asks for its picture when it first comes into view, at the size and in the colours then."""

    def __init__(self, picture: Picture, drawing: Background) -> None:
        super().__init__()
        self.setAccessibleName(picture.description)
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.image: QImage | None = None
        self._picture, self._drawing = picture, drawing
        self._wanted: tuple[int, Ink] | None = None
        self._is_asked_for = False

    def heightForWidth(self, width: int) -> int:
        return round(width * self._picture.height_in / PICTURE_WIDTH_IN)

    def sizeHint(self) -> QSize:
        return QSize(400, self.heightForWidth(400))

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        ink = Ink(*(getattr(theme, name) for name in Ink._fields))
        width_px = round(self.width() * self.devicePixelRatioF())
        if self._wanted != (width_px, ink) and not self._is_asked_for:
            self._wanted, self._is_asked_for = (width_px, ink), True
            dpi = width_px / PICTURE_WIDTH_IN
            self._drawing.run(partial(image_of, self._picture, dpi, ink), self._take)
        with QPainter(self) as painter:
            if self.image is None:
                painter.setPen(QColor(theme.muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, tr("Drawing…"))
                return
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            scale = self.width() / self.image.width()
            painter.scale(scale, scale)
            painter.drawImage(0, 0, self.image)

    def _take(self, image: QImage) -> None:
        self.image, self._is_asked_for = image, False
        self.update()


class Sheet(QScrollArea):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # A bar that came and went would change the width, and have every picture drawn twice.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.drawing = Background(self)

    def show_blocks(self, blocks: Sequence[Block]) -> None:
        self._fill(self._column(blocks), _READABLE_PX)

    def show_summary(self, blocks: Sequence[Block]) -> None:
        """The tiles across the top, then words beside charts, so that one screen holds it all."""
        split = max(
            (n + 1 for n, b in enumerate(blocks) if isinstance(b, document.Tiles)), default=0
        )
        top, rest = blocks[:split], blocks[split:]
        charts = [block for block in rest if isinstance(block, Picture)]
        if not charts:
            return self.show_blocks(blocks)
        words = self._column([block for block in rest if block not in charts], 8, least_px=420)
        sides = Beside(words, self._column(charts, 8, least_px=620), shares=(9, 11))
        whole = column(*map(self._widget, top), sides, None, spacing=8)
        return self._fill(holder(whole), 2 * _READABLE_PX)

    def _fill(self, content: QWidget, most_px: int) -> None:
        self.drawing.forget()
        content.setMaximumWidth(most_px)
        centred = row(None, content, None, spacing=0)
        centred.setStretch(1, 10_000)
        centred.setContentsMargins(0, 10, 6, 4)
        self.setWidget(holder(centred))

    def _column(self, blocks: Sequence[Block], spacing: int = 12, least_px: int = 0) -> QWidget:
        layout = column(*map(self._widget, blocks), None, spacing=spacing)
        layout.addStrut(least_px)
        return holder(layout)

    def _widget(self, block: Block) -> QWidget:
        match block:
            case document.Heading():
                return _text(block.text, "heading")
            case document.Paragraph():
                return _text(block.text, "small" if block.is_aside else "body")
            case document.Answer():
                return _AnswerCard(block)
            case document.Tiles():
                caption = [_text(block.caption, "small")] if block.caption else []
                return holder(column(row(*map(_tile, block.tiles), spacing=8), *caption, spacing=3))
            case document.Table():
                return _table(block)
            case Picture():
                caption = [_text(block.caption, "small")] if block.caption else []
                return card(PictureView(block, self.drawing), *caption, spacing=2)


def _text(text: str, role: str = "body") -> QLabel:
    widget = label(wording.printable(text), role)
    widget.setMinimumWidth(1)  # one very long word must not widen the whole page
    widget.setAlignment(Qt.AlignmentFlag.AlignTop)
    widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return widget


def _tile(tile: document.Tile) -> QFrame:
    parts = _text(tile.title, "small"), _text(tile.value, "heading"), _text(tile.detail, "small")
    frame = card(*parts, None, spacing=0)
    frame.layout().setContentsMargins(10, 7, 6, 7)  # type: ignore[union-attr]
    frame.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)  # equal widths
    return frame


def _table(table: document.Table) -> QFrame:
    grid = QGridLayout()
    grid.setHorizontalSpacing(18)
    grid.setVerticalSpacing(8)
    for index, (heading, share) in enumerate(table.columns.items()):
        grid.setColumnStretch(index, round(100 * share))
        grid.addWidget(_text(heading, "small"), 0, index)
    for number, cells in enumerate(table.rows, 1):
        for index, cell in enumerate(cells):
            grid.addWidget(_text(cell), number, index)
    return card(grid)


class _AnswerCard(QFrame):
    def __init__(self, answer: document.Answer) -> None:
        super().__init__()
        self._tone = answer.tone
        self.setProperty("tone", answer.tone)
        headline = _text(answer.headline, "strong")
        headline.setContentsMargins(32, 0, 0, 0)
        grounds = [_text(line) for line in answer.text.split("\n")]
        for line in grounds:
            line.setStyleSheet("font-size: 15px")
        layout = column(headline, *grounds, spacing=5)
        layout.setContentsMargins(12, 10, 12, 9)
        self.setLayout(layout)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            draw_sign(painter, QRectF(13, 10, 22, 22), self._tone)
