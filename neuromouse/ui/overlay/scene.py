"""Turns the engine's events into what is on the screen. It draws what the offer says."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QObject, QPointF, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QPixmap

from neuromouse.eeg.sources.timing import BeaconTime
from neuromouse.events import (
    Answered,
    Chosen,
    Click,
    DirectionOffer,
    Event,
    Move,
    Offer,
    Press,
    Rect,
    RegionOffer,
    Release,
    Scroll,
)
from neuromouse.language.translation import tr
from neuromouse.settings import Settings
from neuromouse.ui.beacons import Beacon, BeaconSet
from neuromouse.ui.beacons.group import free_time
from neuromouse.ui.overlay.bar import Bar
from neuromouse.ui.overlay.keys import shared_symbols
from neuromouse.ui.overlay.layout import cards_cut_off, is_bare, needs_symbols, place_of_answer
from neuromouse.ui.overlay.marks import Acknowledgement, Compass, Confirmation
from neuromouse.ui.overlay.pane import Pane
from neuromouse.ui.overlay.placard import Placard
from neuromouse.ui.overlay.sheets import Sheets
from neuromouse.ui.overlay.situation import Situation, is_zoom
from neuromouse.ui.overlay.turns import TurnsPane
from neuromouse.ui.overlay.words import deed_name, entry_name
from neuromouse.ui.surfaces import Surface

_GLANCE_MS = 350
"""After an action a new Zoom waits this long, so that the result is seen, and in its picture."""
_UNCOVERING_MS = 90
"""Programs need this long to redraw what the overlay has stopped covering."""
_RAISE_MS = 500


class Overlay(QObject):
    capture_failed = Signal()
    unspoken = Signal(str)
    """For any thread to emit: words that must be shown, since they could not be heard."""

    def __init__(
        self,
        surface: Surface,
        settings: Settings,
        draws_pointer: bool = False,
        beacon_time: Callable[[], BeaconTime] = free_time,
    ) -> None:
        super().__init__()
        self.surface, self._draws_pointer = surface, draws_pointer
        self.situation = Situation(dwells=settings.click_by == "dwell")
        self.beacons = BeaconSet(settings, surface, beacon_time)
        self.beacons.raised.connect(surface.has_restacked)  # That was us, a moment late.
        self.sheets = Sheets(surface, self.situation.index_of)
        self.turns = TurnsPane(surface)
        self.bar, self.compass = Bar(surface), Compass(surface)
        self.acknowledgement, self.confirmation = Acknowledgement(surface), Confirmation(surface)
        self.placard = Placard(surface)
        self.unspoken.connect(self._show_words, Qt.ConnectionType.QueuedConnection)
        self._pointer = surface.panels()[0].view.desktop.centre
        self._has_moved_in_zoom = False
        self._pictures: dict[Rect, QPixmap] | None = None
        """Of each screen, from before the Zoom that is under way."""
        self._heard: tuple[Rect, bool] | None = None
        self._visible: list[Pane] = []
        self._soon = self._timer(0, self.draw)
        self._glance = self._timer(_GLANCE_MS, self.draw)
        self._uncovering = self._timer(_UNCOVERING_MS, self._capture_and_draw)
        # Menus and tooltips open above everything, and would hide what chooses from them.
        self._raising = QTimer(self, interval=_RAISE_MS)
        self._raising.timeout.connect(self._keep_on_top)
        self._raising.start()

    @property
    def is_changing(self) -> bool:
        """Whether something is still to be drawn, or a passing mark is still to go."""
        marks = (self.acknowledgement.pane, self.confirmation.pane)
        timers = (self._soon, self._glance, self._uncovering)
        return any(timer.isActive() for timer in timers) or any(m.isVisible() for m in marks)

    def take(self, event: Event) -> None:
        offer = self.situation.offer
        if isinstance(event, Move):
            self._pointer, self._has_moved_in_zoom = (event.x, event.y), is_zoom(offer)
            self.compass.follow(self._pointer_as_drawn())
            if is_zoom(offer):
                self._soon.start()
        elif isinstance(event, Answered) and (place := place_of_answer(offer, event.label)):
            is_private = isinstance(offer, RegionOffer) and offer.typing and offer.typing.is_private
            self._heard = None if is_private else (place, bool(offer and offer.beacons))
            self._soon.start()
        elif isinstance(event, Click | Press | Release | Scroll):
            self._forget_picture()
            self._glance.start()
        self._confirm(event, offer)
        if self.situation.take(event):
            self._soon.start()
            if not is_zoom(self.situation.offer):
                self._forget_picture()

    def set_settings(self, settings: Settings) -> None:
        self.situation.dwells = settings.click_by == "dwell"
        self.beacons.set_settings(settings)

    def clear_for_action(self) -> None:
        """A Zoom has found its place: get out of the way before the pointer arrives."""
        self._forget_picture()
        self._glance.start()
        self._hide()

    def draw(self) -> None:
        offer = self.situation.offer
        if is_zoom(offer) and not self._is_ready_to_zoom():
            return
        with_symbols = is_zoom(offer) and (
            needs_symbols(offer) or self.surface.capture_problem() is not None
        )
        busy = [*self._draw_sheets(offer, with_symbols), *self.turns.show(self.situation.standing)]
        self.beacons.show(self._beacons_of(offer, with_symbols) if offer else {})
        self._draw_compass(offer)
        self._draw_bar(offer, busy)
        if not is_zoom(offer):
            self.placard.keep_off(busy)
        if self._heard is not None:
            (place, is_beacon), self._heard = self._heard, None
            panel = self.surface.panel_at(*place.centre)
            self.acknowledgement.show(panel.snapped(place), panel.density, is_beacon)
        self._stack_new_panes()

    def close(self) -> None:
        for timer in (self._soon, self._glance, self._uncovering, self._raising):
            timer.stop()
        self._hide()
        self.beacons.close()
        self.sheets.close()
        for pane in self._small_panes():
            pane.deleteLater()
        # Left to the garbage collector, their timers could be destroyed on the wrong thread.
        for owner in (self.beacons, self):
            owner.deleteLater()

    def _show_words(self, text: str) -> None:
        if self._raising.isActive():  # or else it has been closed
            self.placard.put_up(text)
            self.draw()

    def _timer(self, interval_ms: int, then: Callable[[], None]) -> QTimer:
        timer = QTimer(self, singleShot=True, interval=interval_ms)
        timer.timeout.connect(then)
        return timer

    def _hide(self) -> None:
        self.beacons.hide()
        self.sheets.hide()
        for pane in self._small_panes():
            pane.hide()
        self._visible = []

    def _forget_picture(self) -> None:
        self._pictures, self._has_moved_in_zoom = None, False
        self._uncovering.stop()

    def _is_ready_to_zoom(self) -> bool:
        """If not, it draws again when it is."""
        if self._glance.isActive():
            self.beacons.hide()
            self.sheets.hide()
            return False
        if not self.surface.captures_overlay or self.surface.capture_problem():
            self._capture()
        elif self._pictures is None and not self._uncovering.isActive():
            self._hide()
            self._uncovering.start()
        return self._pictures is not None

    def _capture(self) -> None:
        was_able = self.surface.capture_problem() is None
        panels = self.surface.panels() if was_able else []
        taken = {panel.view.desktop: self.surface.capture(panel) for panel in panels}
        self._pictures = {screen: each for screen, each in taken.items() if each is not None}
        if was_able and self.surface.capture_problem():
            self.capture_failed.emit()

    def _capture_and_draw(self) -> None:
        self._capture()
        self.draw()

    def _draw_sheets(self, offer: Offer | None, with_symbols: bool) -> list[QRect]:
        if is_zoom(offer):
            return self.sheets.show_zoom(offer, self._pictures or {}, with_symbols)
        if isinstance(offer, RegionOffer) and offer.choices and not (is_bare(offer) or offer.asked):
            return self.sheets.show_cards(offer)
        self.sheets.hide()
        return []

    def _beacons_of(self, offer: Offer, with_symbols: bool) -> dict[Beacon, Rect]:
        def beacon(label: str) -> Beacon:
            if isinstance(offer, DirectionOffer):
                way = offer.directions.get(label)
                return Beacon(label, arrow=way, clicks=label == offer.select)
            if offer.asked:
                return Beacon(label)
            if offer.typing:
                return Beacon(label, shared_symbols(offer).get(label))
            is_matched = with_symbols or (offer.kind != "zoom" and _is_split(offer, label))
            return Beacon(label, self.situation.index_of(label) if is_matched else None)

        return {beacon(label): rect for label, rect in offer.beacons.items()}

    def _draw_compass(self, offer: Offer | None) -> None:
        ways, is_armed = {}, None
        if isinstance(offer, DirectionOffer):
            named = {k: way for k, way in offer.directions.items() if k not in offer.beacons}
            ways = {self.situation.index_of(label): way for label, way in named.items()}
            is_armed = offer.armed if self.situation.dwells or not offer.armed else None
        with_pointer = self._draws_pointer
        if is_zoom(offer) and offer.magnifier and self._pictures:
            # A gesture clicks where the pointer is, so the picture must show where that is.
            with_pointer = self._has_moved_in_zoom and offer.magnifier.source.holds(*self._pointer)
        if ways or is_armed is not None or with_pointer:
            density = self.surface.panel_at(*self._pointer).density
            self.compass.show(
                self._pointer_as_drawn(),
                ways,
                density,
                with_pointer=with_pointer,
                is_armed=is_armed,
            )
        else:
            self.compass.pane.hide()

    def _pointer_as_drawn(self) -> QPointF:
        offer, (x, y) = self.situation.offer, self._pointer
        if is_zoom(offer) and offer.magnifier and self._pictures:
            x, y = offer.magnifier.carry(Rect(int(x), int(y), 1, 1)).centre
        return self.surface.panel_at(x, y).point(x, y)

    def _draw_bar(self, offer: Offer | None, busy: list[QRect]) -> None:
        notes = []
        if is_zoom(offer) and offer.magnifier and (problem := self.surface.capture_problem()):
            notes.append(problem)
        if self.beacons.is_over_limit:
            notes.append(tr("The beacons stay still, as too much of this screen would flicker."))
        if (status := self.situation.status(notes)) is None:
            self.bar.pane.hide()
            return
        panel, beside, avoid = self.surface.panels()[0], None, [*self.beacons.places, *busy]
        if isinstance(offer, RegionOffer):
            homes = [*(choice.rect for choice in offer.choices), *offer.beacons.values()]
            home = offer.focus or next(iter(homes), None)
            panel = self.surface.panel_at(*home.centre) if home else panel
            if offer.kind != "zoom":
                beside = next(iter(busy or avoid), None)
            elif focus := offer.focus:
                magnifier = offer.magnifier if self._pictures else None
                avoid.append(panel.snapped(magnifier.carry(focus) if magnifier else focus))
        self.bar.show(status, panel, avoid, beside)

    def _confirm(self, event: Event, offer: Offer | None) -> None:
        shown = offer if isinstance(offer, RegionOffer) else None
        is_reading = shown is not None and shown.kind == "reading"
        if isinstance(event, Scroll) and is_reading:
            return  # The page that moves says it all, and is being read.
        if isinstance(event, Click | Press | Release | Scroll):
            place, word = (event.x + 0.0, event.y + 0.0), deed_name(event)
        elif isinstance(event, Chosen) and shown and not (is_reading or shown.asked):
            cards = [choice for choice in shown.choices if choice.name == event.name]
            if not cards:
                return
            place, word = cards[0].rect.centre, cards[0].text or entry_name(event.name)
        else:
            return
        panel = self.surface.panel_at(*place)
        self.confirmation.show(panel.point(*place), word, panel)
        self._raise()

    def _keep_on_top(self) -> None:
        if self.surface.has_restacked():
            self._raise()

    def _stack_new_panes(self) -> None:
        """Only when one has appeared: restacking at other times would jolt the beacons."""
        before, self._visible = self._visible, self._visible_panes()
        if set(self._visible) - set(before):
            self._raise()

    def _small_panes(self) -> list[Pane]:
        parts = (self.placard, self.compass, self.bar, self.acknowledgement, self.confirmation)
        return [part.pane for part in (self.turns, *parts)]

    def _visible_panes(self) -> list[Pane]:
        """From the bottom up. The beacons come above them all."""
        return [pane for pane in (*self.sheets.panes, *self._small_panes()) if pane.isVisible()]

    def _raise(self) -> None:
        for pane in self._visible_panes():
            pane.raise_()
        self.beacons.raise_()
        self.surface.has_restacked()  # That was us.


def _is_split(offer: RegionOffer, label: str) -> bool:
    return bool(offer.choices and cards_cut_off(offer, label))
