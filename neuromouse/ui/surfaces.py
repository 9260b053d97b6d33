"""What the overlay and the beacons lie on: the whole desktop, or one of our own windows."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cache
from typing import Any, NamedTuple

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QGuiApplication, QPixmap, QRegion, QScreen
from PySide6.QtWidgets import QWidget

from neuromouse.control.desktop import Display
from neuromouse.desktop import session, x11
from neuromouse.events import Rect
from neuromouse.language.translation import tr
from neuromouse.safety.flicker import FlickerLimit
from neuromouse.settings import Settings
from neuromouse.ui.screens import View, as_rect, pixels_per_cm, view_of


class Panel(NamedTuple):
    """One screen. Its rectangles are in the pixels by which Qt places the overlay's panes."""

    view: View
    whole: QRect
    free: QRect
    """Without the taskbar."""
    screen: QScreen

    @property
    def density(self) -> float:
        """Device pixels to one of Qt's."""
        return self.screen.devicePixelRatio()

    @property
    def px_per_cm(self) -> float:
        """In the engine's pixels."""
        return pixels_per_cm(self.screen) * self.view.scale

    def flicker_limit(self, settings: Settings) -> FlickerLimit:
        return FlickerLimit(self.view.desktop, self.px_per_cm, settings.viewing_distance_cm)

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
    captures_overlay = True
    """Whether a picture would show the overlay too, which must then be hidden first."""

    @abstractmethod
    def panels(self) -> list[Panel]:
        """The main one first."""

    @abstractmethod
    def capture(self, panel: Panel) -> QPixmap | None: ...

    def capture_problem(self) -> str | None:
        return None

    def has_restacked(self) -> bool:
        """Whether another window may have come above the overlay since the last call."""
        return False

    def screens(self) -> list[Rect]:
        return [panel.view.desktop for panel in self.panels()]

    def display(self) -> Display:
        px_per_cm = tuple(panel.px_per_cm for panel in self.panels())
        return Display(px_per_cm, can_capture=self.capture_problem() is None)

    def panel_at(self, x: float, y: float) -> Panel:
        panels = self.panels()
        return next((panel for panel in panels if panel.view.desktop.holds(x, y)), panels[0])

    def place_of(self, rect: Rect) -> QRect:
        return self.panel_at(*rect.centre).snapped(rect)


class WidgetSurface(Surface):
    """The engine's pixels are the widget's own."""

    parent: QWidget
    captures_overlay = False

    def __init__(self, widget: QWidget) -> None:
        self.parent = widget

    def panels(self) -> list[Panel]:
        whole = self.parent.rect()
        return [Panel(View(as_rect(whole)), whole, whole, self.parent.screen())]

    def capture(self, panel: Panel) -> QPixmap | None:
        picture = QPixmap(panel.whole.size() * panel.density)
        picture.setDevicePixelRatio(panel.density)
        picture.fill(Qt.GlobalColor.black)
        # Without its children, among which are the overlay's panes.
        self.parent.render(picture, QPoint(), QRegion(), QWidget.RenderFlag.DrawWindowBackground)
        return picture


class DesktopSurface(Surface):
    def __init__(self) -> None:
        self._problem = session.capture_problem()
        self._order: list[int] = []

    def panels(self) -> list[Panel]:
        """A mirror counts once."""
        screens = {view_of(screen).desktop: screen for screen in QGuiApplication.screens()}
        return [
            Panel(view_of(screen), screen.geometry(), screen.availableGeometry(), screen)
            for screen in screens.values()
        ]

    def capture(self, panel: Panel) -> QPixmap | None:
        if self._problem:
            return None
        picture = panel.screen.grabWindow(0)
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


@cache
def _x_display() -> Any:
    return x11.connect()
