"""A picture above the desktop, through which clicks pass."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QBitmap, QImage, QPainter, QPaintEvent, QRegion
from PySide6.QtWidgets import QWidget

from neuromouse.ui.surfaces import Surface
from neuromouse.ui.widgets import float_above


class Pane(QWidget):
    """Whatever is less than half opaque is cut out of the window, so no compositor is needed."""

    def __init__(self, surface: Surface, title: str) -> None:
        super().__init__(surface.parent)
        float_above(self, title)
        self.setAttribute(Qt.WidgetAttribute.WA_TranslucentBackground)
        self.hide()
        self._picture = QImage()

    @contextmanager
    def drawing(self, area: QRect, density: float, is_opaque: bool = False) -> Iterator[QPainter]:
        """Draw afresh, in the surface's pixels, and then show."""
        picture = QImage(area.size() * density, QImage.Format.Format_ARGB32_Premultiplied)
        picture.setDevicePixelRatio(density)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(-area.topLeft())
            yield painter
        self._picture = picture
        self.setGeometry(area)
        if is_opaque:
            self.clearMask()
        else:
            region = QRegion(QBitmap.fromImage(picture.scaled(area.size()).createAlphaMask()))
            # To Qt an empty mask is no mask, which would black out the whole area.
            self.setMask(QRegion(0, 0, 1, 1) if region.isEmpty() else region)
        self.show()
        self.repaint()

    def hideEvent(self, event: object) -> None:
        if self.isHidden():
            self._picture = QImage()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawImage(0, 0, self._picture)
