"""A set of beacons: shown where it is told, and flickering only while every gate is open."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from PySide6.QtCore import QObject, QPoint, QRect, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence, QPainter, QPaintEvent, QShortcut
from PySide6.QtWidgets import QWidget

from neuromouse.decoding.kind import Stimulus
from neuromouse.eeg.sources.timing import BeaconTime
from neuromouse.events import Rect
from neuromouse.methods.registry import owner_of, stimulus_of
from neuromouse.settings import Settings
from neuromouse.ui.beacons.painter import RENEW_MS, painter
from neuromouse.ui.beacons.timing import FrameTiming
from neuromouse.ui.flicker import flicker_switch
from neuromouse.ui.painter.messages import Marks, Patch, Scene
from neuromouse.ui.painter.picture import TITLE, Picture, framed
from neuromouse.ui.surfaces import Panel, Surface
from neuromouse.ui.widgets import float_above

log = logging.getLogger(__name__)

_STILL_GREYS = (110, 70)


@cache
def free_time() -> BeaconTime:
    """For beacons that keep time with no headset."""
    return BeaconTime(time.perf_counter())


@dataclass(frozen=True)
class Beacon:
    """A label, and the fields of its `Marks`."""

    label: str
    symbol: int | None = None
    arrow: tuple[float, float] | None = None
    clicks: bool = False
    is_cued: bool = False


class BeaconSet(QObject):
    """Still beacons are drawn here, and flickering ones by the painter, in a process of its own.

    The painter stops unless this thread keeps renewing its leave, and each renewal asks the gate.
    """

    raised = Signal()
    """The painter has put its windows on top."""

    def __init__(
        self,
        settings: Settings,
        surface: Surface,
        beacon_time: Callable[[], BeaconTime] = free_time,
    ) -> None:
        super().__init__(surface.parent)
        self.timing = FrameTiming()
        self.is_flickering = False
        self.is_over_limit = False
        """Too much would flicker, so nothing does."""
        self._settings, self._surface, self._beacon_time = settings, surface, beacon_time
        self._stills: list[_Still] = []
        self._shown: dict[Beacon, Rect] = {}
        self._start_s = 0.0
        self._arranged_under: object = None
        self._renewing = QTimer(self, interval=RENEW_MS)
        self._renewing.timeout.connect(self._renew)
        painter().readiness_changed.connect(self._arrange)
        painter().raised.connect(self.raised)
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
    def places(self) -> list[QRect]:
        """With their frames."""
        return [framed(QRectF(self._surface.place_of(rect))) for rect in self._shown.values()]

    def place_of(self, label: str) -> QRect | None:
        return dict(zip((b.label for b in self._shown), self.places, strict=True)).get(label)

    def show(self, squares: Mapping[Beacon, Rect], start_s: float = 0.0) -> None:
        """Just these, at these places in the engine's pixels. They stand until `start_s`."""
        self._shown = {b: square for b, square in squares.items() if _stimulus(b.label)}
        self._start_s = start_s
        self._arrange()

    def hide(self) -> None:
        self.show({})

    def set_settings(self, settings: Settings) -> None:
        self._settings = settings
        self._arrange()

    def raise_(self) -> None:
        for still in self._stills:
            still.raise_()
        painter().raise_(self.timing)

    def close(self) -> None:
        self.hide()
        while self._stills:
            self._stills.pop().deleteLater()

    def _stop_flicker(self) -> None:
        if self.is_flickering:
            flicker_switch.stop()

    def _circumstances(self) -> tuple[bool, QPoint, BeaconTime]:
        """Whether flicker is allowed and would be seen, where the surface lies, and the time."""
        parent = self._surface.parent
        is_seen = parent is None or (parent.isVisible() and not parent.window().isMinimized())
        corner = QPoint() if parent is None else parent.mapToGlobal(QPoint())
        return is_seen and flicker_switch.allows(self._settings), corner, self._beacon_time()

    def _renew(self) -> None:
        if self._circumstances() != self._arranged_under:
            self._arrange()
        painter().renew(self.timing)

    def _arrange(self) -> None:
        shares = [
            (panel, own)
            for panel in (self._surface.panels() if self._shown else [])
            if (own := {b: r for b, r in self._shown.items() if panel.view.desktop.overlaps(r)})
        ]
        self.is_over_limit = not all(
            panel.flicker_limit(self._settings).allows(list(own.values())) for panel, own in shares
        )
        if self.is_over_limit:
            log.warning("The beacons would pass the limit on flicker, so they stay still.")
        self.is_flickering = False
        if shares:
            is_allowed, corner, beacon_time = self._arranged_under = self._circumstances()
            self.is_flickering = is_allowed and not self.is_over_limit
        if self.is_flickering:
            screens = [self._patches(panel, own, corner) for panel, own in shares]
            scene = Scene(screens, self._settings.beacon_contrast, self._start_s)
            painter().show(scene, beacon_time, self.timing)
        else:
            painter().hide(self.timing)
        self._show_stills([] if self.is_flickering and painter().is_ready else shares)
        if self._escape is not None:
            self._escape.setEnabled(self.is_flickering)
        if bool(shares) != self._renewing.isActive():
            self._renewing.start() if shares else self._renewing.stop()

    def _show_stills(self, shares: Sequence[tuple[Panel, dict[Beacon, Rect]]]) -> None:
        self._stills += [_Still(self._surface.parent) for _ in shares[len(self._stills) :]]
        for spare in self._stills[len(shares) :]:
            spare.hide()
        for still, (panel, own) in zip(self._stills, shares, strict=False):
            still.arrange(Picture(self._patches(panel, own, QPoint()), panel.density))

    def _patches(self, panel: Panel, own: Mapping[Beacon, Rect], corner: QPoint) -> list[Patch]:
        has_checks = self._settings.beacon_pattern == "checkerboard"
        return [
            Patch(
                panel.rect(rect).translated(corner).getRect(),  # type: ignore[arg-type]
                stimulus,
                Marks(beacon.symbol, beacon.arrow, beacon.clicks, beacon.is_cued),
                # A time-locked decoder expects the whole square to follow the one waveform.
                has_checks and not is_time_locked(beacon.label),
            )
            for beacon, rect in own.items()
            if (stimulus := _stimulus(beacon.label))
        ]


class _Still(QWidget):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        float_above(self, TITLE)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.hide()
        self._picture = Picture([], 1.0)

    def arrange(self, picture: Picture) -> None:
        self._picture = picture
        self.setGeometry(picture.place)
        self.setMask(picture.shape)
        if not self.isVisible():
            self.show()
            self.raise_()
        self.repaint()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as pen:
            self._picture.paint(pen, dict.fromkeys(range(len(self._picture.frames)), _STILL_GREYS))


@cache
def _stimulus(label: str) -> Stimulus | None:
    return stimulus_of(label)


@cache
def is_time_locked(label: str) -> bool:
    kind = owner_of(label)
    return kind is not None and kind.is_time_locked
