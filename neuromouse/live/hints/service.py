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
from typing import TYPE_CHECKING, Literal

from neuromouse.control.desktop import ScreenHints
from neuromouse.control.dock import UNFOLD
from neuromouse.desktop import atspi
from neuromouse.desktop.session import session_type
from neuromouse.events import (
    Click,
    Event,
    Key,
    Press,
    Rect,
    RegionOffer,
    Release,
    Scroll,
    State,
    ZoomFinished,
)
from neuromouse.live.hints import scanner
from neuromouse.storage.home import data_folder

if TYPE_CHECKING:
    from neuromouse.live.loop import LiveLoop


_Stage = Literal["away", "reading", "starting", "under_way"]

HUNG_AFTER_S = 20.0
ACCESSIBILITY_NOTE = "accessibility-was-off"

log = logging.getLogger(__name__)

SETTLING_S = 0.25
"""For the program that was clicked to redraw, and for the magnifier to go."""
LOOK_AGAIN_S = (0.75, 6.0)
"""The first and the longest wait. A window can open well after the click that asked for it."""
MOST_UPDATES = 3
"""Between one action and the next Zoom: a playing video never stops changing."""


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
    """Looks while the dock waits, so that a Zoom's first regions can use what was seen.

    It looks once more as the Zoom starts, and never at a magnifier or while asleep.
    """

    def __init__(self, loop: LiveLoop) -> None:
        self._loop, self._screens = loop, loop.screens
        self._watcher: HintWatcher | None = None
        self._look_at_s = self._wait_s = 0.0
        self._is_stale = True
        self._is_due = False
        """A look was asked for, and what it finds is still wanted."""
        self._stage: _Stage = "away"
        self._updates_left = MOST_UPDATES
        self._note = data_folder() / ACCESSIBILITY_NOTE
        self._has_switched_on = False
        loop.listeners.append(self._hear)
        loop.chores.append(self._tick)

    def close(self) -> None:
        self._stop_looking()
        atspi.restore(self._note)

    def _stop_looking(self) -> None:
        watcher, self._watcher = self._watcher, None
        if watcher is not None:
            watcher.close()

    def _hear(self, event: Event) -> None:
        if isinstance(event, ZoomFinished | Click | Press | Release | Scroll | Key | State):
            self._start_afresh()

    def _start_afresh(self) -> None:
        self._is_stale, self._is_due, self._updates_left = True, False, MOST_UPDATES
        self._look_at_s = self._loop.clock.now_s() + SETTLING_S

    def _tick(self) -> None:
        loop, engine, now_s = self._loop, self._loop.engine, self._loop.clock.now_s()
        if engine is None or engine.state == "asleep" or not loop.settings.use_screen_hints:
            self._stop_looking()
            self._start_afresh()
            return
        if not self._has_switched_on and session_type() == "x11":
            self._has_switched_on = True  # It stays on in sleep: a browser looks only as it starts.
            loop.clock.run_aside(lambda: atspi.switch_on(self._note))
        before, self._stage = self._stage, _stage_of(engine.offer)
        if self._stage == "away" or loop.screens != self._screens:
            self._screens = loop.screens
            self._start_afresh()
            return
        if self._stage == "starting" and before == "reading":
            self._updates_left = 1
            self._look_at_s = min(self._look_at_s, now_s + SETTLING_S)
        watcher = self._watcher = self._watcher or HintWatcher()
        if self._is_due:
            if not watcher.is_looking:
                self._hand_over(watcher.take())
        elif self._stage != "under_way" and self._updates_left and now_s >= self._look_at_s:
            watcher.ask(loop.screens, only_if_changed=not self._is_stale)
            first_s, longest_s = LOOK_AGAIN_S
            self._wait_s = first_s if self._is_stale else min(2 * self._wait_s, longest_s)
            self._is_stale, self._is_due = False, True

    def _hand_over(self, hints: ScreenHints | None) -> None:
        is_reading = self._stage == "reading"
        self._is_due = False
        self._look_at_s = self._loop.clock.now_s() + self._wait_s if is_reading else math.inf
        if hints is not None:
            self._updates_left -= 1
            self._loop.tell(lambda engine: engine.set_hints(hints))


def _stage_of(offer: object) -> _Stage:
    """`away` is whenever the page is covered, or no Zoom is near."""
    if not isinstance(offer, RegionOffer) or offer.magnifier:
        return "away"
    if offer.kind == "reading":
        return "away" if any(choice.name == UNFOLD for choice in offer.choices) else "reading"
    if offer.kind != "zoom" or not offer.regions:
        return "away"
    return "under_way" if offer.progress else "starting"
