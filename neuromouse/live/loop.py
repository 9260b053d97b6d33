"""Feeds the engine, carries out what it says, and holds it still while something is wrong."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Iterable, Sequence
from queue import SimpleQueue

from neuromouse.control.desktop import Display
from neuromouse.desktop.pointer import Pointer
from neuromouse.eeg.sources.link import Clock, HeadsetLink
from neuromouse.eeg.sources.timing import BeaconTime
from neuromouse.engine import Engine
from neuromouse.events import (
    PRACTICE_CALL,
    Alarm,
    Chosen,
    Connected,
    Event,
    Notice,
    Rect,
    RegionOffer,
    SettingChanged,
    State,
)
from neuromouse.language.translation import tr
from neuromouse.live.driving import Driver
from neuromouse.live.plan import Plan
from neuromouse.methods.registry import may_flicker
from neuromouse.settings import Settings
from neuromouse.simulation.headset import SimulatedSource

log = logging.getLogger(__name__)

TICK_S = 0.02
IDLE_TICK_S = 0.1
HAND_QUIET_S = 3.0
STALE_S = 1.0
"""EEG that waited this long answers a screen that may have changed since."""
SUSPENDED_S = 5.0
_POINTER_CHECK_S = 1.0
_JUST_NOW_S = 2.0
_SETTLED_S = 5.0  # at the dock: the user is reading, and not between two clicks

Listener = Callable[[Event], object]
Order = Callable[[Engine], Iterable[Event]]


class LiveLoop:
    """Other threads may call only `ask`, `stop` and `beacon_time`. Listeners run on its own."""

    def __init__(
        self,
        plan: Plan,
        screens: Sequence[Rect],
        open_pointer: Callable[[], Pointer],
        clock: Clock | None = None,
        display: Display | None = None,
    ) -> None:
        self.plan, self.settings, self.screens = plan, plan.settings, list(screens)
        self.clock, self.display = clock or Clock(), display or Display()
        self.engine: Engine | None = None
        self.listeners: list[Listener] = []
        if isinstance(plan.source, SimulatedSource):
            plan.source.user.screen = self.screens[0]
            self.listeners.append(plan.source.see)
        self.chores: list[Callable[[], object]] = []
        """Called once a tick."""
        self.holds: dict[str, str] = {}
        self.hand_at_s = -HAND_QUIET_S
        self._link = HeadsetLink(plan.source, self.clock, self._prepare_engine)
        self._driver = Driver(open_pointer, self.screens, self.clock)
        self._prepared: Engine | None = None
        self._signal: tuple[tuple[str, ...], float] | None = None
        self._requests: SimpleQueue[Callable[[LiveLoop], object]] = SimpleQueue()
        self._notices: dict[str, str] = {}
        self._ticked_at_s: tuple[float, float] | None = None
        self._ends_at_s = self._doze_at_s = math.inf
        self._pointer_checked_s = 0.0
        self._fed_at_s = -math.inf
        self._beacon_moves = 0
        self._is_stopping = self._is_rehearsing = False

    def ask(self, request: Callable[[LiveLoop], object]) -> None:
        self._requests.put(request)

    def beacon_time(self) -> BeaconTime:
        """By which beacons are drawn, and samples timed. Each engine has its own."""
        return self._link.beacon_time

    @property
    def method(self) -> str:
        """What points. The engine chooses, by what the headset can serve."""
        return self.engine.method if self.engine else self.plan.method

    @property
    def uses_beacons(self) -> bool:
        """Whether what points, or what clicks, flickers."""
        in_use = self.plan.models.keys() & {self.method, self.settings.click_by}
        return any(map(may_flicker, in_use))

    @property
    def has_just_clicked(self) -> bool:
        return self.clock.now_s() - self._driver.clicked_at_s < _JUST_NOW_S

    @property
    def obstacle(self) -> str:
        """Why the user has no usable mouse just now, as a short code. Empty if they have one."""
        if (engine := self.engine) is None:
            return "no_headset"
        found = (
            *(reason for reason in self.holds.copy() if reason not in ("flicker_rest", "hand")),
            "signal_lost" * (self.clock.now_s() - self._fed_at_s > 2 * STALE_S),
            "pointer_stuck" * (not self.does_pointer_follow),
            engine.obstacle,
            "hand" * ("hand" in self.holds),
        )
        return next(filter(None, found), "")

    @property
    def does_pointer_follow(self) -> bool:
        driver = self._driver
        return driver.is_ready and not (driver.is_astray or self._notices.get("pointer"))

    @property
    def is_connecting(self) -> bool:
        return self._link.is_connecting

    def change_plan(self, plan: Plan) -> None:
        """On another thread. A new engine takes over, asleep, unless making it fails."""
        engine = plan.make_engine(self.settings, self.screens, False, self.display)
        self.plan, self._prepared = plan, engine

    def stop(self) -> None:
        self._is_stopping = True

    def run(self) -> None:
        """Until stopped, a file ends or the plan's time is up. Every way out lifts the buttons."""
        try:
            while not self._is_stopping:
                self.tick()
                self.clock.wait(self._tick_s)
        finally:
            self.close()

    def tick(self) -> None:
        if self._ticked_at_s is None:
            self._link.start()
            if self.plan.waits_for_headset:
                self._start_countdown()
        self._driver.keep_open()
        away_s = self._time_away_s()
        while not self._requests.empty():
            self._requests.get()(self)
        self._watch_hand()
        self._watch_pointer()
        is_new = self._take_prepared_engine()
        self._feed(is_stale=self.plan.source.is_live and (is_new or away_s > STALE_S))
        self._watch_headset()
        self._doze_off()
        for chore in self.chores:
            chore()
        self._check_end()

    def close(self) -> None:
        try:
            self.tell(lambda engine: engine.close())
        finally:
            self._driver.close()
            self._link.close()

    def tell(self, order: Order) -> None:
        """Call on the engine, if there is one yet, and act on what it says."""
        if self.engine is not None:
            # The engine times only the faults that it can see, and the sentry times them all.
            events = (event for event in order(self.engine) if not _is_long_pause(event))
            self.publish(map(self._as_rehearsed, events))

    def rehearse_call(self, is_rehearsing: bool) -> None:
        """The next call is practice, and no listener takes it for real. The one after rings."""
        self._is_rehearsing = is_rehearsing

    def hold(self, reason: str, detail: str = "") -> None:
        if self.holds.get(reason) != detail:
            self.holds[reason] = detail
            self.tell(lambda engine: engine.pause(reason, detail))

    def let_go(self, reason: str) -> None:
        if self.holds.pop(reason, None) is not None:
            self.tell(lambda engine: engine.resume(reason))

    def notice(self, topic: str, text: str | None) -> None:
        if self._notices.get(topic, "") != (text or ""):
            self._notices[topic] = text or ""
            self.publish([Notice(self._t, topic, text or "")])

    def feel_hand(self) -> None:
        self.hand_at_s = self.clock.now_s()
        self.hold("hand")

    def set_settings(self, settings: Settings) -> None:
        self.settings = settings
        self.tell(lambda engine: engine.set_settings(settings))

    def set_mode(self, mode: str) -> None:
        self.publish([SettingChanged(self._t, "mode", mode)])
        self.set_settings(self.settings)

    def set_screens(self, screens: Sequence[Rect], display: Display | None = None) -> None:
        display = display or self.display
        if screens and (list(screens), display) != (self.screens, self.display):
            self.screens, self.display = list(screens), display
            self._driver.set_screens(self.screens)
            self.tell(lambda engine: engine.set_screens(self.screens, display))

    @property
    def _t(self) -> float:
        return self.engine.t if self.engine else 0.0

    @property
    def _tick_s(self) -> float:
        """Most of a day is spent at the dock or asleep, where a later answer is not felt."""
        if self.engine is None or self.engine.state != "awake":
            return IDLE_TICK_S
        offer = self.engine.offer
        is_reading = isinstance(offer, RegionOffer) and offer.kind == "reading"
        return IDLE_TICK_S if is_reading and self.engine.t - offer.t > _SETTLED_S else TICK_S

    def publish(self, events: Iterable[Event]) -> None:
        for event in events:
            self._driver.perform(event)
            if isinstance(event, State):
                log.info("Now %s: %s", event.state, event.reason)
            elif isinstance(event, SettingChanged):
                changed = {**self.settings.as_dict(), event.name: event.value}
                self.settings = Settings.from_stored(changed)
            for listener in self.listeners:
                listener(event)

    def _as_rehearsed(self, event: Event) -> Event:
        if self._is_rehearsing and isinstance(event, Alarm):
            self._is_rehearsing = False
            return Chosen(event.t, PRACTICE_CALL)
        return event

    def _prepare_engine(self) -> None:
        """On the connecting thread, since the first engine takes seconds to import."""
        signal = (self.plan.source.channels, self.plan.source.rate_hz)
        if signal != self._signal:
            awake = self.plan.awake and self._signal is None
            self._prepared = self.plan.make_engine(self.settings, self.screens, awake, self.display)
            self._signal = signal

    def _take_prepared_engine(self) -> bool:
        if self._prepared is None or not self._link.is_open or self._driver.is_starting:
            return False
        self.tell(lambda old: old.close())
        engine = self.engine = self._prepared
        self._prepared = None
        self._link.restart_time()
        self._start_countdown()
        self.notice("headset", None)
        self.publish([Connected(engine.t, tuple(engine.commands))])
        self._follow_pointer()
        for reason, detail in self.holds.items():
            self.publish(engine.pause(reason, detail))
        # Either may have changed while the engine was being made.
        self.publish(engine.set_screens(self.screens, self.display))
        self.publish(engine.set_settings(self.settings))
        return True

    def _time_away_s(self) -> float:
        """Since the last tick. Long, if the computer was suspended: it wakes up asleep."""
        now = (self.clock.now_s(), self.clock.uptime_s())
        before, self._ticked_at_s = self._ticked_at_s or now, now
        away_s = max(now[0] - before[0], now[1] - before[1])
        if away_s > SUSPENDED_S:
            self.tell(lambda engine: engine.sleep("suspended"))
        return away_s

    def _feed(self, is_stale: bool) -> None:
        chunk = self._link.poll() if self._prepared is None else None
        if is_stale or (chunk and "signal_lost" in self.holds):
            self.tell(lambda engine: engine.gap())
        if (moves := self.beacon_time().moves) != self._beacon_moves:
            self._beacon_moves = moves
            self.tell(lambda engine: engine.find_lag())
        if chunk is not None and not is_stale:
            self._fed_at_s = self.clock.now_s()
            self.let_go("signal_lost")
            # A file loses nothing, and its events should not hang on a rounding of the time.
            start_s = chunk.start_s if self.plan.source.is_live else None
            self.tell(lambda engine: engine.step(chunk.samples_uv, start_s))

    def _watch_headset(self) -> None:
        link = self._link
        if self.engine is None:
            if link.error and not self.plan.waits_for_headset:
                raise link.error
            waiting = tr("Waiting for the headset.")
            text = f"{waiting} {link.error}" if link.error else waiting
            self.notice("headset", None if "caregiver" in self.holds else text)
        elif link.is_lost and not self.plan.source.finished:
            self.hold("signal_lost", tr(link.advice))

    def _watch_hand(self) -> None:
        if self._driver.was_moved_by_hand():
            self.feel_hand()
        elif "hand" in self.holds and self.clock.now_s() - self.hand_at_s >= HAND_QUIET_S:
            self._follow_pointer()
            self.let_go("hand")

    def _follow_pointer(self) -> None:
        if (position := self._driver.position) is not None:
            self.tell(lambda engine: engine.set_pointer(*position))

    def _watch_pointer(self) -> None:
        driver = self._driver
        if not driver.is_ready:
            self.hold(
                "no_pointer", driver.error or tr("Waiting for permission to move the pointer.")
            )
        elif "no_pointer" in self.holds:
            self._follow_pointer()
            self.let_go("no_pointer")
        if self.clock.now_s() - self._pointer_checked_s >= _POINTER_CHECK_S:
            self._pointer_checked_s = self.clock.now_s()
            if not self.holds:
                driver.try_again()
            self.notice("pointer", driver.problem())

    def _doze_off(self) -> None:
        """After a long pause the user is no longer waiting, and may be having the cap put on."""
        now_s = self.clock.now_s()
        if self.engine is None or self.engine.state != "paused":
            self._doze_at_s = now_s + self.settings.sleep_after_s
        elif now_s >= self._doze_at_s:
            self._doze_at_s = math.inf
            self.tell(lambda engine: engine.sleep("long_rest"))

    def _check_end(self) -> None:
        has_played = self.engine is not None and self.plan.source.finished
        if has_played or self.clock.now_s() >= self._ends_at_s:
            self.stop()

    def _start_countdown(self) -> None:
        if self.plan.seconds is not None:
            self._ends_at_s = min(self._ends_at_s, self.clock.now_s() + self.plan.seconds)


def _is_long_pause(event: Event) -> bool:
    return isinstance(event, Alarm) and event.reason == "long_pause"
