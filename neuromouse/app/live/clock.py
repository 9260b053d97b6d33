"""The live loop's time, which tests can run fast."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable


class Clock:
    def now_s(self) -> float:
        return time.monotonic()

    def calendar_s(self) -> float:
        """Unlike `now_s`, this runs on while the computer is suspended."""
        return time.time()

    def wait(self, seconds: float) -> None:
        time.sleep(seconds)

    def run_aside(self, work: Callable[[], None]) -> None:
        """Do slow work without holding up the loop."""
        threading.Thread(target=work, name="connecting", daemon=True).start()


class FastClock(Clock):
    """Moves only when the loop waits, so a busy computer changes nothing that happens."""

    def __init__(self, speed: float = float("inf")) -> None:
        self._speed = speed
        self._now_s = 0.0
        self._suspended_s = 0.0

    def now_s(self) -> float:
        return self._now_s

    def calendar_s(self) -> float:
        return self._now_s + self._suspended_s

    def wait(self, seconds: float) -> None:
        self._now_s += seconds
        time.sleep(seconds / self._speed)

    def run_aside(self, work: Callable[[], None]) -> None:
        work()

    def suspend(self, seconds: float) -> None:
        self._suspended_s += seconds
