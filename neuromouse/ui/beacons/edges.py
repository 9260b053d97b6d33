"""Beacons on a window, for cues and games, where no engine lays them out."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QScreen
from PySide6.QtWidgets import QWidget

from neuromouse.control.beacons import Beacons
from neuromouse.eeg.sources.timing import BeaconTime
from neuromouse.events import Rect
from neuromouse.safety.flicker import FlickerLimit
from neuromouse.settings import Settings
from neuromouse.ui.beacons.group import Beacon, BeaconSet
from neuromouse.ui.screens import as_rect, pixels_per_cm
from neuromouse.ui.surfaces import WidgetSurface

_SHRINKING, _MOST_TRIES = 0.9, 40
_MARGIN_PX = 40  # above and below, for the cue screen's own button and words


def edge_places(limit: FlickerLimit, settings: Settings, count: int) -> list[Rect]:
    """A cue can name any of them, so they shrink until all fit."""
    for tries in range(_MOST_TRIES):
        beacons = Beacons(limit, settings.beacon_size_cm * _SHRINKING**tries, count)
        places = beacons.round_the_edge(count, settings.beacon_place)
        if len(places) == count:
            break
    return places


def room_on(screen: QScreen, settings: Settings, wanted: int) -> int:
    """How many of the beacons that are wanted may flicker on it at once."""
    whole = as_rect(screen.geometry())
    limit = FlickerLimit(whole, pixels_per_cm(screen), settings.viewing_distance_cm)
    return Beacons(limit, settings.beacon_size_cm, wanted).most


def spread_places(limit: FlickerLimit, settings: Settings, count: int) -> list[Rect]:
    """In rows over the screen and at their size in a Zoom: as many as there is room for."""
    beacons, screen = Beacons(limit, settings.beacon_size_cm, count), limit.screen
    height = screen.height - 2 * _MARGIN_PX
    most_rows, most_columns = (max(px // beacons.pitch_px, 1) for px in (height, screen.width))
    rows = min(max(round(math.sqrt(beacons.most * height / screen.width)), 1), most_rows)
    columns = min(math.ceil(beacons.most / rows), most_columns)
    placed: list[Rect] = []
    for row, column in product(range(rows), range(columns)):
        x, y = (column + 0.5) * screen.width / columns, _MARGIN_PX + (row + 0.5) * height / rows
        if beacon := beacons.first_free([beacons.at(screen.x + x, screen.y + y)], placed):
            placed.append(beacon)
    return placed[: beacons.most]


class EdgeBeacons(BeaconSet):
    def __init__(
        self, settings: Settings, parent: QWidget, beacon_time: Callable[[], BeaconTime]
    ) -> None:
        super().__init__(settings, WidgetSurface(parent), beacon_time)
        self._again: Callable[[], None] = self.hide
        parent.installEventFilter(self)

    def stand(self, beacons: Sequence[Beacon], slots: int) -> None:
        """Round the edge, each in the place that its symbol has among `slots` of them."""
        self._again = partial(self.stand, beacons, slots)
        places = dict(enumerate(edge_places(self._limit, self._settings, slots))) if beacons else {}
        self.show({b: places[b.symbol] for b in beacons if b.symbol in places})

    def spread(
        self, labels: Sequence[str], cued: str, start_s: float, clear_of: Rect | None = None
    ) -> None:
        """Over the whole window. Where there is no room for all, the cued one takes a place."""
        self._again = partial(self.spread, labels, cued, start_s, clear_of)
        places = spread_places(self._limit, self._settings, len(labels))
        shown = list(labels[: len(places)])
        if cued in labels:
            shown[labels.index(cued) % len(places)] = cued
        pairs = zip(map(Beacon, shown), places, strict=True)
        self.show({b: at for b, at in pairs if not (clear_of and clear_of.overlaps(at))}, start_s)

    def hide(self) -> None:
        self.stand((), 0)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show):
            self._again()
        return False

    @property
    def _limit(self) -> FlickerLimit:
        return self._surface.panels()[0].flicker_limit(self._settings)
