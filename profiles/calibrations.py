"""A profile's calibrations, with their weights and the EEG that they were fitted on."""

from __future__ import annotations

import json
import secrets
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from profiles.connection import Connection, Part, explained, stamps_of
from profiles.errors import StoreError
from profiles.folder import make_private_folder, written_whole
from profiles.history import Changes
from profiles.records import ALWAYS, Calibration, Period
from profiles.values import contact_json, from_stamp, to_json, to_stamp
from profiles.weights import pack, unpack


class Calibrations(Part):
    """Of each method, at most one is active and drives the desktop, and at most one stands by.

    None is ever lost.
    """

    def __init__(self, connection: Connection, profile_id: int, profile_uid: str) -> None:
        super().__init__(connection, profile_id)
        self._changes = Changes(connection, profile_id)
        self._recordings = connection.folder.recordings(profile_uid)

    def add(
        self,
        *,
        method: str,
        kind: str,
        verdict: str,
        p_value: float | None,
        weights: Mapping[str, NDArray[Any]],
        active: bool,
        figures: Mapping[str, Any] | None = None,
        advice: Sequence[str] = (),
        details: Mapping[str, Any] | None = None,
        simulated: bool = False,
        at: datetime | None = None,
    ) -> int:
        row = {
            "profile_id": self._profile_id,
            "created_at": to_stamp(at),
            "method": method,
            "kind": kind,
            "verdict": verdict,
            "p_value": None if p_value is None else float(p_value),
            "simulated": bool(simulated),
            "active": False,
            "figures": to_json(figures or {}),
            "advice": to_json(advice),
            "contact": contact_json(details),
            "details": to_json(details or {}),
        }
        blob = pack(weights)
        with self._sql.atomic():
            calibration_id = self._sql.insert("calibrations", row)
            self._put_weights(calibration_id, blob, at, adapted=False)
            if active:
                self.activate(calibration_id, "calibrated", at)
        self._sql.wants_backup = True
        return calibration_id

    def all(self, period: Period = ALWAYS) -> list[Calibration]:
        """Oldest first."""
        return self._select("created_at >= ? AND created_at < ?", *stamps_of(period))

    def get(self, calibration_id: int) -> Calibration:
        found = self._select("id = ?", calibration_id)
        if not found:
            raise StoreError(f"This profile has no calibration {calibration_id}: choose another.")
        return found[0]

    def active(self) -> dict[str, Calibration]:
        return {calibration.method: calibration for calibration in self._select("active")}

    def standby(self) -> dict[str, Calibration]:
        return {calibration.method: calibration for calibration in self._select("standby")}

    def running(self) -> dict[str, Calibration]:
        """By kind: those that a session may be using, active or standing by."""
        return {
            calibration.kind: calibration for calibration in self._select("(active OR standby)")
        }

    def latest(self, method: str) -> Calibration | None:
        found = self._select("method = ?", method)
        return found[-1] if found else None

    def details(self, calibration_id: int) -> dict[str, Any]:
        sql = "SELECT details FROM calibrations WHERE id = ?"
        return dict(json.loads(self._sql.value(sql, [self.get(calibration_id).id])))

    def activate(
        self,
        calibration_id: int,
        reason: str = "restored",
        at: datetime | None = None,
        *,
        standby_id: int | None = None,
    ) -> None:
        """`standby_id` names the one of the same method that is to stand by from now on."""
        with self._sql.atomic():
            method = self.get(calibration_id).method
            self._stand_down(method)
            self._sql.rows("UPDATE calibrations SET active = 1 WHERE id = ?", [calibration_id])
            self._sql.rows(
                "UPDATE calibrations SET standby = 1"
                " WHERE id = ? AND profile_id = ? AND method = ?",
                [standby_id, self._profile_id, method],
            )
            self._changes.add("weights", method, None, reason, at)

    def deactivate(self, method: str) -> None:
        with self._sql.atomic():
            if method in self.active():
                self._stand_down(method)
                self._changes.add("weights", method, None, "withdrawn")

    def weights(self, calibration_id: int, *, adapted: bool = True) -> dict[str, NDArray[Any]]:
        """What has been learnt in use, if anything and unless `adapted` is false."""
        blob = self._sql.value(
            "SELECT arrays FROM weights WHERE calibration_id = ? AND adapted <= ?"
            " ORDER BY adapted DESC LIMIT 1",
            [self.get(calibration_id).id, adapted],
        )
        return unpack(blob or b"")

    def save_adapted(
        self,
        calibration_id: int,
        arrays: Mapping[str, NDArray[Any]],
        change: str = "updated",
        at: datetime | None = None,
    ) -> None:
        blob = pack(arrays)
        with self._sql.atomic():
            calibration = self.get(calibration_id)
            # Weights change after every choice, and a row for each would time a person's typing.
            last_hour = calibration.adapted_at and to_stamp(calibration.adapted_at)[:13]
            if change != "updated" or last_hour != to_stamp(at)[:13]:
                self._changes.add("weights", calibration.method, None, change, at)
            self._put_weights(calibration_id, blob, at, adapted=True)

    def reset_adapted(self, calibration_id: int) -> None:
        with self._sql.atomic():
            calibration = self.get(calibration_id)
            if calibration.adapted_at:
                sql = "DELETE FROM weights WHERE calibration_id = ? AND adapted"
                self._sql.rows(sql, [calibration_id])
                self._changes.add("weights", calibration.method, None, "reset")

    @contextmanager
    def new_recording(self, calibration_id: int, suffix: str = ".bdf") -> Iterator[Path]:
        """Give a path to write this calibration's EEG to. It is kept if the block succeeds."""
        made_at = self.get(calibration_id).created_at
        name = f"{made_at:%Y-%m-%dT%H%M%SZ}-{len(self.recordings(calibration_id)) + 1:02}"
        name += f"-{secrets.token_hex(3)}{suffix}"
        with explained(self._sql.folder):
            with written_whole(make_private_folder(self._recordings) / name) as draft:
                yield draft
            self._sql.insert("recordings", {"calibration_id": calibration_id, "file_name": name})

    def recordings(self, calibration_id: int) -> list[Path]:
        rows = self._sql.rows(
            "SELECT file_name FROM recordings WHERE calibration_id = ? ORDER BY rowid",
            [self.get(calibration_id).id],
        )
        return [self._recordings / name for (name,) in rows]

    def _stand_down(self, method: str) -> None:
        self._sql.rows(
            "UPDATE calibrations SET active = 0, standby = 0"
            " WHERE profile_id = ? AND method = ? AND (active OR standby)",
            [self._profile_id, method],
        )

    def _put_weights(
        self, calibration_id: int, blob: bytes, at: datetime | None, *, adapted: bool
    ) -> None:
        self._sql.rows(
            "INSERT OR REPLACE INTO weights VALUES (?, ?, ?, ?)",
            [calibration_id, adapted, to_stamp(at), blob],
        )

    def _select(self, condition: str, *values: Any) -> list[Calibration]:
        rows = self._sql.rows(
            "SELECT id, created_at, method, kind, verdict, p_value, simulated, active, figures,"
            " advice, contact, standby,"
            " (SELECT saved_at FROM weights WHERE calibration_id = id AND adapted)"
            f" FROM calibrations WHERE profile_id = ? AND {condition} ORDER BY created_at, id",
            [self._profile_id, *values],
        )
        return [_calibration(row) for row in rows]


def _calibration(row: Sequence[Any]) -> Calibration:
    number, made_at, method, kind, verdict, p_value, simulated, active = row[:8]
    figures, advice, contact, standby, at = row[8:]
    return Calibration(
        id=number,
        created_at=from_stamp(made_at),
        method=method,
        kind=kind,
        verdict=verdict,
        p_value=p_value,
        simulated=bool(simulated),
        active=bool(active),
        figures=json.loads(figures),
        advice=tuple(json.loads(advice)),
        contact=json.loads(contact),
        adapted_at=from_stamp(at) if at else None,
        standby=bool(standby),
    )
