"""Hears Escape and an outside switch, whichever program has the focus. It keeps no other key."""

from __future__ import annotations

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Self

from neuromouse.desktop import key_sources
from neuromouse.errors import DesktopError
from neuromouse.settings import Settings

SWITCH_KEYS = (*(f"f{number}" for number in range(1, 13)), "space", "enter", *"12345")
ECHO_S = 0.3
BOUNCE_S = 0.1
OWN_ESCAPE_S = 1.0
"""For so long after an Escape of ours, one Escape is taken for it. The next is a hand's."""

log = logging.getLogger(__name__)
_typed_at: dict[str, float] = {}
_listeners: set[KeyListener] = set()


def note_typed(key: str) -> None:
    """X11 cannot tell our own typing from a switch that sends the same key, or from a hand."""
    if key in SWITCH_KEYS:
        _typed_at[key] = time.monotonic()
    elif key == "escape":
        for listener in _listeners.copy():
            listener.own_escapes_s.append(time.monotonic())


class KeyListener:
    """The callbacks run on the listener's thread and must return at once.

    `on_hand` reports a real mouse on Wayland, where the pointer's position cannot be read.
    """

    def __init__(
        self,
        on_escape: Callable[[], None],
        on_switch: Callable[[], None] | None = None,
        switch_key: str = "f8",
        on_hand: Callable[[], None] | None = None,
    ) -> None:
        self.switch_key = switch_key
        self._hold_s, self._repeat_s = 0.0, BOUNCE_S
        self._holding: threading.Timer | None = None
        self.problem: str | None = None
        """Why keys cannot be heard, with the remedy."""
        self.own_escapes_s: deque[float] = deque()
        self._on_escape = on_escape
        self._on_switch = on_switch
        self._on_hand = on_hand
        self._stop: Callable[[], None] | None = None
        self._switch_is_down = False
        self._switch_released_at = -math.inf

    def use(self, settings: Settings) -> None:
        self.switch_key, self._hold_s = settings.switch_key, settings.switch_hold_s
        self._repeat_s = max(settings.switch_repeat_s, BOUNCE_S)

    def start(self) -> None:
        if self._stop is not None:
            return
        try:
            self._stop = key_sources.listen(self._on_key, (key_sources.ESCAPE, *SWITCH_KEYS))
            self.problem = None
            _listeners.add(self)
        except DesktopError as error:
            self.problem = str(error)
            log.warning("%s", error)

    def stop(self) -> None:
        _listeners.discard(self)
        stop, self._stop = self._stop, None
        if stop is not None:
            stop()

    def _on_key(self, name: str, is_down: bool) -> None:
        if name == key_sources.ESCAPE and is_down:
            if not self._is_own_escape():
                self._on_escape()
        elif name == key_sources.HAND and self._on_hand:
            self._on_hand()
        elif name == self.switch_key:
            self._on_switch_key(is_down)

    def _is_own_escape(self) -> bool:
        while self.own_escapes_s:
            if time.monotonic() - self.own_escapes_s.popleft() < OWN_ESCAPE_S:
                return True
        return False

    def _on_switch_key(self, is_down: bool) -> None:
        """A switch that is held repeats, and a worn one bounces: each is one press."""
        now = time.monotonic()
        was_down, self._switch_is_down = self._switch_is_down, is_down
        if not is_down:
            is_brush = self._holding is not None and self._holding.is_alive()
            if self._holding is not None:
                self._holding.cancel()
            if not is_brush:  # or a brush would hold off the press that follows it
                self._switch_released_at = now
            return
        is_bounce = now - self._switch_released_at < self._repeat_s
        is_echo = now - _typed_at.get(self.switch_key, -math.inf) < ECHO_S
        if self._on_switch is None or was_down or is_bounce or is_echo:
            return
        if self._hold_s:
            self._holding = threading.Timer(self._hold_s, self._on_switch)
            self._holding.start()
        else:
            self._on_switch()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
