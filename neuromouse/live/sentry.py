"""The one alarm. It rings for a call, or when the user has had no usable mouse for too long.

It knows no list of faults: the mouse counts as unusable unless every part keeps reporting that
all is well. The worker keeps the watch, and the supervisor takes it over while there is none.
"""

from __future__ import annotations

import logging
import math
import threading
import time
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from neuromouse.events import Alarm
from neuromouse.safety.helpless import HelplessClock
from neuromouse.safety.protections import CALL, Protections

log = logging.getLogger(__name__)

RING_EVERY_S = 8.0
MOUSE = "mouse"
"""The part that must always report: a live loop, or whatever stands in for one."""

_REPORT_LASTS_S = 3.0
_LONGEST_TICK_S = 5.0  # any more was spent suspended
_RESTART_COSTS_S = 15.0  # to wake it and start again, so that crash after crash adds up


class Sentry:
    """For any thread. Call `tick` several times a second."""

    def __init__(
        self, protections: Protections, now_s: Callable[[], float] = time.monotonic
    ) -> None:
        self.protections = protections
        self.bells: list[Callable[[Alarm], object]] = []
        """Each is called at every ring, and must return at once."""
        self.alarm: Alarm | None = None
        self.t = 0.0
        """The engine's latest time, for the alarm's events."""
        self.has_served = False
        """Whether any worker has got as far as an engine."""
        self.is_mute = False
        """A ring could not be played."""
        self._now_s, self._ticked_s = now_s, now_s()
        self._clock = HelplessClock()
        self._reports: dict[str, tuple[str, float]] = {MOUSE: ("", -math.inf)}
        self._ring_at_s = -math.inf
        self._lock = threading.RLock()

    def report(self, part: str, obstacle: str = "") -> None:
        """A part that has reported once must go on doing so."""
        with self._lock:
            self._reports[part] = (obstacle, self._now_s())

    def reassure(self) -> None:
        """The user has just got something done, or a caregiver is at the computer."""
        with self._lock:
            self._clock.reset()

    def acknowledge(self) -> None:
        """A caregiver has come. If the fault goes on, it rings again."""
        with self._lock:
            self.protections.lift(CALL)
            self._clock.reset()
            self.tick()

    def note_restart(self) -> None:
        with self._lock:
            self._clock.advance(_RESTART_COSTS_S * self.has_served, "stopped")

    def tick(self) -> None:
        with self._lock:
            now_s = self._now_s()
            elapsed_s, self._ticked_s = min(now_s - self._ticked_s, _LONGEST_TICK_S), now_s
            self._clock.advance(elapsed_s, self._obstacle(now_s))
            if self.protections.is_paused:
                self._clock.reset()
            before, self.alarm = self.alarm, self._due()
            if self.alarm and (before is None or before.reason != self.alarm.reason):
                log.warning("The alarm rings: %s", self.alarm.cause or self.alarm.reason)
                self._ring_at_s = now_s
            if self.alarm and now_s >= self._ring_at_s:
                self._ring_at_s = now_s + RING_EVERY_S
                for bell in self.bells:
                    self._ring(bell, self.alarm)

    def hand_over(self) -> dict[str, Any]:
        """JSON values, from which another process carries on."""
        with self._lock:
            return {
                "clock": asdict(self._clock),
                "at_s": self._ticked_s,
                "t": self.t,
                "has_served": self.has_served,
                "unsaved": self.protections.unsaved.copy(),
            }

    def take_over(self, watch: dict[str, Any]) -> None:
        with self._lock:
            self._clock, self.t = HelplessClock(**watch["clock"]), watch["t"]
            self.has_served, self.protections.unsaved = watch["has_served"], watch["unsaved"]
            self._ticked_s = self._now_s()
            self._clock.advance(max(self._ticked_s - watch["at_s"], 0.0), "stopped")

    def _obstacle(self, now_s: float) -> str:
        found = (
            obstacle if now_s - at_s <= _REPORT_LASTS_S else "stopped"
            for obstacle, at_s in self._reports.values()
        )
        return next(filter(None, found), "")

    def _due(self) -> Alarm | None:
        if self.protections.stands(CALL):
            return Alarm(self.t, "call")
        return Alarm(self.t, "long_pause", self._clock.cause) if self._clock.is_due else None

    def _ring(self, bell: Callable[[Alarm], object], alarm: Alarm) -> None:
        try:
            bell(alarm)
        except Exception:
            log.exception("One way of ringing failed")
