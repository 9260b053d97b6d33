"""While awake: runs the dock, Zoom or Steer, the palette and the keyboard, and acts."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.beacons import Beacons
from neuromouse.control.board import Board
from neuromouse.control.desktop import Desktop
from neuromouse.control.dock import POINT, SCROLLS, UNFOLD, Dock, as_reading
from neuromouse.control.field import Field, Found
from neuromouse.control.geometry import nearest_on, screen_near
from neuromouse.control.keyboard import Keyboard
from neuromouse.control.mouse import Mouse, Point
from neuromouse.control.palette import (
    ACTIONS,
    call_page,
    corner_page,
    palette,
    phrase_page,
    shortcut_page,
)
from neuromouse.control.pan import WHEEL, Pan
from neuromouse.control.panel import Panel
from neuromouse.control.places import Places
from neuromouse.control.shortcuts import OPEN_KEYBOARD, REPEATED, shortcuts
from neuromouse.control.steer import Steer, Trigger
from neuromouse.control.talk.call import CALL, Call
from neuromouse.control.user import User
from neuromouse.control.watching import CORNERS, Watching
from neuromouse.control.zoom import Ending, Zoom
from neuromouse.decoding.adaptation import Span
from neuromouse.decoding.commands import Evidence
from neuromouse.events import (
    Answered,
    Chosen,
    Event,
    Key,
    Offer,
    RegionOffer,
    Said,
    Scroll,
    ZoomFinished,
)
from neuromouse.settings import Settings

View = Literal["reading", "zoom", "steer", "palette", "keyboard"]

_MENU_EDGE_PX = 2
_STEERING_ENDS_S = 10.0  # without a deliberate movement
_UNMEANT, _UNMEANT_PRESS = 0.15, 0.002  # the chance that an opened Zoom or panel is not wanted
_PAUSING = 0.03  # the same, just after a sure choice
_PANEL_CLOSES_S, _TYPING_ENDS_S = 15.0, 90.0  # unanswered: before a key is typed, and after
_POOR_CLARITY = 0.25  # 3 of 12 real calibrations had such a beacon
_PAGES = ("keyboard", "phrases", "shortcuts", "watch")
_FILM_RESUMES_S, _LONGEST_FILM_S = 15.0, 4 * 3600.0


class Controller:
    """Palette entries that reach beyond pointing are left to the engine, as `Chosen` events."""

    def __init__(
        self,
        user: User,
        settings: Settings,
        desktop: Desktop,
        mouse: Mouse,
        keyboard: Keyboard,
        *,
        trigger: Trigger | None,
        learns: bool,
    ) -> None:
        self._user, self._settings, self._desktop, self._mouse = user, settings, desktop, mouse
        self._trigger, self._learns = trigger, learns
        self._keyboard, self._shortcuts = keyboard, shortcuts(settings.shortcuts)
        self._page = ""
        self._corner: str | None = None
        """Of the one beacon, while a film is being watched."""
        self._unanswered_s = self._closes_s = self.idle_s = 0.0
        self.spans: list[Span] = []
        """Whose labels the Zooms have revealed; for the engine to take away."""
        self._view: View
        self._task: Dock | Pan | Zoom | Steer | Watching
        self._rest()

    @property
    def expected(self) -> Floats:
        """How likely each answer is, if the offer is being answered."""
        if not isinstance(self._task, Steer):
            return self._task.expected
        answers = self._user.command_set.rest + 1
        is_steering = self.idle_s < _STEERING_ENDS_S
        return np.full(answers, 1 / answers) if is_steering else np.asarray(np.eye(answers)[-1])

    @property
    def is_occupied(self) -> bool:
        """Whether the user is plainly answering a Zoom or a panel, which must not be disturbed."""
        is_panel = self._view in ("palette", "keyboard")
        return is_panel or (self._view == "zoom" and getattr(self._task, "is_attended", False))

    def offer(self, t: float) -> Offer:
        offer = self._task.offer(t)
        if isinstance(offer, RegionOffer) and self._view != "steer":
            is_reading = self._view == "reading"
            offer = as_reading(offer, self._desktop.bounds) if is_reading else offer
            offer = self._dressed(replace(offer, kind=self._view))
        mouse = self._mouse
        return replace(offer, action=mouse.action, locked=mouse.locked, modifiers=mouse.modifiers)

    def update(self, evidence: Evidence, call: Call | None = None) -> tuple[list[Event], bool]:
        """What happened, and whether the offer may have changed. A `call` stands beside it."""
        t, task = evidence.t, self._task
        events = self._mouse.tick(t)
        self.idle_s = 0.0 if evidence.trigger else self.idle_s + evidence.elapsed_s
        self._unanswered_s += evidence.elapsed_s
        if isinstance(task, Watching) or self._is_back_at_film:
            return events + self._watch(evidence), True
        if isinstance(task, Steer):
            return events + self._steer(task, evidence, call), True
        if self._trigger and evidence.trigger and self._view in ("reading", "zoom"):
            return events + self._act(t, self._mouse.pointer), True
        if isinstance(task, Pan):
            return events + self._pan(task, evidence), True
        if isinstance(task, Dock):
            return events + self._read(task, evidence), True
        ending = task.update(evidence)
        if ending is Ending.ABANDONED:
            events += self._abandon(t)
        elif ending is Ending.ANSWERED:
            events += self._answered(task, t)
        return events, ending is not None

    def carry_on(self) -> None:
        """After a pause. A Zoom keeps the answers that it has."""
        self.idle_s = self._unanswered_s = 0.0
        if isinstance(self._task, Zoom) and self._view != "reading":
            self._task.ask_again()
        else:
            self._rest()

    def refresh_keys(self) -> None:
        if self._view == "keyboard":
            self._show_page(is_proven=False)

    def take_hints(self) -> None:
        if isinstance(self._task, Zoom) and isinstance(self._task.field, Places):
            self._task.reweigh(self._task.field.take_hints)

    def follow_pointer(self) -> None:
        if isinstance(self._task, Steer):
            self._task.start_from(self._mouse.pointer)

    @property
    def _steers(self) -> bool:
        return self._settings.mode == "steer" and not self._user.command_set.is_switch

    @property
    def _rest_looks_like_a_beacon(self) -> bool:
        command_set = self._user.command_set
        return command_set.by_gaze and bool(command_set.clarity.min() < _POOR_CLARITY)

    @property
    def _is_back_at_film(self) -> bool:
        is_unused = self.idle_s > _FILM_RESUMES_S + 2 * self._user.answer_s
        return self._corner is not None and is_unused and isinstance(self._task, Dock | Steer)

    @property
    def _phrases(self) -> dict[str, str]:
        return dict(self._keyboard.predictor.phrases)

    def _dressed(self, offer: RegionOffer) -> RegionOffer:
        if self._view != "palette":
            return self._keyboard.dress(offer) if self._view == "keyboard" else offer
        texts = self._phrases | {name: each.title for name, each in self._shortcuts.items()}
        choices = (replace(choice, text=texts.get(choice.name, "")) for choice in offer.choices)
        return replace(offer, choices=tuple(choices))

    def _beacons(self, at: tuple[float, float]) -> Beacons:
        screen = screen_near(self._desktop.screens, *at)
        return self._desktop.beacons(screen, self._settings, self._user.command_set.rest)

    def _rest(self, unused_s: float = 0.0) -> None:
        """Where every action ends."""
        user, settings, mouse = self._user, self._settings, self._mouse
        if self._steers:
            steer = Steer(user.command_set, settings, self._desktop, mouse.pointer, self._trigger)
            self._view, self._task = "steer", steer
        else:
            beacons, whole = self._beacons(mouse.pointer), self._desktop.bounds
            dock = Dock(
                user,
                settings.caution,
                settings.dock_edge,
                beacons,
                whole,
                mouse.repeatable,
                unused_s,
            )
            self._view, self._task = "reading", dock

    def _point(self) -> None:
        if self._steers:
            self._rest()
        else:
            self._zoom("zoom", Places(self._desktop, self._settings, self._user.command_set))

    def _open(self, page: str, closes_s: float = _PANEL_CLOSES_S, is_proven: bool = False) -> None:
        self._page, self._closes_s, self._unanswered_s = page, closes_s, 0.0
        self._show_page(is_proven)

    def _show_page(self, is_proven: bool) -> None:
        beacons, by_gaze = self._beacons(self._mouse.pointer), self._user.command_set.by_gaze
        panel: Panel
        if self._page == "keyboard":
            panel = self._keyboard.board(beacons, self._user.command_set, is_proven)
        elif self._page == "phrases":
            panel = phrase_page(list(self._phrases), beacons, by_gaze, is_proven)
        elif self._page == "shortcuts":
            panel = shortcut_page(list(self._shortcuts), beacons, by_gaze, is_proven)
        elif self._page == CALL:
            panel = call_page(beacons)
        elif self._page == "watch":
            panel = corner_page(beacons, by_gaze, is_proven)
        else:
            flickers = by_gaze or bool(self._trigger and self._trigger.flickers)
            panel = palette(beacons, by_gaze, flickers, bool(self._mouse.repeatable))
        self._zoom("keyboard" if self._page == "keyboard" else "palette", panel, is_proven)

    def _zoom(self, view: View, field: Field, is_proven: bool = False) -> None:
        unmeant = _PAUSING if is_proven else _UNMEANT
        unmeant = _UNMEANT_PRESS if self._user.command_set.is_switch else unmeant
        steady_s = field.steady_s if isinstance(field, Board) else 0.0
        zoom = Zoom(field, self._user, self._settings.caution, self._learns, unmeant, steady_s)
        self._view, self._task = view, zoom

    def _abandon(self, t: float) -> list[Event]:
        """After a silence nothing is taken for granted, and in the end a page closes."""
        if self._view in ("palette", "keyboard") and self._unanswered_s < self._closes_s:
            self._show_page(is_proven=False)
            return []
        self._mouse.modifiers = () if self._view == "keyboard" else self._mouse.modifiers
        self._rest(unused_s=self.idle_s)  # stray answers must not keep the dock from shrinking
        return self._keyboard.close(t)

    def _watch_film(self) -> None:
        beacons, whole = self._beacons(self._mouse.pointer), self._desktop.bounds
        watching = Watching(self._user, self._settings.caution, beacons, self._corner or "", whole)
        self._view, self._task, self._unanswered_s = "reading", watching, 0.0

    def _watch(self, evidence: Evidence) -> list[Event]:
        """Falling asleep would put the prompt to wake over the film."""
        self.idle_s *= self._unanswered_s > _LONGEST_FILM_S
        if not isinstance(self._task, Watching):
            self._watch_film()
        elif self._task.update(evidence):
            self._rest()
        return []

    def _read(self, dock: Dock, evidence: Evidence) -> list[Event]:
        chosen = dock.update(evidence)
        if chosen is None:
            return []
        answered = Answered(evidence.t, self._user.command_set.commands[dock.answer])
        if isinstance(chosen, Panel):
            self._zoom("reading", chosen)
            return [answered]
        return [answered, *self._choose(evidence.t, chosen)]

    def _pan(self, pan: Pan, evidence: Evidence) -> list[Event]:
        way = pan.update(evidence)
        if way in WHEEL:
            self.idle_s, self._desktop.hints = 0.0, None
            return [Scroll(evidence.t, *self._mouse.pointer, *WHEEL[way])]
        if way:
            self._rest()
        return []

    def _steer(self, steer: Steer, evidence: Evidence, call: Call | None) -> list[Event]:
        t, mouse = evidence.t, self._mouse
        clicked = steer.update(evidence, call)
        self.idle_s *= not steer.is_deliberate
        pointer = nearest_on(self._desktop.screens, *steer.position)
        events = mouse.move(t, pointer)
        if not clicked:
            return events
        if pointer[1] - screen_near(self._desktop.screens, *pointer).y < _MENU_EDGE_PX:
            return events + self._choose(t, "cancel" if mouse.is_dragging else "menu")
        if mouse.repeatable and mouse.action == "left":
            return events + mouse.repeat(t)
        self._corner = None
        return events + mouse.act(t, pointer) + self._keyboard.leave(t)

    def _answered(self, zoom: Zoom, t: float) -> list[Event]:
        events: list[Event] = [Answered(t, zoom.answer)] if zoom.answer else []
        self.spans += zoom.take_spans()
        if zoom.is_attended:  # so slow answers put sleep off for as long as they keep coming
            self.idle_s = 0.0
        if zoom.found:
            return events + self._finish(zoom, zoom.found, t)
        if self._trigger and (focus := zoom.offer(t).focus):
            # A gesture can click early, so the pointer shows where that would be.
            events += self._mouse.move(t, nearest_on(self._desktop.screens, *focus.centre))
        return events

    def _finish(self, zoom: Zoom, found: Found, t: float) -> list[Event]:
        if found.name is None:
            cost = ZoomFinished(
                t, zoom.duration_s, zoom.answers, zoom.field.bits, zoom.agreement(found)
            )
            return [cost, *self._act(t, found.point)]
        name = found.name
        if self._view == "keyboard" and isinstance(zoom.field, Board):
            return self._type(t, name, zoom.field.chances)
        if name == CALL and self._page != CALL and self._rest_looks_like_a_beacon:
            self._open(CALL)  # such rest can wander through the Menu, so a call is asked twice
            return []
        if name in self._phrases:
            self._rest()
            return [Said(t, self._phrases[name], name)]
        return self._use_shortcut(t, name) if name in self._shortcuts else self._choose(t, name)

    def _act(self, t: float, point: Point) -> list[Event]:
        if self._learns and self._settings.learn:
            self._desktop.clicks.append(point)
        self._desktop.hints = None  # they were of the screen before this click
        events = self._mouse.act(t, point) + self._keyboard.leave(t)
        self._corner = None
        self._point() if self._mouse.is_dragging else self._rest()
        return events

    def _choose(self, t: float, name: str) -> list[Event]:
        mouse, from_dock = self._mouse, self._view == "reading"
        if name in (POINT, UNFOLD):
            self._point() if name == POINT else self._rest()
            return []
        events: list[Event] = [Chosen(t, name)]
        if mouse.is_dragging and not (from_dock and name in SCROLLS):
            events += mouse.let_go(t)
        if name == "again" or (from_dock and name in SCROLLS):
            mouse.repeatable = mouse.repeatable if name == "again" else name
            events += mouse.repeat(t)
            self.idle_s, self._desktop.hints = 0.0, None
            self._rest()
        elif name in ACTIONS:
            mouse.action = name
            self._point()
        elif name in ("menu", "lock"):
            mouse.locked ^= name == "lock"
            self._open("menu")
        elif name == "pan":
            beacons = self._beacons(mouse.pointer)
            self._view, self._task = (
                "reading",
                Pan(self._user, self._settings, beacons, self._desktop.bounds),
            )
        elif name in _PAGES:
            self._keyboard.open()
            # Reading a page can choose from it, and one stray answer at the dock can open it.
            self._open(name, is_proven=name != "keyboard" and not from_dock)
        elif name in CORNERS:
            self._corner = name
            self._watch_film()
        else:
            self._corner = None if name == "stop_watching" else self._corner
            mouse.modifiers = mouse.modifiers if self._view == "keyboard" else ()
            if name == "cancel" or not mouse.locked:
                mouse.action, mouse.locked = "left", False
            mouse.repeatable = None if self._steers else mouse.repeatable
            self._rest()
        return events

    def _type(self, t: float, key: str, chances: dict[str, float]) -> list[Event]:
        if key in ("close", "phrases"):
            return self._choose(t, key) + self._keyboard.close(t)
        events = self._keyboard.press(t, key, chances)
        self._corner = self._desktop.hints = None
        self._open("keyboard", _TYPING_ENDS_S, is_proven=True)
        return events

    def _use_shortcut(self, t: float, name: str) -> list[Event]:
        key, modifiers, _ = self._shortcuts[name]
        events = [Chosen(t, name), Key(t, key, modifiers), *self._keyboard.leave(t)]
        self._desktop.hints = None
        if name in OPEN_KEYBOARD:
            self._keyboard.open(for_address=True)
            self._open("keyboard")
        elif name in REPEATED:
            self._open("shortcuts", is_proven=True)
        else:
            self._rest()
        return events
