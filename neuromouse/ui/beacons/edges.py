"""Beacons on a window, for cues and games, where no engine lays them out."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import product

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QWidget

from neuromouse.control.beacons import Beacons
from neuromouse.eeg.sources.timing import BeaconTime
from neuromouse.events import Rect
from neuromouse.safety.flicker import FlickerLimit
from neuromouse.settings import Settings
from neuromouse.ui.beacons.group import Beacon, BeaconSet, free_time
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
        self, settings: Settings, parent: QWidget, beacon_time: Callable[[], BeaconTime] = free_time
    ) -> None:
        super().__init__(settings, WidgetSurface(parent), beacon_time)
        self._wanted: tuple[Sequence[Beacon], int, float] = ((), 0, 0.0)
        parent.installEventFilter(self)

    def stand(self, beacons: Sequence[Beacon], slots: int, start_s: float = 0.0) -> None:
        """Each in the place that its symbol has among `slots` of them."""
        self._wanted = beacons, slots, start_s
        limit = self._surface.panels()[0].flicker_limit(self._settings)
        places = dict(enumerate(edge_places(limit, self._settings, slots))) if beacons else {}
        self.show({b: places[b.symbol] for b in beacons if b.symbol in places}, start_s)

    def hide(self) -> None:
        self.stand((), 0)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show):
            self.stand(*self._wanted)
        return False
