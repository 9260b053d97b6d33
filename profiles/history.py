"""A profile's history: its sessions, runs of cued trials, changes and notes."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np

from profiles.connection import Part, stamps_of
from profiles.errors import StoreError
from profiles.records import (
    ALWAYS,
    OUTCOMES,
    Change,
    Note,
    Period,
    Run,
    Session,
    SessionEvent,
    TrialRecord,
)
from profiles.values import contact_json, from_stamp, to_json, to_stamp

PATH_POINTS = 64
MAX_NOTE_LENGTH = 10_000
_SESSION_COLUMNS = [item.name for item in fields(Session)]
_SESSION_TABLES = ("states", "electrodes", "tallies")


class Sessions(Part):
    """A session is known by when it started."""

    def save(self, session: Session, new_events: Iterable[SessionEvent] = ()) -> None:
        """Write the totals so far, over any written before, and add the events."""
        row = vars(session) | {
            "started_at": to_stamp(session.started_at),
            **{name: to_json(getattr(session, name)) for name in _SESSION_TABLES},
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
            f"SELECT {', '.join(_SESSION_COLUMNS)} FROM sessions"
            " WHERE profile_id = ? AND started_at >= ? AND started_at < ? ORDER BY started_at",
            [self._profile_id, *stamps_of(period)],
        )
        sessions = []
        for row in rows:
            values = dict(zip(_SESSION_COLUMNS, row, strict=True))
            values.update(
                started_at=from_stamp(values["started_at"]),
                simulated=bool(values["simulated"]),
                closed=bool(values["closed"]),
                **{name: json.loads(values[name]) for name in _SESSION_TABLES},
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

    def events_of(self, kind: str, period: Period) -> list[tuple[datetime, dict[str, Any]]]:
        """Each one's time and data, from the real sessions that began in the period."""
        rows = self._sql.rows(
            "SELECT started_at, t_s, data FROM events JOIN sessions ON session_id = id WHERE"
            " profile_id = ? AND type = ? AND NOT simulated AND started_at >= ? AND started_at < ?",
            [self._profile_id, kind, *stamps_of(period)],
        )
        return [
            (from_stamp(at) + timedelta(seconds=t_s), json.loads(data)) for at, t_s, data in rows
        ]


class Runs(Part):
    """Trials are stored as they end, so a run that is cut short keeps what was done."""

    def start(
        self,
        task: str,
        *,
        method: str,
        chance: float | None = None,
        simulated: bool = False,
        calibration_id: int | None = None,
        at: datetime | None = None,
    ) -> int:
        row = {
            "profile_id": self._profile_id,
            "calibration_id": calibration_id,
            "started_at": to_stamp(at),
            "task": task,
            "method": method,
            "chance": None if chance is None else float(chance),
            "simulated": bool(simulated),
        }
        return self._sql.insert("runs", row)

    def add_trial(self, run_id: int, trial: TrialRecord) -> None:
        if trial.outcome not in OUTCOMES:
            raise ValueError(f"A trial's outcome is one of {OUTCOMES}, not {trial.outcome!r}.")
        x, y = (None, None) if trial.target_xy is None else map(float, trial.target_xy)
        row = {
            "run_id": run_id,
            "target": str(trial.target),
            "outcome": trial.outcome,
            "time_s": float(trial.time_s),
            "target_x": x,
            "target_y": y,
            "extra": to_json(trial.extra),
            "path": to_json(_thinned(trial.path)),
        }
        with self._sql.atomic():
            done = self._sql.value("SELECT max(number) FROM trials WHERE run_id = ?", [run_id])
            self._sql.insert("trials", row | {"number": (done or 0) + 1})

    def finish(
        self,
        run_id: int,
        figures: Mapping[str, Any] | None = None,
        details: Mapping[str, Any] | None = None,
    ) -> None:
        self._sql.rows(
            "UPDATE runs SET figures = ?, contact = ?, details = ? WHERE id = ? AND profile_id = ?",
            [
                to_json(figures or {}),
                contact_json(details),
                to_json(details or {}),
                run_id,
                self._profile_id,
            ],
        )

    def all(self, period: Period = ALWAYS) -> list[Run]:
        """Oldest first. A run that was left before its first trial does not count."""
        rows = self._sql.rows(
            "SELECT id, started_at, task, method, calibration_id, chance, simulated, figures,"
            " count(outcome), total(outcome = 'hit'), total(outcome = 'miss'),"
            " total(outcome = 'wrong'), total(outcome = 'timeout'), total(time_s),"
            " total(time_s * (outcome = 'hit')), total(time_s * time_s * (outcome = 'hit')),"
            " contact, total(time_s * time_s)"
            " FROM runs LEFT JOIN trials INDEXED BY trial_outcomes ON run_id = id"
            " WHERE profile_id = ? AND started_at >= ? AND started_at < ?"
            " GROUP BY started_at, id HAVING count(outcome) OR figures != '{}'"
            " ORDER BY started_at, id",
            [self._profile_id, *stamps_of(period)],
        )
        return [_run(row) for row in rows]

    def trials(self, run_id: int) -> list[TrialRecord]:
        rows = self._sql.rows(
            "SELECT target, outcome, time_s, path, target_x, target_y, extra"
            " FROM trials WHERE run_id = ? ORDER BY number",
            [run_id],
        )
        return [
            TrialRecord(
                target,
                outcome,
                time_s,
                json.loads(path),
                None if x is None or y is None else (x, y),
                json.loads(extra),
            )
            for target, outcome, time_s, path, x, y, extra in rows
        ]

    def outcomes(self, run_id: int) -> list[tuple[str, str, float]]:
        """Each trial's target, outcome and time, without the cost of reading its path."""
        sql = "SELECT target, outcome, time_s FROM trials WHERE run_id = ? ORDER BY number"
        return self._sql.rows(sql, [run_id])

    def details(self, run_id: int) -> dict[str, Any]:
        sql = "SELECT details FROM runs WHERE id = ? AND profile_id = ?"
        return dict(json.loads(self._sql.value(sql, [run_id, self._profile_id]) or "{}"))


def _thinned(path: Sequence[Sequence[float]]) -> list[list[float]]:
    kept = np.linspace(0, len(path) - 1, min(len(path), PATH_POINTS)).round().astype(int)
    return [[float(f"{value:.5g}") for value in path[index]] for index in kept]


def _run(row: Sequence[Any]) -> Run:
    number, started_at, task, method, calibration_id, chance, simulated, figures = row[:8]
    trials, hits, misses, wrong, timeouts = map(int, row[8:13])
    return Run(
        id=number,
        started_at=from_stamp(started_at),
        task=task,
        method=method,
        calibration_id=calibration_id,
        chance=chance,
        simulated=bool(simulated),
        trials=trials,
        hits=hits,
        misses=misses,
        wrong=wrong,
        timeouts=timeouts,
        time_s=row[13],
        hit_s=row[14],
        hit_s_squared=row[15],
        figures=json.loads(figures),
        contact=json.loads(row[16]),
        time_s_squared=row[17],
    )


class Changes(Part):
    def add(self, kind: str, name: str, old: Any, new: Any, at: datetime | None = None) -> None:
        row = {"profile_id": self._profile_id, "changed_at": to_stamp(at), "kind": kind}
        self._sql.insert("changes", row | {"name": name, "old": to_json(old), "new": to_json(new)})

    def all(self, period: Period = ALWAYS, *, routine: bool = True) -> list[Change]:
        """Oldest first. Without `routine`, the steady small updates of weights are left out."""
        rows = self._sql.rows(
            "SELECT changed_at, kind, name, old, new FROM changes"
            " WHERE profile_id = ? AND changed_at >= ? AND changed_at < ?"
            """ AND (? OR kind != 'weights' OR new NOT IN ('"updated"', '"practice"'))"""
            " ORDER BY changed_at, rowid",
            [self._profile_id, *stamps_of(period), routine],
        )
        return [
            Change(from_stamp(at), kind, name, json.loads(old), json.loads(new))
            for at, kind, name, old, new in rows
        ]


class Notes(Part):
    def add(self, text: str, day: date | None = None) -> int:
        row = {
            "profile_id": self._profile_id,
            "written_at": to_stamp(),
            "text": _checked_note(text),
        }
        return self._sql.insert("notes", row | {"day": (day or date.today()).isoformat()})

    def edit(self, note_id: int, text: str, day: date) -> None:
        self._sql.rows(
            "UPDATE notes SET text = ?, day = ?, written_at = ? WHERE id = ? AND profile_id = ?",
            [_checked_note(text), day.isoformat(), to_stamp(), note_id, self._profile_id],
        )

    def remove(self, note_id: int) -> None:
        self._sql.rows(
            "DELETE FROM notes WHERE id = ? AND profile_id = ?", [note_id, self._profile_id]
        )

    def all(self, period: Period = ALWAYS) -> list[Note]:
        rows = self._sql.rows(
            "SELECT id, day, text FROM notes WHERE profile_id = ? AND day BETWEEN ? AND ?"
            " ORDER BY day, id",
            [self._profile_id, str(period.first or date.min), str(period.last or date.max)],
        )
        return [Note(note_id, date.fromisoformat(day), text) for note_id, day, text in rows]


def _checked_note(text: str) -> str:
    text = text.strip().encode(errors="replace").decode()
    if not text:
        raise StoreError("The note is empty: write something first.")
    if len(text) > MAX_NOTE_LENGTH:
        raise StoreError(
            f"The note has {len(text):,} characters: split it into notes of {MAX_NOTE_LENGTH:,}."
        )
    return text
