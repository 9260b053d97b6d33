"""Joins a live loop to the protections on disk, and to the alarm."""

from __future__ import annotations

import math
import time

from neuromouse.events import Alarm, Chosen, Event
from neuromouse.language.translation import tr
from neuromouse.live.heartbeat import Heartbeat
from neuromouse.live.loop import LiveLoop
from neuromouse.live.sentry import MOUSE, Sentry
from neuromouse.safety.protections import CALL, ESCAPE, REST, Protections

_EVERY_S = 0.09
_CONNECTING_S = 90.0
LOOP_PARTS = ("live loop", "connecting")
_PROVEN_S = 2.0  # by then, a pointer that did not follow a click has been found out


class Protector:
    """Holds the loop while a protection stands, and places those that the user asks for."""

    def __init__(self, loop: LiveLoop, protections: Protections) -> None:
        self._loop, self._protections = loop, protections
        self._rest_ends_s: float | None = None
        self._due_s = -math.inf
        loop.listeners.append(self._hear)
        loop.chores.append(self._follow_when_due)
        loop.ask(lambda _: self.follow())  # Before the first offer.

    def follow(self) -> None:
        loop = self._loop
        is_cleared = loop.settings.photosensitivity == "cleared"
        # With still beacons a real person can ask for nothing, so nothing may be decoded.
        self._hold(
            "flicker_stopped",
            loop.uses_beacons and is_cleared and self._protections.stands(ESCAPE),
            tr("Escape stopped the flicker. Choose Resume in NeuroMouse's tray menu."),
        )
        self._hold(
            "flicker_not_cleared",
            loop.uses_beacons and loop.plan.source.is_live and not is_cleared,
            tr(
                "Beacons stay off until the question about seizures and light is answered with "
                "no: choose Set up in NeuroMouse's tray menu."
            ),
        )
        self._follow_rest()

    def _follow_when_due(self) -> None:
        if (now_s := self._loop.clock.now_s()) >= self._due_s:
            self._due_s = now_s + _EVERY_S
            self.follow()

    def _follow_rest(self) -> None:
        """Timed by the loop's own clock, which nobody sets."""
        loop, now_s = self._loop, self._loop.clock.now_s()
        if not self._protections.stands(REST):
            self._rest_ends_s = None
            loop.let_go("flicker_rest")
        elif self._rest_ends_s is None:
            self._rest_for(self._protections.rest_left_s())
        elif now_s >= self._rest_ends_s:
            self._protections.lift(REST)
            self._follow_rest()

    def _rest_for(self, seconds: float) -> None:
        self._protections.place(REST, seconds)
        self._rest_ends_s = self._loop.clock.now_s() + seconds
        if seconds and self._loop.uses_beacons:
            until = time.strftime("%H:%M", time.localtime(time.time() + seconds))
            self._loop.hold("flicker_rest", tr("Resting until {time}.").format(time=until))

    def _hold(self, reason: str, is_held: bool, advice: str = "") -> None:
        self._loop.hold(reason, advice) if is_held else self._loop.let_go(reason)

    def _hear(self, event: Event) -> None:
        plan = self._loop.plan
        if not (plan.profile or plan.source.is_live):
            return  # The demo's simulated person needs no protecting.
        if isinstance(event, Alarm) and event.reason == "call":
            self._protections.place(CALL)
        elif isinstance(event, Chosen) and event.name == "flicker_rest":
            self._protections.place(REST, self._loop.settings.flicker_rest_s)


class Watched(Protector):
    """The loop that is the user's mouse: it also obeys Pause, and reports to the sentry."""

    def __init__(self, loop: LiveLoop, sentry: Sentry) -> None:
        self._sentry = sentry
        self._successes, self._succeeded_s = 0, math.inf
        self._is_ringing = False
        super().__init__(loop, sentry.protections)

    def follow(self) -> None:
        super().follow()
        loop, sentry = self._loop, self._sentry
        self._hold("caregiver", sentry.protections.is_paused)
        sentry.report(MOUSE, loop.obstacle)
        if loop.engine is not None:
            sentry.t, sentry.has_served = loop.engine.t, True
            self._follow_successes(loop.engine.successes)
            leads = loop.engine.swapped_leads
            advice = tr("The leads of {} and {} seem to be swapped. Change them over.")
            loop.notice("leads", advice.format(*leads) if leads else None)
        alarm = sentry.alarm
        if alarm and alarm.reason != "call" and not self._is_ringing:
            loop.publish([alarm])
        self._is_ringing = alarm is not None
        loop.notice("alarm", alarm_in_words(alarm) if alarm else None)

    def _follow_successes(self, successes: int) -> None:
        now_s = self._loop.clock.now_s()
        if successes > self._successes:
            self._succeeded_s = min(self._succeeded_s, now_s)
        self._successes = successes
        if now_s >= self._succeeded_s + _PROVEN_S:
            self._succeeded_s = math.inf
            if self._loop.does_pointer_follow:
                self._sentry.reassure()

    def _hear(self, event: Event) -> None:
        super()._hear(event)
        if isinstance(event, Alarm) and event.reason == "call":
            self._sentry.t = event.t
            self._sentry.tick()


def watch_for_hangs(loop: LiveLoop, heartbeat: Heartbeat) -> None:
    """A driver that never returns cannot be interrupted, so only a new process gets past it."""
    turning, connecting = LOOP_PARTS
    check_in = heartbeat.watch(connecting, _CONNECTING_S)
    loop.chores += [heartbeat.watch(turning), lambda: None if loop.is_connecting else check_in()]


def alarm_in_words(alarm: Alarm) -> str:
    causes = {
        "": tr("They are calling for help."),
        "hand": tr(
            "The real mouse keeps moving, so they cannot point. Choose Pause while you use it."
        ),
        "in_vain": tr(
            "They keep trying and get nowhere. See that each lead is on its own electrode, then "
            "do the morning check."
        ),
        "window": tr("A NeuroMouse window has the headset, so they have no mouse. Close it."),
        "demonstration": tr(
            "A demonstration is running, so they have no mouse. Close it, and choose their profile."
        ),
        "no_beacons": tr("The beacons cannot be shown, so they have no mouse."),
    }
    cause = causes.get(alarm.cause, tr("They have had no mouse for a minute."))
    return f"{cause} {tr('Choose “Stop the alarm” with the real mouse.')}"
