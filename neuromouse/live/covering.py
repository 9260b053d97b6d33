"""Gets the user out of a view of the desktop that hides the overlay."""

from __future__ import annotations

import math
from contextlib import suppress

from neuromouse.desktop.shell import Shell
from neuromouse.errors import DesktopError
from neuromouse.language.translation import tr
from neuromouse.live.loop import LiveLoop

LOOK_EVERY_S = 1.0
GRACE_S = 8.0
"""Since it opened, or a hand last moved the mouse: a helper may be using it."""


class Covering:
    """Meanwhile the loop is held, since the user would be answering what they cannot see."""

    def __init__(self, loop: LiveLoop, shell: Shell) -> None:
        self._loop, self._shell = loop, shell
        self._look_at_s = self._clear_at_s = loop.clock.now_s()
        loop.chores.append(self._tick)

    def _tick(self) -> None:
        loop, now_s = self._loop, self._loop.clock.now_s()
        if now_s < self._look_at_s:
            return
        self._look_at_s = math.inf
        if loop.engine is None or "caregiver" in loop.holds:
            self._clear_at_s = now_s
        is_due = now_s - max(self._clear_at_s, loop.hand_at_s) >= GRACE_S
        if is_due:
            self._clear_at_s = now_s
        loop.clock.run_aside(lambda: self._look(is_due))

    def _look(self, should_close: bool) -> None:
        is_covered = False
        try:
            with suppress(DesktopError):
                is_covered = self._shell.is_covering()
                if is_covered and should_close:
                    self._shell.uncover()
        finally:
            self._loop.ask(lambda _: self._follow(is_covered))

    def _follow(self, is_covered: bool) -> None:
        now_s = self._loop.clock.now_s()
        self._look_at_s = now_s + LOOK_EVERY_S
        if is_covered:
            advice = tr("{views} hides NeuroMouse. If it stays open, press Escape.")
            self._loop.hold("covered", advice.format(views=tr(self._shell.views)))
        else:
            self._clear_at_s = now_s
            self._loop.let_go("covered")
