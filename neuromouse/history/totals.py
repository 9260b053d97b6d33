"""Decides what of the engine's events is kept, and adds up a session's totals."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from neuromouse import events
from neuromouse.history.questions import outcome_of
from neuromouse.history.tallies import Sum, Tallier
from profiles.records import Session, SessionEvent


@dataclass
class Batch:
    """What one session has not yet had written."""

    session: Session
    events: list[SessionEvent] = field(default_factory=list)
    click_places: list[tuple[int, int]] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)


class SessionCounter:
    """Keeps only what is listed here. No key, move, offer or belief reaches the history."""

    def __init__(self, session: Session, state: str) -> None:
        self._batch = Batch(session)
        self._state, self._reason = state, "start"
        self._qualities: dict[str, str] = {}
        self._is_typing = False
        self._tallier = Tallier()
        self.obstacle: str | None = None
        """What is in the user's way, where a live loop tells that. Otherwise it is any pause."""

    @property
    def session(self) -> Session:
        return self._batch.session

    def pass_time(self, seconds: float) -> None:
        session = self.session
        total = f"{self._state}_s"
        setattr(session, total, getattr(session, total) + seconds)
        _add(session.states, self._state, self._reason, seconds)
        pause = self._reason if self._state == "paused" else ""
        obstacle = pause if self.obstacle is None else self.obstacle
        self._tally(self._tallier.pass_time(seconds, obstacle))
        # A headset that is silent, or lies on the table, says nothing of any one electrode.
        if self._reason != "signal_lost" and "good" in self._qualities.values():
            for electrode, quality in self._qualities.items():
                _add(session.electrodes, electrode, quality, seconds)

    def count(self, event: events.Event) -> None:
        self._tally(self._tallier.count(event))
        match event:
            case events.RegionOffer() | events.DirectionOffer():
                self._is_typing = getattr(event, "kind", "") == "keyboard"
            case events.State():
                self._state, self._reason = event.state, event.reason
                self._keep(event, state=event.state, reason=event.reason)
            case events.Contact():
                self._qualities = dict(event.electrodes)
                poor = {name: q for name, q in self._qualities.items() if q != "good"}
                self._keep(event, poor=poor)
            case events.Alarm():
                self.session.alarms += 1
                self._keep(event, reason=event.reason)
            case events.Answer():
                self._keep(event, outcome=outcome_of(event))
            case events.SettingChanged():
                self._batch.settings[event.name] = event.value
                self._keep(event, name=event.name, value=event.value)
            case _ if not self._is_typing:  # even the length of a Zoom hints at which key it chose
                self._count_action(event)

    def _count_action(self, event: events.Event) -> None:
        session = self.session
        match event:
            case events.Click():
                session.clicks += 1
                self._batch.click_places.append((event.x, event.y))
                self._keep(event, button=event.button, count=event.count)
            case events.Press():
                session.clicks += 1
                self._keep(event, button=event.button)
            case events.Scroll():
                self._keep(event)
            case events.Chosen():
                session.cancels += event.name == "cancel"
                self._keep(event, name=event.name)
            case events.ZoomFinished():
                session.zooms += 1
                session.zoom_s += float(event.duration_s)
                session.zoom_bits += float(event.bits)
                session.zoom_s_squared += float(event.duration_s**2)
                session.zoom_bits_squared += float(event.bits**2)
                session.zoom_bits_by_s += float(event.bits * event.duration_s)
                session.zoom_answers += int(event.answers)
                session.agreeing_answers += float(event.agreement * event.answers)
                self._keep(
                    event,
                    duration_s=round(event.duration_s, 2),
                    answers=event.answers,
                    bits=round(event.bits, 2),
                    agreement=round(event.agreement, 3),
                )

    def take(self, *, closed: bool = False) -> Batch:
        """The totals so far, with everything kept since the last call."""
        taken, self._batch = self._batch, Batch(self.session)
        taken.session = replace(
            self.session,
            closed=closed,
            states=_rounded(self.session.states),
            electrodes=_rounded(self.session.electrodes),
            tallies=_rounded(self.session.tallies),
        )
        return taken

    def start_again(self, at: datetime) -> None:
        """Begin a new session in the present state."""
        old = self.session
        self._batch = Batch(Session(at, old.source, old.simulated, old.method, old.mode))

    def _tally(self, sums: list[Sum]) -> None:
        for subject, name, amount in sums:
            _add(self.session.tallies, subject, name, amount)

    def _keep(self, event: events.Event, **data: Any) -> None:
        self._batch.events.append(SessionEvent(self.session.duration_s, event.type, data))


def _add(table: dict[str, dict[str, float]], row: str, column: str, seconds: float) -> None:
    cells = table.setdefault(row, {})
    cells[column] = cells.get(column, 0.0) + seconds


def _rounded(table: dict[str, dict[str, float]]) -> dict[str, dict[str, float]]:
    return {row: {key: round(s, 2) for key, s in cells.items()} for row, cells in table.items()}
