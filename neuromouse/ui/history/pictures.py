"""The report's pictures as Qt images, and as a widget."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from neuromouse.app.history.document import PAPER, PICTURE_WIDTH_IN, Ink, Picture
from neuromouse.app.history.figures.rendering import render
from neuromouse.app.translation import tr
from neuromouse.ui.history.background import Background
from neuromouse.ui.theme import colours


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
