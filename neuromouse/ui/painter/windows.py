"""The painter's windows. Each is cut to the shape of one screen's beacons."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtGui import (
    QBackingStore,
    QExposeEvent,
    QOpenGLContext,
    QPainter,
    QRegion,
    QScreen,
    QSurfaceFormat,
    QWindow,
)

from neuromouse.ui.floating import keep_above_the_shell
from neuromouse.ui.painter.picture import TITLE, Greys, Picture
from neuromouse.ui.widgets import FLOATING

_GL_RENDERER, _GL_COLOR_BUFFER_BIT = 0x1F01, 0x4000
_SOFTWARE = ("llvmpipe", "softpipe", "swiftshader", "gdi generic", "basic render")


class BeaconWindow(QWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setTitle(f"NeuroMouse {TITLE}")
        self.setFlags(FLOATING)
        self.setProperty("_q_macAlwaysShowToolWindow", True)
        keep_above_the_shell(self)
        self.picture = Picture([], 1.0)

    def arrange(self, picture: Picture, screen: QScreen) -> None:
        self.picture = picture
        self.setScreen(screen)
        self.setGeometry(picture.place)
        self.setMask(picture.shape)
        self.setVisible(True)
        self.raise_()

    def shine(self, greys: Sequence[Greys], is_whole: bool = False) -> None:
        """Draw at once. Without `is_whole`, beacons that have not changed may be left."""
        raise NotImplementedError


class PlainWindow(BeaconWindow):
    def __init__(self) -> None:
        super().__init__()
        self._store = QBackingStore(self)
        self._drawn: tuple[Picture, Sequence[Greys]] | None = None

    def shine(self, greys: Sequence[Greys], is_whole: bool = False) -> None:
        picture, before, self._drawn = self.picture, self._drawn, (self.picture, greys)
        if not self.isExposed():
            return
        changed = list(range(len(greys)))
        if is_whole or before is None or before[0] is not picture:
            self._store.resize(picture.place.size())
        else:
            changed = [index for index in changed if greys[index] != before[1][index]]
        if changed:
            region = QRegion()
            for index in changed:
                region += picture.frames[index]
            self._store.beginPaint(region)
            with QPainter(self._store.paintDevice()) as painter:
                picture.paint(painter, {index: greys[index] for index in changed})
            self._store.endPaint()
            self._store.flush(region)

    def exposeEvent(self, event: QExposeEvent) -> None:
        if self._drawn is not None and self._drawn[0] is self.picture:
            self.shine(self._drawn[1], is_whole=True)


class SwappedWindow(BeaconWindow):
    """Drawn with OpenGL, so that `shine` returns when the screen takes the picture."""

    def __init__(self) -> None:
        super().__init__()
        wanted = QSurfaceFormat()
        wanted.setSwapInterval(1)
        self.setSurfaceType(QWindow.SurfaceType.OpenGLSurface)
        self.setFormat(wanted)
        self.create()
        self._context = QOpenGLContext(self)
        self._context.setFormat(wanted)

    def has_graphics_card(self) -> bool:
        """A renderer in software knows nothing of refreshes, and is slow."""
        if not (self._context.create() and self._context.makeCurrent(self)):
            return False
        renderer = str(self._context.functions().glGetString(_GL_RENDERER)).lower()
        return not any(name in renderer for name in _SOFTWARE)

    def shine(self, greys: Sequence[Greys], is_whole: bool = False) -> None:
        from PySide6.QtOpenGL import QOpenGLPaintDevice

        if not (self.isExposed() and self._context.makeCurrent(self)):
            return
        device = QOpenGLPaintDevice(self.size() * self.devicePixelRatio())
        device.setDevicePixelRatio(self.devicePixelRatio())
        with QPainter(device) as painter:
            self.picture.paint(painter, dict(enumerate(greys)))
        self._context.swapBuffers(self)
        # Drivers queue a swap and return. Only work on the next buffer has to wait for it.
        self._context.makeCurrent(self)
        self._context.functions().glClear(_GL_COLOR_BUFFER_BIT)
        self._context.functions().glFinish()
