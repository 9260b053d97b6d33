"""The waking hours: runs Zoom or Steer, the palette and the keyboard, and does what is chosen."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

import numpy as np

from neuromouse.control.attention import Attention
from neuromouse.control.field import Found
from neuromouse.control.geometry import nearest_on, screen_near
from neuromouse.control.hints import CELL_PX, Desktop
from neuromouse.control.mouse import Mouse, Point
from neuromouse.control.palette import ACTIONS, keyboard, palette
from neuromouse.control.reaction import Reaction
from neuromouse.control.steer import Steer
from neuromouse.control.zoom import Answerer, Span, Tab, Zoom
from neuromouse.decoding.commands import CommandSet, Evidence
from neuromouse.events import Chosen, Event, Key, Offer, RegionOffer, ZoomFinished
from neuromouse.settings import Settings

View = Literal["zoom", "close_up", "steer", "palette", "keyboard"]

_MENU = Tab(0.025, renewal=0.0005)
_CANCEL_ZOOM = Tab(0.0, renewal=0.0015)
_CANCEL_ACTION = Tab(0.05, renewal=0.003)
_SCROLL_ON = Tab(0.6, certainty=0.9, harmless=True)
_MENU_EDGE_PX = 2


class Controller:
    """Palette entries that reach beyond pointing are left to the engine, as `Chosen` events."""

    def __init__(
        self,
        command_set: CommandSet,
        settings: Settings,
        desktop: Desktop,
        mouse: Mouse,
        *,
        reaction: Reaction,
        trigger: str | None,
        learns: bool,
        flickers: bool,
    ) -> None:
        self._settings, self._desktop, self._mouse = settings, desktop, mouse
        self._trigger, self._flickers = trigger, flickers
        at_rest = np.eye(len(command_set.commands) + 1)[-1]
        attention = Attention(command_set, settings.caution)
        self._user = Answerer(command_set, attention, reaction, settings.caution, learns, at_rest)
        self._shifted = False
        self.idle_s = 0.0
        self.lessons: list[Span] = []
        """Of Zooms that have finished; for the engine to take away."""
        self._view: View
        self._task: Zoom | Steer
        self._point()

    def offer(self, t: float) -> Offer:
        offer = replace(self._task.offer(t), action=self._mouse.action, locked=self._mouse.locked)
        if isinstance(offer, RegionOffer) and self._view in ("palette", "keyboard"):
            return replace(offer, kind="palette" if self._view == "palette" else "keyboard")
        return offer

    def update(self, evidence: Evidence) -> tuple[list[Event], bool]:
        """What happened, and whether the offer may have changed."""
        self._user.attention.update(evidence)
        task, events = self._task, self._mouse.tick(evidence.t)
        active = self._user.attention.is_sure or evidence.trigger
        if isinstance(task, Steer):
            self.idle_s = 0.0 if active or task.is_deliberate else self.idle_s + evidence.elapsed_s
            return events + self._steer(task, evidence), True
        self.idle_s = 0.0 if active else self.idle_s + evidence.elapsed_s
        if task.found:  # laying out the next Zoom was put off, so as not to hold up the click
            self._point()
            return events, True
        if self._view in ("zoom", "close_up") and self._trigger and evidence.trigger:
            events += self._act(evidence.t, self._mouse.pointer)
            self._point()
            return events, True
        answers = task.plain_answers
        if not task.update(evidence):
            return events, False
        # Slow answers put sleep off for as long as they keep coming.
        reprieve_s = (task.plain_answers - answers) * 3 * (1 + self._user.command_set.listening_s())
        self.idle_s = max(self.idle_s - reprieve_s, 0.0)
        if task.found:
            events += self._finish(task, task.found, evidence.t)
            return events, self._task is not task
        if self._trigger and (focus := task.field.focus(task.p)):
            # A gesture can click early, so the pointer shows where that would be.
            events += self._mouse.move(evidence.t, nearest_on(self._desktop.screens, *focus.centre))
        return events, True

    def carry_on(self) -> None:
        """After a pause. A Zoom keeps the answers that it has."""
        self.idle_s = 0.0
        if isinstance(self._task, Zoom) and self._task.answers and not self._task.found:
            self._task.ask_again()
        elif self._view not in ("palette", "keyboard"):
            self._point()

    def take_hints(self) -> None:
        if self._view == "zoom" and isinstance(self._task, Zoom):
            self._task.reweigh(self._desktop.field(self._settings.spot_px))

    def follow_pointer(self) -> None:
        if isinstance(self._task, Steer):
            self._task.start_from(self._mouse.pointer)

    def _point(self) -> None:
        settings, command_set = self._settings, self._user.command_set
        if settings.mode == "steer" and not command_set.is_switch:
            screens, pointer = self._desktop.screens, self._mouse.pointer
            self._view, self._task = (
                "steer",
                Steer(command_set, settings, screens, pointer, self._trigger),
            )
        else:
            self._view = "zoom"
            self._task = Zoom(self._desktop.field(settings.spot_px), self._tabs(), self._user)

    def _tabs(self) -> dict[str, Tab]:
        mouse = self._mouse
        tabs = {"menu": _MENU, "cancel": _CANCEL_ZOOM if mouse.action == "left" else _CANCEL_ACTION}
        if mouse.repeatable in ("scroll_up", "scroll_down"):
            return {"again": _SCROLL_ON} | tabs
        if mouse.repeatable:
            two_answers = 1.1 / max(len(self._user.command_set.commands), 2) ** 2
            return {"again": Tab(two_answers, certainty=0.85)} | tabs
        return tabs

    def _open(self, view: View) -> None:
        pointer = self._mouse.pointer
        screen = screen_near(self._desktop.screens, *pointer)
        if view == "palette":
            panel = palette(screen, self._flickers)
        else:
            panel = keyboard(screen, pointer[1], self._shifted)
        self._view, self._task = view, Zoom(panel, {}, self._user)

    def _steer(self, steer: Steer, evidence: Evidence) -> list[Event]:
        clicked = steer.update(evidence)
        pointer = nearest_on(self._desktop.screens, *steer.position)
        events = self._mouse.move(evidence.t, pointer)
        if not clicked:
            return events
        if pointer[1] - screen_near(self._desktop.screens, *pointer).y < _MENU_EDGE_PX:
            return events + self._choose(
                evidence.t, "cancel" if self._mouse.is_dragging else "menu"
            )
        if self._mouse.repeatable and self._mouse.action == "left":
            return events + self._mouse.repeat(evidence.t)
        return events + self._mouse.act(evidence.t, pointer)

    def _finish(self, zoom: Zoom, found: Found, t: float) -> list[Event]:
        self.lessons += zoom.lessons(found.item)
        if found.name is not None:
            return (
                self._type(t, found.name)
                if self._view == "keyboard"
                else self._choose(t, found.name)
            )
        if self._view == "zoom" and self._settings.spot_px < CELL_PX:
            field = self._desktop.close_up(found.point, self._settings.spot_px)
            self._view, self._task = "close_up", Zoom(field, {"cancel": _CANCEL_ACTION}, self._user)
            return []
        cost = ZoomFinished(t, zoom.duration_s, zoom.answers, zoom.bits, zoom.agreement(found.item))
        return [cost, *self._act(t, found.point)]

    def _act(self, t: float, point: Point) -> list[Event]:
        if self._user.learns:
            self._desktop.clicks.append(point)
        self._desktop.hints = None  # they were of the screen before this click
        return self._mouse.act(t, point)

    def _choose(self, t: float, name: str) -> list[Event]:
        mouse = self._mouse
        events: list[Event] = [Chosen(t, name)]
        if name == "again":
            events += mouse.repeat(t)
        else:
            events += mouse.let_go(t)
        if name in ACTIONS:
            mouse.action = name
        elif name == "cancel":
            mouse.action, mouse.locked = "left", False
        elif name == "lock":
            mouse.locked = not mouse.locked
        if name in ("menu", "lock"):
            self._open("palette")
        elif name == "keyboard":
            self._shifted = False
            self._open("keyboard")
        else:
            self._point()
        return events

    def _type(self, t: float, key: str) -> list[Event]:
        if key == "close":
            self._point()
            return [Chosen(t, key)]
        self._shifted = key == "shift" and not self._shifted
        self._open("keyboard")
        return [] if key == "shift" else [Key(t, key)]
