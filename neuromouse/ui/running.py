"""A live loop and its voice on their own thread, with its overlay on this one."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, Signal

from neuromouse.desktop.narration import Narrator
from neuromouse.errors import NeuroMouseError
from neuromouse.events import (
    Answered,
    Belief,
    DirectionOffer,
    Event,
    Move,
    Offer,
    RegionOffer,
    ZoomFinished,
)
from neuromouse.live.loop import LiveLoop
from neuromouse.live.prompts import Prompts
from neuromouse.live.protecting import Protector, Watched
from neuromouse.live.sentry import Sentry
from neuromouse.live.voice import Voice
from neuromouse.storage.home import protections
from neuromouse.ui.beacons.painter import painter
from neuromouse.ui.flicker import flicker_switch
from neuromouse.ui.overlay import Overlay
from neuromouse.ui.overlay.situation import is_zoom

log = logging.getLogger(__name__)

_STOPPING_S = 8.0
CLEARING_S = 0.5
"""The longest that a click waits for the overlay to go. After that it passes through."""


class Running(QObject):
    event_seen = Signal(object)
    ended = Signal(object)
    """The loop ended by itself: with None, or with the error that ended it."""
    _heard = Signal(object)
    _finished = Signal(object)
    _must_clear = Signal(object)

    def __init__(self, loop: LiveLoop, overlay: Overlay, sentry: Sentry | None = None) -> None:
        """With a `sentry`, this loop is the user's mouse."""
        super().__init__()
        Watched(loop, sentry) if sentry else Protector(loop, protections())
        self.loop, self.overlay = loop, overlay
        speaker = Voice(loop, overlay.unspoken.emit).speaker
        loop.listeners.append(Prompts(Narrator(speaker), lambda: loop.settings).hear)
        self.tidy_up: list[Callable[[], object]] = [speaker.hush]
        """Called on the loop's thread once it has ended."""
        self._is_stopped = False
        self._offer: Offer | None = None
        self._has_just_answered = False
        self._thread = threading.Thread(target=self._work, name="live loop", daemon=True)
        self._heard.connect(self._show, Qt.ConnectionType.QueuedConnection)
        self._finished.connect(self._finish, Qt.ConnectionType.QueuedConnection)
        self._must_clear.connect(self._clear, Qt.ConnectionType.QueuedConnection)
        overlay.capture_failed.connect(self.follow_screens)
        loop.listeners.append(self._pass_on)

    def start(self) -> None:
        if self.loop.uses_beacons and flicker_switch.allows(self.loop.settings):
            painter().start()  # While the headset connects.
        self._thread.start()

    def stop(self) -> None:
        """Returns once the buttons are up and the headset is free."""
        if self._is_stopped:
            return
        self._is_stopped = True
        self.loop.stop()
        self.overlay.close()
        if self._thread.is_alive():
            self._thread.join(_STOPPING_S)

    def follow_screens(self) -> None:
        surface = self.overlay.surface
        if screens := surface.screens():
            display = surface.display()
            self.loop.ask(lambda loop: loop.set_screens(screens, display))

    def _work(self) -> None:
        failure: Exception | None = None
        try:
            self.loop.run()
        except NeuroMouseError as error:
            failure = error
        except Exception as error:
            log.exception("The live loop failed")
            failure = error
        for tidy in self.tidy_up:
            tidy()
        self._finished.emit(failure)

    def _pass_on(self, event: Event) -> None:
        if isinstance(event, Belief):
            return
        # A gesture ends a Zoom with no warning but the move that comes before its click.
        is_cut_short = isinstance(event, Move) and is_zoom(self._offer)
        is_ending = isinstance(event, ZoomFinished) or (
            is_cut_short and not self._has_just_answered
        )
        self._has_just_answered = isinstance(event, Answered)
        if isinstance(event, RegionOffer | DirectionOffer):
            self._offer = event
        self._heard.emit(event)
        if is_ending and not self._is_stopped:
            self._offer, cleared = None, threading.Event()
            self._must_clear.emit(cleared)
            cleared.wait(CLEARING_S)

    def _clear(self, cleared: threading.Event) -> None:
        if not self._is_stopped:
            self.overlay.clear_for_action()
        cleared.set()

    def _show(self, event: Event) -> None:
        if not self._is_stopped:
            self.overlay.take(event)
            self.event_seen.emit(event)

    def _finish(self, failure: Exception | None) -> None:
        if not self._is_stopped:
            self.stop()
            self.ended.emit(failure)
