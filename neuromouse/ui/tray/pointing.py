"""Starts, stops and adjusts the pointing on the real desktop."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication

from neuromouse.desktop import sounds
from neuromouse.desktop.awake import KeepAwake
from neuromouse.desktop.backends import open_pointer
from neuromouse.desktop.keys import KeyListener
from neuromouse.desktop.shell import find_shell
from neuromouse.eeg.sources.link import Clock
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Connected, Event, Move
from neuromouse.language.translation import tr
from neuromouse.live.covering import Covering
from neuromouse.live.heartbeat import Heartbeat
from neuromouse.live.hints.service import Hints
from neuromouse.live.loop import LiveLoop, Order
from neuromouse.live.plan import Plan, Request, make_plan, remember
from neuromouse.live.protecting import LOOP_PARTS, watch_for_hangs
from neuromouse.live.renewal import Renewal
from neuromouse.live.services import EventFile, SessionLog, Sounds
from neuromouse.live.writing import Discretion, WordKeeper
from neuromouse.safety.hands import hands
from neuromouse.safety.protections import NIGHT, PAUSE
from neuromouse.storage.demonstration import names_demonstration
from neuromouse.storage.home import data_folder, open_store
from neuromouse.storage.loading import load_settings
from neuromouse.ui.beacons.painter import painter
from neuromouse.ui.flicker import flicker_switch
from neuromouse.ui.overlay import Overlay
from neuromouse.ui.overlay.situation import Situation
from neuromouse.ui.running import Running
from neuromouse.ui.screens import ScreenWatch
from neuromouse.ui.surfaces import DesktopSurface
from profiles.errors import StoreError

_RETRY_MS = 10_000
_NEED_NEW_ENGINE = ("point_by", "click_by", "source", "source_options", "language")


class Pointing(QObject):
    changed = Signal()
    event_seen = Signal(object)
    ended = Signal(object)
    """With None when `run` has played its file or had its time, or else with the error."""
    _beep = Signal()

    def __init__(self, request: Request, heartbeat: Heartbeat, clock: Clock | None = None) -> None:
        super().__init__()
        self.profile = request.profile
        self.running: Running | None = None
        self.problem = ""
        """Why nothing is running."""
        self.is_demonstration = False
        """The profile is a simulated person's, who gets the real pointer only from `run`."""
        self.sentry, self.protections = heartbeat.sentry, heartbeat.sentry.protections
        self.keys = KeyListener(
            self.hear_escape,
            on_switch=self._press_switch,
            on_hand=partial(self.ask, LiveLoop.feel_hand),
        )
        self._request, self._heartbeat, self._clock = request, heartbeat, clock
        self._awake = KeepAwake()
        self._painter = painter()
        path = request.events_path
        self._events = EventFile(path, append=request.is_restart) if path else None
        self._retry = QTimer(self, singleShot=True, interval=_RETRY_MS)
        self._retry.timeout.connect(self.start)
        self._beep.connect(QApplication.beep, Qt.ConnectionType.QueuedConnection)
        ScreenWatch(self).changed.connect(self._follow_screens)

    @property
    def situation(self) -> Situation:
        if self.running is None:
            return Situation(notices={"start": self.problem})
        return self.running.overlay.situation

    @property
    def mode(self) -> str | None:
        return self.running.loop.settings.mode if self.running else None

    @property
    def has_engine(self) -> bool:
        return self.running is not None and self.running.loop.engine is not None

    @property
    def is_needed(self) -> bool:
        """Whether anyone depends on the mouse yet. Until then, nothing rings for its lack."""
        return self.sentry.has_served or bool(self.protections.dependants())

    @property
    def is_night(self) -> bool:
        return self.protections.stands(NIGHT)

    def start(self, plan: Plan | None = None) -> None:
        self.stop()
        self.keys.start()
        try:
            self.is_demonstration = not self._request.source and names_demonstration(self.profile)
            if self.profile is not None and not (self.is_night or self.is_demonstration):
                self._run(plan or make_plan(self.profile, self._request))
        except (NeuroMouseError, StoreError) as error:
            self._try_again_later(str(error))
        self.changed.emit()

    def stop(self) -> None:
        self._retry.stop()
        running, self.running, self.problem = self.running, None, ""
        if running is not None:
            running.stop()
            self._heartbeat.stop_watching(*LOOP_PARTS)
            self._request = replace(self._request, awake=False, is_restart=False, mode=None)
        self.changed.emit()

    def close(self) -> None:
        self.stop()
        self.keys.stop()
        self._awake.stop()
        if self._events is not None:
            self._events.close()

    def choose(self, name: str | None) -> None:
        """A caregiver says who uses this computer now. Call `start` next.

        A demonstration is nobody, so whoever depended on the mouse still does.
        """
        if name != self.profile or name is None:
            hands.require(tr("Profile"))
            is_nobody = name is not None and names_demonstration(name)
            self.stop()
            self.profile = name
            if not is_nobody:
                self.sentry.has_served = False
                self.protections.set_dependant(None)

    def use_profile(self, name: str) -> None:
        self.choose(name)
        self.start()

    def reload(self) -> None:
        """Take up what has changed in the profile, without a break if that can be done."""
        if self.running is None or self.profile is None:
            return self.start()
        try:
            with open_store() as store:
                settings = load_settings(store, self.profile)
        except StoreError:
            return self.start()
        before = self.running.loop.settings
        if settings == before or any(
            getattr(settings, name) != getattr(before, name) for name in _NEED_NEW_ENGINE
        ):
            return self.start()
        self.keys.use(settings)
        self.ask(lambda loop: loop.set_settings(settings))
        self.running.overlay.set_settings(settings)

    def ask(self, request: Callable[[LiveLoop], object]) -> None:
        if (running := self.running) is not None:
            running.loop.ask(request)

    def tell(self, order: Order) -> None:
        self.ask(lambda loop: loop.tell(order))

    def pause(self) -> None:
        hands.require(tr("Pause"))
        self.protections.place(PAUSE)
        self.stop_alarm()

    def resume(self) -> None:
        flicker_switch.resume()
        self.protections.lift(PAUSE)
        self.changed.emit()

    def end_day(self) -> None:
        """The headset is let go and the screen may sleep, with no alarm until `start_day`."""
        hands.require(tr("End the day"))
        self.protections.place(NIGHT)
        self.stop()
        self._awake.stop()
        self.stop_alarm()

    def start_day(self) -> None:
        """From now on the alarm is armed, even after a crash. Escape's stop is left standing."""
        self.protections.lift(PAUSE)
        self.protections.lift(NIGHT)

    def stop_alarm(self) -> None:
        hands.require(tr("Stop the alarm"))
        self.sentry.acknowledge()
        self.changed.emit()

    def hear_escape(self) -> None:
        """On the keys' own thread, so that the stop is on disk even if the windows hang.

        It counts in a pause too, when nothing flickers: that would start again a moment later.
        """
        running = self.running
        if self._painter.is_showing or (
            running
            and running.loop.uses_beacons
            and running.loop.settings.photosensitivity == "cleared"
        ):
            flicker_switch.stop()
        flicker_switch.escape_heard.emit()

    def _press_switch(self) -> None:
        """Our windows hear its key too, which may be Space or Enter."""
        hands.note_own()
        self.tell(lambda engine: engine.press_switch())

    def _run(self, plan: Plan) -> None:
        surface, pointer = DesktopSurface(), partial(open_pointer, data_folder())
        loop = LiveLoop(plan, surface.screens(), pointer, self._clock, surface.display())
        Sounds(loop, partial(sounds.play, fallback=self._beep.emit))
        if self._events is not None:
            self._events.follow(loop)
        Renewal(loop)
        watch_for_hangs(loop, self._heartbeat)
        if not plan.is_simulated:
            self.protections.set_dependant(plan.profile_uid)
        self.keys.use(plan.settings)
        overlay = Overlay(surface, plan.settings, beacon_time=loop.beacon_time)
        self.running = Running(loop, overlay, self.sentry)
        self.running.tidy_up += [WordKeeper(loop).close, Discretion(loop).close]
        self.running.tidy_up += [SessionLog(loop, plan.profile or "").close, Hints(loop).close]
        if shell := find_shell():
            Covering(loop, shell)
        self.running.event_seen.connect(self._see)
        self.running.ended.connect(self._on_end)
        self._awake.start()
        self.running.start()

    def _see(self, event: Event) -> None:
        if isinstance(event, Connected) and self.running is not None:
            arguments = (self.running.loop.plan, self._request)
            threading.Thread(target=remember, args=arguments, name="remembering").start()
        if not isinstance(event, Move):
            self.changed.emit()
        self.event_seen.emit(event)

    def _on_end(self, failure: Exception | None) -> None:
        """The tray outlasts whatever it can explain. A surprise is left to the supervisor."""
        if self._request.source is None and isinstance(failure, NeuroMouseError | None):
            self.stop()
            self._try_again_later(str(failure or tr("The recording has ended.")))
        else:
            self.ended.emit(failure)

    def _try_again_later(self, problem: str) -> None:
        self.problem = problem
        self._retry.start()
        self.changed.emit()

    def _follow_screens(self) -> None:
        if self.running is not None and self.running.overlay.surface.screens():
            self.running.follow_screens()
            self.running.overlay.draw()
