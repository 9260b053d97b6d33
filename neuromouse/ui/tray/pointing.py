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
from neuromouse.eeg.sources.link import Clock
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Connected, Event, Move
from neuromouse.language.translation import tr
from neuromouse.live.heartbeat import Heartbeat
from neuromouse.live.hints.service import Hints
from neuromouse.live.loop import LiveLoop, Order
from neuromouse.live.plan import Plan, Request, make_plan, remember
from neuromouse.live.services import EventFile, SessionLog, Sounds
from neuromouse.live.voice import Voice
from neuromouse.storage.home import data_folder, open_store
from neuromouse.storage.loading import load_settings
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
        self.is_paused = False
        self.keys = KeyListener(
            flicker_switch.escape_heard.emit,
            on_switch=partial(self.tell, lambda engine: engine.press_switch()),
            on_hand=partial(self.ask, LiveLoop.feel_hand),
        )
        self._request, self._heartbeat, self._clock = request, heartbeat, clock
        self._awake = KeepAwake()
        self._sounds: Sounds | None = None
        path = request.events_path
        self._events = EventFile(path, append=request.is_restart) if path else None
        self._retry = QTimer(self, singleShot=True, interval=_RETRY_MS)
        self._retry.timeout.connect(self.start)
        self._beep.connect(QApplication.beep, Qt.ConnectionType.QueuedConnection)
        ScreenWatch(self).changed.connect(self._follow_screens)
        flicker_switch.escape_heard.connect(self._stop_flicker)

    @property
    def situation(self) -> Situation:
        if self.running is None:
            return Situation(notices={"start": self.problem})
        return self.running.overlay.situation

    @property
    def mode(self) -> str | None:
        return self.running.loop.settings.mode if self.running else None

    @property
    def is_users_doing(self) -> bool:
        """Whether what was just chosen was chosen by EEG."""
        return self.running is not None and self.running.loop.has_just_clicked

    def start(self, plan: Plan | None = None) -> None:
        self.stop()
        self.keys.start()
        try:
            if self.profile is not None:
                self._run(plan or make_plan(self.profile, self._request))
        except (NeuroMouseError, StoreError) as error:
            self._try_again_later(str(error))
        self.changed.emit()

    def stop(self) -> None:
        self._retry.stop()
        running, self.running, self.problem = self.running, None, ""
        if running is not None:
            running.stop()
            self._heartbeat.stop_watching("live loop")
            self._request = replace(self._request, awake=False, is_restart=False, mode=None)
        self.changed.emit()

    def close(self) -> None:
        self.stop()
        self.keys.stop()
        self._awake.stop()
        if self._events is not None:
            self._events.close()

    def use_profile(self, name: str | None) -> None:
        self.profile = name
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
        self.keys.switch_key = settings.switch_key
        self.ask(lambda loop: loop.set_settings(settings))
        self.running.overlay.set_settings(settings)
        self.running.follow_flicker_switch()

    def ask(self, request: Callable[[LiveLoop], object]) -> None:
        if (running := self.running) is not None:
            running.loop.ask(request)

    def tell(self, order: Order) -> None:
        self.ask(lambda loop: loop.tell(order))

    def pause(self) -> None:
        self.is_paused = True
        self.silence_alarm()
        self.ask(lambda loop: loop.hold("caregiver"))
        self.changed.emit()

    def resume(self) -> None:
        self.is_paused = False
        flicker_switch.resume()
        self.ask(lambda loop: loop.let_go("caregiver"))
        self.changed.emit()

    def silence_alarm(self) -> None:
        if (ringing := self._sounds) is not None:
            self.ask(lambda _: ringing.silence())

    def _run(self, plan: Plan) -> None:
        surface, pointer = DesktopSurface(), partial(open_pointer, data_folder())
        loop = LiveLoop(plan, surface.screens(), pointer, self._clock, surface.display())
        self._sounds = Sounds(loop, partial(sounds.play, fallback=self._beep.emit))
        if self._events is not None:
            self._events.follow(loop)
        loop.chores.append(self._heartbeat.watch("live loop"))
        if self.is_paused:
            loop.hold("caregiver")
        self.keys.switch_key = plan.settings.switch_key
        overlay = Overlay(surface, plan.settings, beacon_time=loop.beacon_time)
        self.running = Running(loop, overlay)
        self.running.tidy_up.append(Voice(loop, overlay.unspoken.emit).speaker.hush)
        self.running.tidy_up += [SessionLog(loop, plan.profile or "").close, Hints(loop).close]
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

    def _stop_flicker(self) -> None:
        """Even in a pause, when nothing flickers: it would start again a moment later."""
        loop = self.running.loop if self.running else None
        if loop and loop.uses_beacons and flicker_switch.allows(loop.settings):
            flicker_switch.stop()
