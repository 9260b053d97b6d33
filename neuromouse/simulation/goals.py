"""What a simulated user still wants to do, and which events tick it off."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable
from itertools import takewhile

from neuromouse import events
from neuromouse.control.dock import POINT, SCROLLS
from neuromouse.control.keyboard import WORD
from neuromouse.events import DirectionOffer, Offer, Rect, RegionOffer
from neuromouse.simulation.answers import CANCEL, WAKE, Goal, is_key


class Goals:
    def __init__(self) -> None:
        self._left: deque[Goal] = deque()
        self._typed: list[Goal] = []
        self._offer: Offer | None = None
        self._pointer: tuple[int, int] | None = None
        self._has_found_place = False
        self.state: str | None = None
        self.acted_at_s: float | None = None
        """When a chosen entry last acted by itself, with no place."""

    @property
    def first(self) -> Goal | None:
        return self._suggestion() or (self._left[0] if self._left else None)

    @property
    def is_for_a_place(self) -> bool:
        """A scroll that a place follows is to happen there. The dock's would happen at once."""
        return self.first in SCROLLS and len(self._left) > 1 and isinstance(self._left[1], Rect)

    def replace(self, goals: Iterable[Goal]) -> None:
        self._left, self._typed = deque(goals), []
        self._drop_those_met()

    def see(self, event: events.Event) -> None:
        match event:
            case RegionOffer() | DirectionOffer():
                self._offer = event
            case events.State():
                self.state = event.state
            case events.Move():
                self._see_move((event.x, event.y))
            case events.Click() | events.Press() | events.Release() | events.Scroll():
                if isinstance(self.first, Rect) and event.t != self.acted_at_s:
                    self._left.popleft()
            case events.Chosen(name=name) if name == self.first:
                self._see_chosen(event)
            case events.Key() if self._left and self._kind != "palette":
                self._see_key(event.key)
            case events.Said(name=name) | events.Alarm(reason=name) if name == self.first:
                self._left.popleft()
            case events.Answer() if self.first in ("yes", "no"):
                self._left.popleft()
        self._has_found_place = isinstance(event, events.ZoomFinished)
        self._drop_those_met()

    @property
    def _kind(self) -> str | None:
        if self._offer is None:
            return None
        return self._offer.kind if isinstance(self._offer, RegionOffer) else "steer"

    def _suggestion(self) -> str | None:
        """The one that would type just the keys that come next."""
        offer = self._offer
        if not isinstance(offer, RegionOffer) or offer.typing is None:
            return None
        coming = [str(goal) for goal in takewhile(is_key, self._left)]
        begun = re.split(r"[^\w']", offer.typing.text)[-1]
        word = begun + "".join(coming[: coming.index("space")]) if "space" in coming else None
        return next((c.name for c in offer.choices if c.text == word and WORD in c.name), None)

    def _see_key(self, key: str) -> None:
        if key == self._left[0]:
            self._left.popleft()
            self._typed += [key] * (key != "backspace")
        elif key == "space" and not is_key(self._left[0]):
            pass  # it came by itself, after the last sign, and does no harm
        elif key != "backspace":
            self._left.appendleft("backspace")
        elif self._typed:
            self._left.appendleft(self._typed.pop())

    def _see_chosen(self, event: events.Chosen) -> None:
        is_at_dock = self._kind == "reading"
        if event.name == "again" or (is_at_dock and event.name in SCROLLS):
            self.acted_at_s = event.t
        if not (is_at_dock and self.is_for_a_place):
            self._left.popleft()

    def _see_move(self, to: tuple[int, int]) -> None:
        """A hover shows only as the move that ends a Zoom, or as a move to where the pointer is."""
        is_hover = self._offer is not None and self._offer.action == "hover"
        is_final = self._has_found_place or to == self._pointer
        if is_hover and is_final and isinstance(self.first, Rect):
            self._left.popleft()
        self._pointer = to

    def _drop_those_met(self) -> None:
        while self._is_met():
            self._left.popleft()

    def _is_met(self) -> bool:
        goal, offer = self.first, self._offer
        if goal == POINT:
            return self.state != "paused" and self._kind in ("zoom", "steer")
        if offer and goal in offer.modifiers:
            return True
        if goal == CANCEL and offer and self._kind in ("reading", "steer"):
            return offer.action == "left" and not offer.locked
        return (goal, self.state) in ((WAKE, "awake"), ("sleep", "asleep"))
