"""What runs beside the live loop: sounds, history and the file of events."""

from __future__ import annotations

import json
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
    Release,
    Scroll,
    State,
)
from neuromouse.history.recorder import SessionRecorder
from neuromouse.language.translation import tr
from neuromouse.live.bells import open_events
from neuromouse.live.loop import LiveLoop
from neuromouse.live.redaction import Redaction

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


class Sounds:
    """The short tones. The alarm is the sentry's, and rings even where these are switched off."""

    def __init__(self, loop: LiveLoop, play: Callable[[str], object]) -> None:
        self._loop, self._play = loop, play
        self._fault_at_s = 0.0
        self._wakefulness: str | None = None
        loop.listeners.append(self._hear)

    def _hear(self, event: Event) -> None:
        if (
            sound := self._sound_of(event, self._loop.clock.now_s())
        ) and self._loop.settings.sounds:
            self._play(sound)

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


class SessionLog:
    """Records a session for each engine in the history. A disk error becomes a notice."""

    def __init__(self, loop: LiveLoop, profile: str) -> None:
        self._loop, self._profile = loop, profile
        self._recorder: SessionRecorder | None = None
        loop.listeners.append(self._hear)
        loop.chores.append(self._note_obstacle)

    def close(self) -> None:
        recorder, self._recorder = self._recorder, None
        if recorder is not None:
            recorder.close()

    def _note_obstacle(self) -> None:
        """The caregiver's Pause comes first: a headset that is off for the night is no fault."""
        if recorder := self._recorder:
            is_paused = "caregiver" in self._loop.holds
            recorder.set_obstacle("caregiver" if is_paused else self._loop.obstacle)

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
    """JSON lines, written as they happen. What was typed is left out."""

    def __init__(self, path: Path, append: bool = False) -> None:
        try:
            self._file = open_events(path, append)
        except OSError as error:
            raise NeuroMouseError(
                f"The events cannot be written to {path} ({error.strerror}): "
                "give --events a file in a folder that you may write in."
            ) from error

    def follow(self, loop: LiveLoop) -> None:
        redaction = Redaction()

        def write(event: Event) -> None:
            if isinstance(event, Alarm):
                return  # The sentry writes one at each ring, with or without a loop.
            fields = redaction.fields_of(event)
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
