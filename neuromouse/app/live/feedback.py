"""Which sound confirms which event, and an alarm that goes on until someone comes."""

from __future__ import annotations

from collections.abc import Callable

from neuromouse.events import Alarm, Chosen, Click, Event, Key, Press, Release, Scroll, State

RING_EVERY_S = 8.0
_EVERYDAY_PAUSES = ("hand", "caregiver", "flicker_rest")
_FAULT_EVERY_S = 30.0
_PLAIN = {Press: "press", Release: "release", Scroll: "scroll", Key: "key", Chosen: "chosen"}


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
