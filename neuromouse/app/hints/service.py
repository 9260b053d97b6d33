"""Keeps a live loop's engine supplied with hints."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from neuromouse.app.hints.watcher import HintWatcher
from neuromouse.events import Click, Event, Key, Press, RegionOffer, Release, Scroll, State

if TYPE_CHECKING:
    from neuromouse.app.live.loop import LiveLoop

SETTLING_S = 0.25
"""For the program that was clicked to redraw, and for the magnifier to go."""
LOOK_AGAIN_S = (0.75, 3.0)
"""The first and the longest wait. A window can open well after the click that asked for it."""
MOST_UPDATES = 3
"""For one Zoom: a playing video never stops changing."""


class Hints:
    """It looks as each Zoom starts, and again until the first answer. Asleep, it runs nothing."""

    def __init__(self, loop: LiveLoop) -> None:
        self._loop = loop
        self._watcher: HintWatcher | None = None
        self._look_at_s = 0.0
        self._wait_s = 0.0
        self._is_stale = True
        self._was_open = False
        self._updates_left = MOST_UPDATES
        loop.listeners.append(self._hear)
        loop.chores.append(self._tick)

    def close(self) -> None:
        watcher, self._watcher = self._watcher, None
        if watcher is not None:
            watcher.close()

    def _hear(self, event: Event) -> None:
        if isinstance(event, Click | Press | Release | Scroll | Key | State):
            self._start_afresh()

    def _start_afresh(self) -> None:
        self._is_stale, self._updates_left = True, MOST_UPDATES
        self._look_at_s = self._loop.clock.now_s() + SETTLING_S

    def _tick(self) -> None:
        loop, engine = self._loop, self._loop.engine
        if engine is None or engine.state == "asleep" or not loop.settings.use_screen_hints:
            self.close()
            return
        offer = engine.offer
        if not (
            isinstance(offer, RegionOffer) and offer.kind == "zoom" and engine.state == "awake"
        ):
            self._was_open = False
            return
        is_open = not offer.progress
        if is_open and not self._was_open:
            self._start_afresh()
        self._was_open = is_open
        watcher = self._watcher = self._watcher or HintWatcher()
        now_s = loop.clock.now_s()
        if now_s >= self._look_at_s and (self._is_stale or (is_open and self._updates_left)):
            watcher.ask(loop.screens, only_if_changed=not self._is_stale)
            first_s, longest_s = LOOK_AGAIN_S
            self._wait_s = first_s if self._is_stale else min(2 * self._wait_s, longest_s)
            self._is_stale, self._look_at_s = False, math.inf
        elif self._look_at_s == math.inf and not watcher.is_looking:
            self._look_at_s = now_s + self._wait_s
            if (hints := watcher.take()) is not None:
                self._updates_left -= 1
                loop.tell(lambda engine: engine.set_hints(hints))
