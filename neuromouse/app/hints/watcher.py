"""Asks the scout for hints without ever waiting for them."""

from __future__ import annotations

import json
import logging
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from queue import SimpleQueue

from neuromouse.app.hints import scout
from neuromouse.control.hints import ScreenHints
from neuromouse.events import Rect

HUNG_AFTER_S = 20.0

log = logging.getLogger(__name__)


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
        """New hints, once."""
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
                child = child or _start_scout()
                hints = _exchange(child, line)
            except (OSError, ValueError) as error:
                log.warning("The scout for hints died or hung (%s).", type(error).__name__)
                _end(child)
                child = None
            self._answer = (number, hints)
        _end(child)


def _start_scout() -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, "-m", scout.__name__],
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
    return scout.hints_from(report) if report else None


def _end(child: subprocess.Popen[str] | None) -> None:
    if child is not None:
        with suppress(OSError), child:
            child.kill()
