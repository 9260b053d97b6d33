"""The one owner of the engine's pointer and buttons: every press gets its release."""

from __future__ import annotations

from neuromouse.events import Click, Event, MouseButton, Move, Press, Release, Scroll

Point = tuple[int, int]

_NOTCHES = {"scroll_up": 5, "scroll_down": -5}
_CLICKS: dict[str, tuple[MouseButton, int]] = {
    "left": ("left", 1),
    "double": ("left", 2),
    "right": ("right", 1),
    "middle": ("middle", 1),
}
_DROP_DELAY_S = 0.25  # programs must see the pointer arrive before they accept a drop


class Mouse:
    def __init__(self, pointer: Point) -> None:
        self.pointer = pointer
        self.action = "left"
        """What the next place that is chosen gets. It is `drop` in mid-drag."""
        self.locked = False
        self.repeatable: str | None = None
        """The last action, while it can be done again where the pointer is."""
        self.modifiers: tuple[str, ...] = ()
        """Sticky: the next key, click, drag or scroll takes them."""
        self._drag_from: Point | None = None
        self._drop_at_s: float | None = None

    @property
    def is_dragging(self) -> bool:
        return self.action == "drop"

    def take_modifiers(self) -> tuple[str, ...]:
        taken, self.modifiers = self.modifiers, ()
        return taken

    def move(self, t: float, to: Point) -> list[Event]:
        if to == self.pointer:
            return []
        self.pointer, self.repeatable = to, None
        return [Move(t, *to)]

    def act(self, t: float, at: Point) -> list[Event]:
        events = self.tick(t, hurry=True)
        if self.is_dragging:
            self._drop_at_s = t + _DROP_DELAY_S
            self.action = "drag" if self.locked else "left"
            return events + self.move(t, at)
        events += [Move(t, *at)]  # even if it should be there: a hand may have nudged it
        self.pointer = at
        if self.action == "drag":
            self._drag_from, self.action, self.repeatable = at, "drop", None
            return [*events, Press(t, *at, modifiers=self.take_modifiers())]
        self.repeatable = None if self.action == "hover" else self.action
        if not self.locked:
            self.action = "left"
        return events + self.repeat(t)

    def repeat(self, t: float) -> list[Event]:
        (x, y), action = self.pointer, self.repeatable or ""
        if action in _NOTCHES:
            return [Scroll(t, x, y, 0, _NOTCHES[action], self.take_modifiers())]
        if action in _CLICKS:
            return [Click(t, x, y, *_CLICKS[action], self.take_modifiers())]
        return []

    def tick(self, t: float, hurry: bool = False) -> list[Event]:
        """The release of a drop, once it is due."""
        if self._drop_at_s is None or (t < self._drop_at_s and not hurry):
            return []
        self._drop_at_s = self._drag_from = None
        return [Release(t, *self.pointer)]

    def let_go(self, t: float, in_place: bool = False) -> list[Event]:
        """End any drag where it began, so that nothing is dropped in a place nobody chose."""
        events = self.tick(t, hurry=True)
        self.repeatable, self.modifiers = None, ()
        if self._drag_from is not None:
            if not in_place:
                events += self.move(t, self._drag_from)
            events.append(Release(t, *self.pointer))
            self._drag_from, self.action = None, "drag" if self.locked else "left"
        return events
