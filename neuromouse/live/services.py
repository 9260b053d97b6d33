"""What runs beside the live loop: sounds, history and the file of events."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from neuromouse.errors import NeuroMouseError
from neuromouse.events import (
    Adapted,
    Alarm,
    Answered,
    Chosen,
    Click,
    Connected,
    Event,
    Key,
    Press,
    RegionOffer,
    Release,
    Scroll,
    State,
)
from neuromouse.history.recorder import SessionRecorder
from neuromouse.language.translation import tr
from neuromouse.live.loop import LiveLoop

RING_EVERY_S = 8.0
_EVERYDAY_PAUSES = ("hand", "caregiver", "flicker_rest")
_FAULT_EVERY_S = 30.0
_PLAIN = {
    Answered: "tick",
    Press: "press",
    Release: "release",
    Scroll: "scroll",
    Key: "key",
    Chosen: "chosen",
}


class Feedback:
    """The alarm sounds even where the other sounds are switched off."""

    def __init__(self, play: Callable[[str], object], is_on: bool) -> None:
        self.is_on = is_on
        self.alarm: str | None = None
        """The reason for the alarm that is ringing."""
        self._play = play
        self._ring_at_s = self._fault_at_s = 0.0
        self._wakefulness: str | None = None

    def hear(self, event: Event, now_s: float) -> None:
        if isinstance(event, Alarm):
            # A call is not answered by a fault coming and going.
            self.alarm, self._ring_at_s = "call" if self.alarm == "call" else event.reason, now_s
        elif (sound := self._sound_of(event, now_s)) and self.is_on:
            self._play(sound)

    def ring(self, now_s: float) -> None:
        if self.alarm and now_s >= self._ring_at_s:
            self._ring_at_s = now_s + RING_EVERY_S
            self._play("alarm")

    def _sound_of(self, event: Event, now_s: float) -> str | None:
        if isinstance(event, Click):
            if event.count > 1:
                return "double"
            return "click" if event.button == "left" else "other_click"
        if not isinstance(event, State):
            return _PLAIN.get(type(event))
        if event.state != "paused":
            before, self._wakefulness = self._wakefulness, event.state
            return event.state if before not in (None, event.state) else None
        if event.reason in _EVERYDAY_PAUSES or now_s < self._fault_at_s:
            return None
        self._fault_at_s = now_s + _FAULT_EVERY_S
        return "fault"


class Sounds:
    """The alarm stops when a hand moves the mouse, or when the fault that raised it is over."""

    def __init__(self, loop: LiveLoop, play: Callable[[str], object]) -> None:
        self._loop = loop
        self._feedback = Feedback(play, loop.settings.sounds)
        self._calm_at_s = loop.clock.now_s()
        loop.listeners.append(self._hear)
        loop.chores.append(self._ring)

    def silence(self) -> None:
        self._feedback.alarm = None

    def _hear(self, event: Event) -> None:
        self._feedback.is_on = self._loop.settings.sounds
        self._feedback.hear(event, self._loop.clock.now_s())

    def _ring(self) -> None:
        loop, feedback = self._loop, self._feedback
        is_paused = loop.engine is not None and loop.engine.state == "paused"
        is_over = feedback.alarm == "long_pause" and not (is_paused or loop.has_fault)
        if feedback.alarm is None:
            self._calm_at_s = loop.clock.now_s()
        elif is_over or loop.hand_at_s > self._calm_at_s:
            self.silence()
        feedback.ring(loop.clock.now_s())
        causes = {"call": tr("Calling for help."), "long_pause": tr("The mouse has stopped.")}
        cause = causes.get(feedback.alarm or "")
        loop.notice("alarm", cause and f"{cause} {tr('Move the real mouse to stop the alarm.')}")


class SessionLog:
    """Records a session for each engine in the history. A disk error becomes a notice."""

    def __init__(self, loop: LiveLoop, profile: str) -> None:
        self._loop, self._profile = loop, profile
        self._recorder: SessionRecorder | None = None
        loop.listeners.append(self._hear)

    def close(self) -> None:
        recorder, self._recorder = self._recorder, None
        if recorder is not None:
            recorder.close()

    def _hear(self, event: Event) -> None:
        loop, engine = self._loop, self._loop.engine
        if engine is not None and isinstance(event, Connected):
            self.close()
            self._recorder = SessionRecorder(
                self._profile,
                source=loop.plan.source_name,
                simulated=loop.plan.is_simulated,
                method=loop.method,
                mode=loop.settings.mode,
                state=engine.state,
                on_trouble=lambda text: loop.ask(lambda _: loop.notice("history", text)),
            )
        if engine is not None and self._recorder is not None:
            self._recorder.record([event])
            if isinstance(event, Adapted):
                self._recorder.save_weights(engine.snapshot(event.method), event.change)


class EventFile:
    """JSON lines, written as they happen. Which key was typed is left out."""

    def __init__(self, path: Path, append: bool = False) -> None:
        flags = os.O_WRONLY | os.O_CREAT | (os.O_APPEND if append else os.O_TRUNC)
        try:
            self._file = os.fdopen(os.open(path, flags, 0o600), "w", encoding="utf-8", buffering=1)
        except OSError as error:
            raise NeuroMouseError(
                f"The events cannot be written to {path} ({error.strerror}): "
                "give --events a file in a folder that you may write in."
            ) from error

    def follow(self, loop: LiveLoop) -> None:
        is_typing = False

        def write(event: Event) -> None:
            nonlocal is_typing
            if isinstance(event, RegionOffer):
                is_typing = event.kind == "keyboard"
            # With the offer before it, an answer on the keyboard would name the key.
            is_secret = isinstance(event, Key) or (is_typing and isinstance(event, Answered))
            fields = {"type": event.type, "t": event.t} if is_secret else event.as_dict()
            try:
                if not self._file.closed:
                    self._file.write(json.dumps(fields) + "\n")
            except OSError as error:
                self.close()
                text = tr("The file of events ends here ({cause}). The pointer still works.")
                loop.notice("events", text.format(cause=error.strerror))

        loop.listeners.append(write)

    def close(self) -> None:
        with suppress(OSError):
            self._file.close()
