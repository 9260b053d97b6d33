"""The one owner of the mouse buttons and the modifier keys: every press gets its release."""

from __future__ import annotations

import logging
import threading
from typing import Self

from neuromouse.desktop.pointer import Pointer
from neuromouse.errors import DesktopError
from neuromouse.events import Click, Event, Key, MouseButton, Move, Press, Release, Scroll

log = logging.getLogger(__name__)


class Buttons:
    """Carries out the engine's events on a pointer, and knows what it holds down."""

    def __init__(self, pointer: Pointer) -> None:
        self._pointer = pointer
        self._held: set[MouseButton] = set()
        self._modifiers: list[str] = []
        self._lock = threading.RLock()

    @property
    def held(self) -> frozenset[MouseButton]:
        with self._lock:
            return frozenset(self._held)

    def perform(self, event: Event) -> None:
        """Events that ask nothing of the desktop are ignored."""
        if not isinstance(event, Move | Click | Press | Release | Scroll | Key):
            return
        with self._lock:
            if isinstance(event, Move | Click | Press | Scroll):
                self._pointer.move_to(event.x, event.y)
            # Those of a drag stay down until its release. Any others last for this event alone.
            lasting = list(self._modifiers) if self._held else []
            try:
                self._hold([*lasting, *getattr(event, "modifiers", ())])
                self._act(event)
                lasting = list(self._modifiers) if isinstance(event, Press) else lasting
            finally:
                self._hold(lasting if self._held else [])

    def release_all(self) -> None:
        """Never raises. Whatever would not come up stays noted, for the next call."""
        with self._lock:
            for button in sorted(self._held):
                try:
                    self._release(button)
                except DesktopError as error:
                    log.warning("Could not release the %s button: %s", button, error)
            for name in self._modifiers[::-1]:
                try:
                    self._lift(name)
                except DesktopError as error:
                    log.warning("Could not release a modifier key: %s", error)

    def _hold(self, wanted: list[str]) -> None:
        for name in [name for name in self._modifiers if name not in wanted][::-1]:
            self._lift(name)
        for name in wanted:
            if name not in self._modifiers:
                self._modifiers.append(name)
                self._pointer.set_modifier(name, True)

    def _lift(self, modifier: str) -> None:
        self._pointer.set_modifier(modifier, False)
        self._modifiers.remove(modifier)

    def _act(self, event: Event) -> None:
        match event:
            case Click(button=button, count=count):
                self._release(button)
                self._pointer.click(button, count)
            case Press(button=button) if button not in self._held:
                # Noted first: a press that fails half way must still be released.
                self._held.add(button)
                self._pointer.press(button)
            case Release(button=button):
                # Without a move, which would snatch the pointer from a hand that took over.
                self._release(button)
            case Scroll(dx=dx, dy=dy):
                self._pointer.scroll(dx, dy)
            case Key(key=key, is_sent=True):
                self._pointer.type_key(key)

    def _release(self, button: MouseButton) -> None:
        if button in self._held:
            self._pointer.release(button)
            self._held.remove(button)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release_all()
