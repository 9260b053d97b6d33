"""Sums of typing, Talk, checks and lost time. They hold no text, and no time of any one key."""

from __future__ import annotations

from neuromouse import events
from neuromouse.history.questions import outcome_of
from profiles.records import Session

NO_OBSTACLE = "none"
_CHOSEN_PAUSES = (NO_OBSTACLE, "caregiver", "flicker_rest")

Sum = tuple[str, str, float]
"""A subject, a name within it, and what to add."""


class Tallier:
    def __init__(self) -> None:
        self._is_writing = self._is_in_talk = False
        self._asked_s: float | None = None

    def pass_time(self, seconds: float, obstacle: str) -> list[Sum]:
        if self._asked_s is not None:
            self._asked_s += seconds
        subjects = {"talk": self._is_in_talk, "typing": self._is_writing and self._asked_s is None}
        return [
            ("obstacles", obstacle or NO_OBSTACLE, seconds),
            *((subject, "seconds", seconds) for subject, is_on in subjects.items() if is_on),
        ]

    def count(self, event: events.Event) -> list[Sum]:
        match event:
            case events.RegionOffer(kind="question"):
                self._asked_s = self._asked_s or 0.0
            case events.RegionOffer() | events.DirectionOffer():
                self._is_in_talk = getattr(event, "kind", "") == "talk"
                self._is_writing = isinstance(event, events.RegionOffer) and _is_for_writing(event)
            case events.Key(key="backspace") if self._is_writing:
                return [("typing", "erased", 1)]
            case events.Key(key=key, modifiers=()) if self._is_writing:
                return [("typing", "added", len(key) == 1 or key == "space")]
            case events.Said():
                # Spelling in Talk presses no keys, so its text counts when it is said.
                spelt = len(event.text) if event.name == "say" else 0
                return [("talk", "phrases", 1), ("typing", "added", spelt)]
            case events.Answer():
                asked_s, self._asked_s = self._asked_s or 0.0, None
                if event.known:  # a real question's length would tell whether it was answered
                    return [("checks", outcome_of(event), 1), ("checks", "seconds", asked_s)]
        return []


def _is_for_writing(offer: events.RegionOffer) -> bool:
    """Private text is left out: even a count could give a password's length away."""
    if offer.kind == "keyboard":
        return not (offer.typing and offer.typing.is_private)
    return offer.asked is not None and "space" in offer.asked.titles


def tally(session: Session, subject: str, name: str) -> float:
    return session.tallies.get(subject, {}).get(name, 0.0)


def characters(session: Session) -> int:
    return max(round(tally(session, "typing", "added") - tally(session, "typing", "erased")), 0)


def talk_s(session: Session) -> float:
    if not session.tallies:
        return session.awake_s * (session.mode == "talk")
    return tally(session, "talk", "seconds")


def unusable_s(session: Session) -> dict[str, float]:
    """By cause. Of a session without tallies, only its pauses are known."""
    obstacles = session.tallies.get("obstacles", session.states.get("paused", {}))
    return {cause: s for cause, s in obstacles.items() if cause not in _CHOSEN_PAUSES}
