"""Turns the engine's events into what is on the screen."""

from __future__ import annotations

from PySide6.QtCore import QObject, QPointF, QRect, QRectF, QTimer

from neuromouse.events import (
    Chosen,
    Click,
    DirectionOffer,
    Event,
    Key,
    Move,
    Press,
    RegionOffer,
    Release,
    Scroll,
    State,
)
from neuromouse.language.translation import tr
from neuromouse.methods.registry import stimulus_of
from neuromouse.settings import Settings
from neuromouse.ui.beacons import Beacon, BeaconSet
from neuromouse.ui.overlay.bar import Bar
from neuromouse.ui.overlay.magnifier import Magnifier
from neuromouse.ui.overlay.marks import Compass, Confirmation
from neuromouse.ui.overlay.pane import Pane, Surface
from neuromouse.ui.overlay.sheets import Sheets
from neuromouse.ui.overlay.situation import Situation, is_beacon
from neuromouse.ui.overlay.words import entry_name, key_name

_GLANCE_MS = 350
"""After an action the regions stay away this long, so that its result can be seen."""
_RAISE_MS = 500


class Overlay(QObject):
    def __init__(self, surface: Surface, settings: Settings, draws_pointer: bool = False) -> None:
        super().__init__()
        self.situation = Situation(dwells=settings.click_by == "dwell")
        self.beacons = BeaconSet(settings, surface.parent)
        self.sheets = Sheets(surface)
        self.magnifier = Magnifier(surface, self._covers)
        self.magnifier.drawn.connect(self._stack_new_panes)
        self.bar = Bar(surface)
        self.compass = Compass(surface)
        self.confirmation = Confirmation(surface)
        self._surface, self._draws_pointer = surface, draws_pointer
        self._pointer = surface.panels()[0].view.desktop.centre
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.draw)
        self._glance = QTimer(self, singleShot=True, interval=_GLANCE_MS)
        self._glance.timeout.connect(self.draw)
        # Menus and tooltips open above everything, and would hide what chooses from them.
        self._raising = QTimer(self, interval=_RAISE_MS)
        self._raising.timeout.connect(self._keep_on_top)
        self._raising.start()
        self._visible: list[Pane] = []
        self._was_translucent = surface.is_translucent()

    def take(self, event: Event) -> None:
        if isinstance(event, Move):
            self._pointer = (event.x, event.y)
            self.compass.follow(self._point(*self._pointer))
        self._confirm(event)
        has_woken = isinstance(event, State) and event.state == "awake"
        if has_woken or isinstance(event, Click | Press | Release | Scroll):
            self._glance.start()
        if self.situation.take(event):
            self._soon.start()

    def draw(self) -> None:
        offer = self.situation.offer
        busy, notes = self._draw_regions(offer if isinstance(offer, RegionOffer) else None)
        directions = offer.directions if isinstance(offer, DirectionOffer) else {}
        self._draw_compass(directions)
        beacons = [
            Beacon(self.situation.index_of(label), shown.frequency_hz, directions.get(label))
            for label in self.situation.offered
            if (shown := stimulus_of(label))
        ]
        slots = sum(map(is_beacon, self.situation.commands))
        self.beacons.show(beacons, slots, busy)
        status = self.situation.status()
        status = status._replace(messages=(*status.messages, *notes))
        self.bar.show(status, self._surface.panels()[0], [*busy, *self.beacons.homes])
        self._stack_new_panes()

    def close(self) -> None:
        for timer in (self._soon, self._glance, self._raising):
            timer.stop()
        self.magnifier.hide()
        self.beacons.close()
        self.sheets.close()
        for part in (self.magnifier, self.bar, self.compass, self.confirmation):
            part.pane.hide()
            part.pane.deleteLater()
        # Left to the garbage collector, their timers could be destroyed on the wrong thread.
        for owner in (self.beacons, self.magnifier, self):
            owner.deleteLater()

    def _draw_regions(self, offer: RegionOffer | None) -> tuple[list[QRect], list[str]]:
        """Gives the places that must stay in view, and anything that needs explaining."""
        index_of = self.situation.index_of
        if offer is not None and offer.kind in ("palette", "keyboard"):
            self.magnifier.hide()
            return self.sheets.show_cards(offer, index_of), []
        if offer is None or offer.kind == "wake" or self._glance.isActive():
            self.magnifier.hide()
            self.sheets.hide()
            return [], []
        focus = offer.focus
        panel = self._surface.panel_at(*(focus.centre if focus else self._pointer))
        lens = self.magnifier.choose(offer, panel, self.beacons.homes)
        problem = self._surface.capture_problem()
        regions = self.sheets.show_regions(offer, index_of, panel, lens, self.beacons.homes)
        if lens is None:
            self.magnifier.hide()
            return [], []
        self.magnifier.show(lens, regions, panel.density, has_picture=not problem)
        return [lens.source, self.magnifier.rim], [problem] if problem else []

    def _draw_compass(self, directions: dict[str, tuple[float, float]]) -> None:
        if directions or self._draws_pointer:
            by_index = {self.situation.index_of(label): way for label, way in directions.items()}
            density = self._surface.panel_at(*self._pointer).density
            self.compass.show(self._point(*self._pointer), by_index, density, self._draws_pointer)
        else:
            self.compass.pane.hide()

    def _confirm(self, event: Event) -> None:
        if isinstance(event, Click | Press | Release | Scroll):
            panel = self._surface.panel_at(event.x, event.y)
            self.confirmation.show(panel.point(event.x, event.y), _deed(event), panel)
        elif isinstance(event, Chosen | Key):
            name = event.name if isinstance(event, Chosen) else event.key
            offer = self.situation.offer
            choices = offer.choices if isinstance(offer, RegionOffer) else ()
            rects = (c.rect for c in choices if c.rect and c.name.lower() == name.lower())
            rect = next(rects, None)
            panel = self._surface.panel_at(*rect.centre) if rect else self._surface.panels()[0]
            place = panel.rect(rect) if rect else QRectF(self.bar.pane.geometry())
            word = entry_name(name) if isinstance(event, Chosen) else key_name(name)
            self.confirmation.show(place.center(), word, panel)

    def _point(self, x: float, y: float) -> QPointF:
        return self._surface.panel_at(x, y).point(x, y)

    def _covers(self) -> list[QRect]:
        return [*self.beacons.places, self.bar.pane.geometry(), self.magnifier.rim]

    def _keep_on_top(self) -> None:
        is_translucent = self._surface.is_translucent()
        if is_translucent != self._was_translucent:
            self._was_translucent = is_translucent
            self.draw()
        elif self._surface.has_restacked():
            self._raise()

    def _stack_new_panes(self) -> None:
        """Only when one has appeared: restacking at other times would jolt the beacons."""
        before, self._visible = self._visible, self._visible_panes()
        if set(self._visible) - set(before):
            self._raise()

    def _visible_panes(self) -> list[Pane]:
        """From the bottom up."""
        parts = (self.compass, self.magnifier, self.bar, self.confirmation)
        panes = (*self.sheets.panes, *(part.pane for part in parts))
        return [pane for pane in panes if pane.isVisible()]

    def _raise(self) -> None:
        for pane in self._visible_panes():
            pane.raise_()
        self.beacons.raise_()
        self._surface.has_restacked()  # That was us.


def _deed(event: Click | Press | Release | Scroll) -> str:
    if isinstance(event, Click):
        return entry_name("double" if event.count > 1 else event.button)
    if isinstance(event, Scroll):
        return entry_name("scroll_up" if event.dy > 0 else "scroll_down")
    return tr("Picked up") if isinstance(event, Press) else tr("Dropped")
