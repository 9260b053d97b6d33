"""Supplies a live loop's engine with hints, without ever waiting for the scanner."""

from __future__ import annotations

import json
import logging
import math
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from queue import SimpleQueue
from typing import TYPE_CHECKING

from neuromouse.control.desktop import ScreenHints
from neuromouse.events import Click, Event, Key, Press, Rect, RegionOffer, Release, Scroll, State
from neuromouse.live.hints import scanner

if TYPE_CHECKING:
    from neuromouse.live.loop import LiveLoop


HUNG_AFTER_S = 20.0

log = logging.getLogger(__name__)

SETTLING_S = 0.25
"""For the program that was clicked to redraw, and for the magnifier to go."""
LOOK_AGAIN_S = (0.75, 3.0)
"""The first and the longest wait. A window can open well after the click that asked for it."""
MOST_UPDATES = 3
"""For one Zoom: a playing video never stops changing."""


class HintWatcher:
    """Only the answer to the latest `ask` is ever handed over: any other shows an old screen."""

    def __init__(self) -> None:
        self._requests: SimpleQueue[tuple[int, str] | None] = SimpleQueue()
        self._asked = 0
        self._answer: tuple[int, ScreenHints | None] = (0, None)
        threading.Thread(target=self._work, name="hints", daemon=True).start()

    @property
    def is_looking(self) -> bool:
        return self._answer[0] != self._asked

    def ask(self, screens: Sequence[Rect], only_if_changed: bool = False) -> None:
        self._asked += 1
        self._requests.put((self._asked, json.dumps([screens, only_if_changed])))

    def take(self) -> ScreenHints | None:
        """The hints that have arrived since the last call, if any."""
        if self.is_looking:
            return None
        (_, hints), self._answer = self._answer, (self._asked, None)
        return hints

    def close(self) -> None:
        self._requests.put(None)

    def _work(self) -> None:
        child: subprocess.Popen[str] | None = None
        while (request := self._requests.get()) is not None:
            number, line = request
            if number != self._asked:
                continue
            hints = None
            try:
                child = child or _start_scanner()
                hints = _exchange(child, line)
            except (OSError, ValueError) as error:
                log.warning("The scanner for hints died or hung (%s).", type(error).__name__)
                _end(child)
                child = None
            self._answer = (number, hints)
        _end(child)


def _start_scanner() -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, "-m", scanner.__name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    )


def _exchange(child: subprocess.Popen[str], line: str) -> ScreenHints | None:
    assert child.stdin and child.stdout
    deadline = threading.Timer(HUNG_AFTER_S, child.kill)
    deadline.daemon = True
    deadline.start()
    try:
        print(line, file=child.stdin, flush=True)
        report = json.loads(child.stdout.readline())
    finally:
        deadline.cancel()
    if report and "failure" in report:
        log.warning("No hints from the screen this time (%s).", report["failure"])
        return None
    return scanner.hints_from(report) if report else None


def _end(child: subprocess.Popen[str] | None) -> None:
    if child is not None:
        with suppress(OSError), child:
            child.kill()


class Hints:
    """Scans as each Zoom starts, and again until the first answer, but never while asleep."""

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
