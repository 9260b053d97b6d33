"""A set of beacons: shown where it is told, and flickering only while every gate is open."""

from __future__ import annotations

import logging
import math
import time
from collections.abc import Callable, Mapping, Sequence
from functools import cache

from PySide6.QtCore import QObject, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut

from neuromouse.decoding.kind import Stimulus
from neuromouse.events import Rect
from neuromouse.methods.beacons.kinds import TimeLocked
from neuromouse.methods.registry import owner_of, stimulus_of
from neuromouse.settings import Settings
from neuromouse.ui.beacons.patch import Beacon, FrameTiming, Greys, Patches, framed, grey_level
from neuromouse.ui.flicker import flicker_switch
from neuromouse.ui.surfaces import Surface

log = logging.getLogger(__name__)

_STILL_GREYS = (110, 70)
_SHORTEST_WAIT_MS = 4


class BeaconSet(QObject):
    """Frames are drawn on the GUI's thread, so flicker stops if the program hangs.

    `engine_time_s` drives the time-locked beacons. The others must not depend on the headset's
    clock, so they keep the computer's.
    """

    def __init__(
        self,
        settings: Settings,
        surface: Surface,
        engine_time_s: Callable[[], float] = time.perf_counter,
    ) -> None:
        super().__init__(surface.parent)
        self.timing = FrameTiming()
        self.is_over_limit = False
        """Too much would flicker, so nothing does."""
        self._settings, self._surface, self._engine_time_s = settings, surface, engine_time_s
        self._windows: list[Patches] = []
        self._shown: dict[Beacon, Rect] = {}
        self._may_flicker = False
        self._timer = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._draw_frame)
        flicker_switch.changed.connect(self._arrange)
        flicker_switch.escape_heard.connect(self._stop_flicker)
        self._escape: QShortcut | None = None
        if surface.parent is not None:
            self._escape = QShortcut(QKeySequence(Qt.Key.Key_Escape), surface.parent)
            self._escape.setContext(Qt.ShortcutContext.ApplicationShortcut)
            self._escape.setEnabled(False)
            self._escape.activated.connect(self._stop_flicker)
            self._escape.activatedAmbiguously.connect(self._stop_flicker)

    @property
    def is_flickering(self) -> bool:
        return self._may_flicker and bool(self._shown)

    @property
    def places(self) -> list[QRect]:
        """With their frames."""
        return [framed(QRectF(self._surface.place_of(rect))) for rect in self._shown.values()]

    def place_of(self, label: str) -> QRect | None:
        return dict(zip((b.label for b in self._shown), self.places, strict=True)).get(label)

    def show(self, squares: Mapping[Beacon, Rect]) -> None:
        """Just these, at these places in the engine's pixels."""
        self._shown = {b: square for b, square in squares.items() if _stimulus(b.label)}
        self._arrange()

    def hide(self) -> None:
        self.show({})

    def set_settings(self, settings: Settings) -> None:
        self._settings = settings
        self._arrange()

    def raise_(self) -> None:
        for window in self._windows:
            window.raise_()

    def close(self) -> None:
        self.hide()
        while self._windows:
            self._windows.pop().deleteLater()

    def _stop_flicker(self) -> None:
        if self.is_flickering:
            flicker_switch.stop()

    def _arrange(self) -> None:
        panels = self._surface.panels() if self._shown else []
        shares = [
            (panel, own)
            for panel in panels
            if (own := {b: r for b, r in self._shown.items() if panel.view.desktop.overlaps(r)})
        ]
        self.is_over_limit = not all(
            panel.flicker_limit(self._settings).allows(list(own.values())) for panel, own in shares
        )
        if self.is_over_limit:
            log.warning("The beacons would pass the limit on flicker, so they stay still.")
        self._may_flicker = flicker_switch.allows(self._settings) and not self.is_over_limit
        if self._escape is not None:
            self._escape.setEnabled(self.is_flickering)
        while len(self._windows) < len(shares):
            self._windows.append(Patches(self._surface.parent))
        for spare in self._windows[len(shares) :]:
            spare.hide()
        has_checks = self._settings.beacon_pattern == "checkerboard"
        for window, (panel, own) in zip(self._windows, shares, strict=False):
            squares = {beacon: panel.rect(rect) for beacon, rect in own.items()}
            # A time-locked decoder expects the whole square to follow the one waveform.
            checked = [b for b in own if has_checks and not _is_locked(b.label)]
            window.arrange(squares, self._greys(list(own)), panel.density, checked)
            self.timing.refresh_hz = panel.screen.refreshRate() or 60.0
        # Inside a window the clock runs for still beacons too, so that timing can be measured
        # before anyone is shown flicker.
        if not self.is_flickering and not (self._shown and self._surface.parent):
            self._timer.stop()
            self.timing.note_break()
        elif not self._timer.isActive():
            self._timer.start(self._wait_ms())

    def _greys(self, beacons: Sequence[Beacon]) -> list[Greys]:
        if not self._may_flicker:
            return [_STILL_GREYS] * len(beacons)
        own_s, engine_s = time.perf_counter(), self._engine_time_s()
        lights = [
            stimulus.light_at(engine_s if _is_locked(beacon.label) else own_s)
            for beacon in beacons
            if (stimulus := _stimulus(beacon.label))
        ]
        contrast = self._settings.beacon_contrast
        return [(grey_level(light, contrast), grey_level(light, -contrast)) for light in lights]

    def _wait_ms(self) -> int:
        """Until a code's next frame. A sine is drawn twice for each of the screen's."""
        stimuli = [s for beacon in self._shown if (s := _stimulus(beacon.label))]
        if not all(stimulus.frames for stimulus in stimuli):
            return max(_SHORTEST_WAIT_MS, int(500 / self.timing.refresh_hz))
        now_s = self._engine_time_s()
        rates_hz = {stimulus.frequency_hz for stimulus in stimuli}
        return math.ceil(1000 * min((1 - now_s * hz % 1) / hz for hz in rates_hz))

    def _draw_frame(self) -> None:
        self.timing.note_frame(time.perf_counter())
        for window in self._windows:
            if not window.isHidden():
                window.shine(self._greys(window.beacons))
        self._timer.start(self._wait_ms())


@cache
def _stimulus(label: str) -> Stimulus | None:
    return stimulus_of(label)


@cache
def _is_locked(label: str) -> bool:
    return isinstance(owner_of(label), TimeLocked)
