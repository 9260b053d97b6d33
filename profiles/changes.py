"""The log of changes to settings and weights."""

from __future__ import annotations

import json
from datetime import datetime
from typing import Any

from profiles.connection import Part, stamps_of
from profiles.records import ALWAYS, Change, Period
from profiles.values import from_stamp, to_json, to_stamp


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
