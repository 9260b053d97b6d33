"""A picture above the desktop, through whose empty parts the desktop shows."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QBitmap, QImage, QPainter, QPaintEvent, QRegion
from PySide6.QtWidgets import QWidget

from neuromouse.ui.floating import float_above
from neuromouse.ui.overlay.surface import Surface


class Pane(QWidget):
    """Without a compositor, whatever is less than half opaque is cut out of the window."""

    def __init__(self, surface: Surface, title: str) -> None:
        super().__init__(surface.parent)
        float_above(self, title)
        self.setAttribute(Qt.WidgetAttribute.WA_TranslucentBackground)
        self.hide()
        self._surface = surface
        self._picture = QImage()

    @contextmanager
    def drawing(self, area: QRect, density: float) -> Iterator[QPainter]:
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
        if self._surface.is_translucent():
            self.clearMask()
        else:
            shape = picture.scaled(area.size()).createAlphaMask()
            region = QRegion(QBitmap.fromImage(shape))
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
