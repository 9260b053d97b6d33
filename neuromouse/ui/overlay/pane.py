"""What the overlay lies on, and a see-through picture above it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QBitmap, QGuiApplication, QImage, QPainter, QPaintEvent, QPixmap, QRegion
from PySide6.QtWidgets import QWidget

from neuromouse.desktop import session, x11
from neuromouse.events import Rect
from neuromouse.language.translation import tr
from neuromouse.ui.screens import View, as_rect, view_of
from neuromouse.ui.widgets import float_above


class Panel(NamedTuple):
    """One screen. Its rectangles are in the pixels by which Qt places the overlay's panes."""

    view: View
    whole: QRect
    free: QRect
    """Without the taskbar."""
    density: float
    """Device pixels to one of Qt's."""

    def point(self, x: float, y: float) -> QPointF:
        return self.view.point(x, y) + QPointF(self.whole.topLeft())

    def rect(self, rect: Rect) -> QRectF:
        return self.view.rect(rect).translated(self.whole.topLeft())

    def snapped(self, rect: Rect) -> QRect:
        """Rounded edge by edge, so that neighbours neither overlap nor part."""
        exact = self.rect(rect)
        corner = exact.topLeft().toPoint()
        size = exact.bottomRight().toPoint() - corner
        return QRect(corner.x(), corner.y(), size.x(), size.y())


class Surface(ABC):
    parent: QWidget | None = None

    @abstractmethod
    def panels(self) -> list[Panel]:
        """The main one first."""

    @abstractmethod
    def capture(self, area: QRect) -> QPixmap | None:
        """What is there now, the overlay's own marks included."""

    def capture_problem(self) -> str | None:
        return None

    def is_translucent(self) -> bool:
        return True

    def has_restacked(self) -> bool:
        """Whether another window may have come above the overlay since the last call."""
        return False

    def panel_at(self, x: float, y: float) -> Panel:
        panels = self.panels()
        return next((panel for panel in panels if panel.view.desktop.holds(x, y)), panels[0])


class WidgetSurface(Surface):
    """The engine's pixels are the widget's own."""

    parent: QWidget

    def __init__(self, widget: QWidget) -> None:
        self.parent = widget

    def panels(self) -> list[Panel]:
        whole = self.parent.rect()
        return [Panel(View(as_rect(whole)), whole, whole, self.parent.devicePixelRatio())]

    def capture(self, area: QRect) -> QPixmap:
        return self.parent.grab(area)


class DesktopSurface(Surface):
    def __init__(self) -> None:
        self._problem = session.capture_problem()
        self._order: list[int] = []

    def panels(self) -> list[Panel]:
        screens = {view_of(screen): screen for screen in QGuiApplication.screens()}
        return [
            Panel(view, screen.geometry(), screen.availableGeometry(), screen.devicePixelRatio())
            for view, screen in screens.items()
        ]

    def capture(self, area: QRect) -> QPixmap | None:
        screen = QGuiApplication.screenAt(area.center())
        if self._problem or screen is None:
            return None
        local = area.translated(-screen.geometry().topLeft())
        picture = screen.grabWindow(0, local.x(), local.y(), local.width(), local.height())
        if picture.isNull():
            self._problem = tr("The screen cannot be read, so the magnifier shows regions only.")
            return None
        return picture

    def capture_problem(self) -> str | None:
        return self._problem

    def has_restacked(self) -> bool:
        """Raising on X11 makes windows redraw, so it is done only when the order has changed."""
        if QGuiApplication.platformName() != "xcb":
            return QGuiApplication.platformName() == "windows"
        windows = _x_display().screen().root.query_tree().children
        before, self._order = self._order, [window.id for window in windows]
        return self._order != before

    def is_translucent(self) -> bool:
        """Asked anew each time: a compositor can stop, and would leave the desktop black."""
        if QGuiApplication.platformName() != "xcb" or session.session_type() == "wayland":
            return True
        display = _x_display()
        owner = display.get_atom(f"_NET_WM_CM_S{display.get_default_screen()}")
        return bool(display.get_selection_owner(owner))


@cache
def _x_display() -> Any:
    return x11.connect()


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
