"""Beacons round the edge of a window, for cues and games, where no engine lays them out."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QWidget

from neuromouse.control.beacons import Beacons
from neuromouse.events import Rect
from neuromouse.safety.flicker import FlickerLimit
from neuromouse.settings import Settings
from neuromouse.ui.beacons.group import BeaconSet
from neuromouse.ui.beacons.patch import Beacon
from neuromouse.ui.surfaces import WidgetSurface

_SHRINKING, _MOST_TRIES = 0.9, 40


def edge_places(limit: FlickerLimit, settings: Settings, count: int) -> list[Rect]:
    """A cue can name any of them, so they shrink until all fit."""
    for tries in range(_MOST_TRIES):
        beacons = Beacons(limit, settings.beacon_size_cm * _SHRINKING**tries, count)
        places = beacons.round_the_edge(count, settings.beacon_place)
        if len(places) == count:
            break
    return places


class EdgeBeacons(BeaconSet):
    def __init__(self, settings: Settings, parent: QWidget) -> None:
        super().__init__(settings, WidgetSurface(parent))
        self._wanted: tuple[Sequence[Beacon], int] = ((), 0)
        parent.installEventFilter(self)

    def stand(self, beacons: Sequence[Beacon], slots: int) -> None:
        """Each in the place that its symbol has among `slots` of them."""
        self._wanted = beacons, slots
        limit = self._surface.panels()[0].flicker_limit(self._settings)
        places = dict(enumerate(edge_places(limit, self._settings, slots))) if beacons else {}
        self.show({b: places[b.symbol] for b in beacons if b.symbol in places})

    def hide(self) -> None:
        self.stand((), 0)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show):
            self.stand(*self._wanted)
        return False
