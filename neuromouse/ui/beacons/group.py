"""A set of beacons, kept within the area limit and driven by one clock."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, QRect, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QKeySequence, QScreen, QShortcut
from PySide6.QtWidgets import QWidget

from neuromouse.events import Rect
from neuromouse.settings import Settings
from neuromouse.ui.beacons import layout
from neuromouse.ui.beacons.patch import FrameTiming, Patch, grey_level
from neuromouse.ui.flicker import flicker_switch
from neuromouse.ui.screens import as_qrect, as_rect, pixels_per_cm

_STILL_GREYS = (110, 70)


@dataclass(frozen=True)
class Beacon:
    index: int
    """Which command it is: that gives its place, symbol and colour."""
    frequency_hz: float
    arrow: tuple[float, float] | None = None
    """The way it steers."""


class BeaconSet(QObject):
    """Inside `parent`, or without one as windows of their own on the main screen."""

    def __init__(self, settings: Settings, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.timing = FrameTiming()
        self._settings = settings
        self._parent = parent
        self._patches: dict[int, Patch] = {}
        self._shown: tuple[Beacon, ...] = ()
        self._slots = 0
        self._homes: list[Rect] = []
        self._avoid: tuple[QRect, ...] = ()
        self._cued: int | None = None
        self._may_flicker = False
        self._timer = QTimer(self, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._draw_frame)
        flicker_switch.changed.connect(self._arrange)
        flicker_switch.escape_heard.connect(self._stop_flicker)
        self._escape: QShortcut | None = None
        if parent is not None:
            parent.installEventFilter(self)
            self._escape = QShortcut(QKeySequence(Qt.Key.Key_Escape), parent)
            self._escape.setContext(Qt.ShortcutContext.ApplicationShortcut)
            self._escape.setEnabled(False)
            self._escape.activated.connect(self._stop_flicker)
            self._escape.activatedAmbiguously.connect(self._stop_flicker)

    @property
    def is_flickering(self) -> bool:
        return self._may_flicker and bool(self._shown)

    @property
    def places(self) -> list[QRect]:
        return [self.place_of(beacon.index) for beacon in self._shown]

    @property
    def homes(self) -> list[QRect]:
        """Where the beacons are now, and where each command's beacon stands when it is shown."""
        reach = layout.FRAME_PX
        usual = (as_qrect(home).adjusted(-reach, -reach, reach, reach) for home in self._homes)
        return [*self.places, *usual]

    def place_of(self, index: int) -> QRect:
        return self._patches[index].geometry()

    def show(
        self, beacons: Sequence[Beacon], slots: int | None = None, avoid: Sequence[QRect] = ()
    ) -> None:
        """Show just these. `slots` is how many commands there are, so that each keeps its place."""
        self._shown, self._avoid = tuple(beacons), tuple(avoid)
        self._slots = max([slots or 0, *(beacon.index + 1 for beacon in beacons)])
        self._arrange()

    def hide(self) -> None:
        self.show(())

    def cue(self, index: int | None) -> None:
        self._cued = index
        self._arrange()

    def set_settings(self, settings: Settings) -> None:
        self._settings = settings
        self._arrange()

    def raise_(self) -> None:
        for beacon in self._shown:
            self._patches[beacon.index].raise_()

    def close(self) -> None:
        self.hide()
        while self._patches:
            self._patches.popitem()[1].deleteLater()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show):
            self._arrange()
        return False

    def _stop_flicker(self) -> None:
        if self.is_flickering:
            flicker_switch.stop()

    def _screen(self) -> QScreen:
        return self._parent.screen() if self._parent else QGuiApplication.primaryScreen()

    def _arrange(self) -> None:
        self._may_flicker = flicker_switch.allows(self._settings)
        if self._escape is not None:
            self._escape.setEnabled(self.is_flickering)
        for index in self._patches.keys() - {beacon.index for beacon in self._shown}:
            self._patches[index].hide()
        for beacon, square in zip(self._shown, self._squares(), strict=True):
            if beacon.index not in self._patches:
                self._patches[beacon.index] = Patch(beacon.index, self._parent)
            patch = self._patches[beacon.index]
            patch.arrange(
                square,
                is_checked=self._settings.beacon_pattern == "checkerboard",
                is_cued=beacon.index == self._cued,
                arrow=beacon.arrow,
            )
            if not self._may_flicker:
                patch.shine(*_STILL_GREYS)
            if not patch.isVisible():
                patch.show()
                patch.raise_()
        self._set_clock()

    def _squares(self) -> list[QRect]:
        if not self._shown:
            return []
        screen = self._screen()
        area = as_rect(self._parent.rect() if self._parent else screen.availableGeometry())
        px_per_cm = pixels_per_cm(screen)
        places = layout.anchors(self._settings.beacon_place, self._slots)
        self._homes = layout.lay_out(places, area, px_per_cm, self._settings)
        squares = [self._homes[beacon.index] for beacon in self._shown]
        avoid = [as_rect(rect) for rect in self._avoid]
        squares = layout.step_aside(squares, avoid, area, px_per_cm, self._settings)
        return [as_qrect(square) for square in squares]

    def _set_clock(self) -> None:
        # Inside a window the clock runs for still beacons too, so that timing can be measured
        # before anyone is shown flicker.
        if not self.is_flickering and not (self._shown and self._parent):
            self._timer.stop()
            self.timing.note_break()
        elif not self._timer.isActive():
            self.timing.refresh_hz = self._screen().refreshRate() or 60.0
            # Timers are not tied to the screen: draw twice for each of its frames.
            self._timer.start(max(4, int(500 / self.timing.refresh_hz)))

    def _draw_frame(self) -> None:
        now_s = time.perf_counter()
        self.timing.note_frame(now_s)
        if not self._may_flicker:
            return
        contrast = self._settings.beacon_contrast
        for beacon in self._shown:
            self._patches[beacon.index].shine(
                grey_level(beacon.frequency_hz, now_s, contrast),
                grey_level(beacon.frequency_hz, now_s, -contrast),
            )
