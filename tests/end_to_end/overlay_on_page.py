"""The overlay above a patterned page. It shows each line of events that comes in, and says so."""

import sys

import numpy as np
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from neuromouse import events
from neuromouse.settings import Settings
from neuromouse.ui.application import create_application
from neuromouse.ui.overlay import Overlay
from neuromouse.ui.surfaces import DesktopSurface

TILE_PX = 8


class Page(QWidget):
    """Tiles of random colours, so that a picture of the wrong place cannot pass for the right."""

    def paintEvent(self, event):
        size = self.size() * self.devicePixelRatio() / TILE_PX
        tiles = np.random.default_rng(0).integers(
            0, 256, (size.height(), size.width(), 4), np.uint8
        )
        with QPainter(self) as painter:
            painter.drawImage(
                self.rect(), QImage(tiles, *size.toTuple(), QImage.Format.Format_RGB32)
            )

    def mousePressEvent(self, event):
        print("pressed", flush=True)


if __name__ == "__main__":
    application, page = create_application(), Page()
    page.showFullScreen()
    overlay = Overlay(DesktopSurface(), Settings())
    QTest.qWait(400)
    print("shown", flush=True)
    for line in sys.stdin:
        for event in eval(line, {"np": np, **vars(events)}):
            overlay.take(event)
        QTest.qWait(50)
        while overlay.is_changing:
            QTest.qWait(20)
        application.sync()
        print("shown", flush=True)
