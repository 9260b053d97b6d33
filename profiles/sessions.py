"""Sessions of daily use. Each row holds its own totals, so no trend has to read the events."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import fields
from datetime import datetime

from profiles.connection import Part, stamps_of
from profiles.records import ALWAYS, Period, Session, SessionEvent
from profiles.values import from_stamp, to_json, to_stamp

_COLUMNS = [item.name for item in fields(Session)]


class Sessions(Part):
    """A session is known by when it started."""

    def save(self, session: Session, new_events: Iterable[SessionEvent] = ()) -> None:
        """Write the totals so far, over any written before, and add the events."""
        row = vars(session) | {
            "started_at": to_stamp(session.started_at),
            "states": to_json(session.states),
            "electrodes": to_json(session.electrodes),
        }
        with self._sql.atomic():
            session_id = self._sql.value(
                f"INSERT INTO sessions (profile_id, {', '.join(row)})"
                f" VALUES (?{', ?' * len(row)}) ON CONFLICT (profile_id, started_at) DO UPDATE"
                f" SET {', '.join(f'{name} = excluded.{name}' for name in row)} RETURNING id",
                [self._profile_id, *row.values()],
            )
            self._sql.insert_all(
                "events",
                ("session_id", "t_s", "type", "data"),
                (
                    (session_id, round(t_s, 3), kind, to_json(data))
                    for t_s, kind, data in new_events
                ),
            )

    def all(self, period: Period = ALWAYS) -> list[Session]:
        """Oldest first."""
        rows = self._sql.rows(
            f"SELECT {', '.join(_COLUMNS)} FROM sessions"
            " WHERE profile_id = ? AND started_at >= ? AND started_at < ? ORDER BY started_at",
            [self._profile_id, *stamps_of(period)],
        )
        sessions = []
        for row in rows:
            values = dict(zip(_COLUMNS, row, strict=True))
            values.update(
                started_at=from_stamp(values["started_at"]),
                simulated=bool(values["simulated"]),
                closed=bool(values["closed"]),
                states=json.loads(values["states"]),
                electrodes=json.loads(values["electrodes"]),
            )
            sessions.append(Session(**values))
        return sessions

    def events(self, started_at: datetime) -> list[SessionEvent]:
        rows = self._sql.rows(
            "SELECT t_s, type, data FROM events JOIN sessions ON session_id = id"
            " WHERE profile_id = ? AND started_at = ? ORDER BY events.rowid",
            [self._profile_id, to_stamp(started_at)],
        )
        return [SessionEvent(t_s, kind, json.loads(data)) for t_s, kind, data in rows]
