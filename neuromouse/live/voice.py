"""Speaks what the user says, or has it shown where nothing can be heard."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from neuromouse.desktop.speech import Speaker
from neuromouse.events import Event, Said
from neuromouse.live.loop import LiveLoop


class Voice:
    def __init__(self, loop: LiveLoop, show: Callable[[str], object]) -> None:
        """`show` is called from another thread."""
        self.speaker = Speaker()
        self._loop, self._show = loop, show
        loop.listeners.append(self._hear)

    def _hear(self, event: Event) -> None:
        if isinstance(event, Said):
            show = partial(self._show, event.text)
            self.speaker.say(event.text, self._loop.settings.language, on_failure=show)
