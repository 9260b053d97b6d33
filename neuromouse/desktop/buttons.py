"""The one owner of the mouse buttons: every press gets its release."""

from __future__ import annotations

import logging
import threading
from typing import Self

from neuromouse.desktop.pointer import Pointer
from neuromouse.errors import DesktopError
from neuromouse.events import Click, Event, Key, MouseButton, Move, Press, Release, Scroll

log = logging.getLogger(__name__)


class Buttons:
    """Carries out the engine's events on a pointer, and knows which buttons it holds."""

    def __init__(self, pointer: Pointer) -> None:
        self._pointer = pointer
        self._held: set[MouseButton] = set()
        self._lock = threading.RLock()

    @property
    def held(self) -> frozenset[MouseButton]:
        with self._lock:
            return frozenset(self._held)

    def perform(self, event: Event) -> None:
        """Events that ask nothing of the desktop are ignored."""
        with self._lock:
            if isinstance(event, Move | Click | Press | Scroll):
                self._pointer.move_to(event.x, event.y)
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
                case Key(key=key):
                    self._pointer.type_key(key)

    def release_all(self) -> None:
        """Never raises. A button that would not come up stays noted, for the next call."""
        with self._lock:
            for button in sorted(self._held):
                try:
                    self._release(button)
                except DesktopError as error:
                    log.warning("Could not release the %s button: %s", button, error)

    def _release(self, button: MouseButton) -> None:
        if button in self._held:
            self._pointer.release(button)
            self._held.remove(button)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release_all()
