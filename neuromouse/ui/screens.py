"""Screens, in Qt's logical pixels and in the pointer's desktop pixels."""

from __future__ import annotations

import sys
from dataclasses import dataclass

from PySide6.QtCore import QObject, QPointF, QRect, QRectF, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QScreen

from neuromouse.events import Rect

_CM_PER_INCH = 2.54
_USUAL_DPI = 96.0
_PLAUSIBLE_DPI = (20.0, 170.0)
_SETTLING_MS = 200


@dataclass(frozen=True)
class View:
    """A part of the desktop, and how it maps to the pixels of the widget that covers it."""

    desktop: Rect
    scale: float = 1.0
    """Desktop pixels to one of Qt's."""

    def point(self, x: float, y: float) -> QPointF:
        return QPointF((x - self.desktop.x) / self.scale, (y - self.desktop.y) / self.scale)

    def rect(self, rect: Rect) -> QRectF:
        far_corner = self.point(rect.x + rect.width, rect.y + rect.height)
        return QRectF(self.point(rect.x, rect.y), far_corner)


def view_of(screen: QScreen) -> View:
    """Qt scales a screen's size but not its origin. On macOS the pointer uses Qt's own units."""
    scale = 1.0 if sys.platform == "darwin" else screen.devicePixelRatio()
    x, y, width, height = as_rect(screen.geometry())
    return View(Rect(x, y, round(width * scale), round(height * scale)), scale)


def desktop_screens() -> list[Rect]:
    """The main screen first. A mirror counts once."""
    return list(dict.fromkeys(view_of(screen).desktop for screen in QGuiApplication.screens()))


def pixels_per_cm(screen: QScreen) -> float:
    """Projectors and virtual screens report nonsense, which must not make beacons huge."""
    dpi = min(screen.physicalDotsPerInchX(), screen.physicalDotsPerInchY())
    if not _PLAUSIBLE_DPI[0] <= dpi <= _PLAUSIBLE_DPI[1]:
        dpi = _USUAL_DPI
    return dpi / _CM_PER_INCH


def as_rect(rect: QRect) -> Rect:
    return Rect(rect.x(), rect.y(), rect.width(), rect.height())


def as_qrect(rect: Rect) -> QRect:
    return QRect(rect.x, rect.y, rect.width, rect.height)


class ScreenWatch(QObject):
    """Says once, after things have settled, that a screen came, went, moved or was rescaled."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING_MS)
        self._settling.timeout.connect(self.changed)
        application = QGuiApplication.instance()
        assert isinstance(application, QGuiApplication)
        application.screenAdded.connect(self._on_added)
        application.screenRemoved.connect(self._on_change)
        application.primaryScreenChanged.connect(self._on_change)
        for screen in application.screens():
            self._watch(screen)

    def _watch(self, screen: QScreen) -> None:
        screen.geometryChanged.connect(self._on_change)
        screen.logicalDotsPerInchChanged.connect(self._on_change)
        screen.physicalDotsPerInchChanged.connect(self._on_change)

    def _on_added(self, screen: QScreen) -> None:
        self._watch(screen)
        self._on_change()

    def _on_change(self) -> None:
        self._settling.start()
