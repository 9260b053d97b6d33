"""What the live loop says beside the engine's own events."""

from __future__ import annotations

from dataclasses import dataclass

from neuromouse.events import Event


@dataclass(frozen=True)
class Connected(Event):
    """An engine is running. Each command's place in `commands` gives it its symbol and colour."""

    type = "connected"
    commands: tuple[str, ...]


@dataclass(frozen=True)
class Notice(Event):
    """A sentence for the caregiver. It stands until the next one on its topic, which may be ""."""

    type = "notice"
    topic: str
    text: str
