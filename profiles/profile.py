"""One person: their settings, and the way to the rest of their records."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from profiles.calibrations import Calibrations
from profiles.connection import Connection
from profiles.history import Changes, Notes, Runs, Sessions
from profiles.values import to_json, to_stamp

KEPT_CLICK_PLACES = 2000


class Profile:
    def __init__(self, connection: Connection, profile_id: int, uid: str, name: str) -> None:
        self._sql = connection
        self.id = profile_id
        self.uid = uid
        self.name = name
        self.calibrations = Calibrations(connection, profile_id, uid)
        self.runs = Runs(connection, profile_id)
        self.sessions = Sessions(connection, profile_id)
        self.changes = Changes(connection, profile_id)
        self.notes = Notes(connection, profile_id)

    def mark_used(self) -> None:
        self._sql.rows("UPDATE profiles SET last_used_at = ? WHERE id = ?", [to_stamp(), self.id])

    def settings(self) -> dict[str, Any]:
        stored = self._sql.value("SELECT settings FROM profiles WHERE id = ?", [self.id])
        return dict(json.loads(stored or "{}"))

    def update_settings(
        self,
        values: Mapping[str, Any],
        defaults: Mapping[str, Any] | None = None,
        at: datetime | None = None,
    ) -> None:
        """Merge `values` in, and log each that differs from the stored value or its default."""
        values = json.loads(to_json(values))
        with self._sql.atomic():
            stored = self.settings()
            before = {**(defaults or {}), **stored}
            for name, value in values.items():
                if before.get(name) != value:
                    self.changes.add("setting", name, before.get(name), value, at)
            self._sql.rows(
                "UPDATE profiles SET settings = ? WHERE id = ?", [to_json(stored | values), self.id]
            )

    def click_places(self) -> list[tuple[int, int]]:
        """Where this person last clicked on the desktop, oldest first."""
        return self._sql.rows(
            "SELECT x, y FROM click_places WHERE profile_id = ? ORDER BY id", [self.id]
        )

    def add_click_places(self, places: Iterable[tuple[int, int]]) -> None:
        with self._sql.atomic():
            rows = [(self.id, int(x), int(y)) for x, y in places]
            self._sql.insert_all("click_places", ("profile_id", "x", "y"), rows)
            self._sql.rows(
                "DELETE FROM click_places WHERE id IN (SELECT id FROM click_places"
                " WHERE profile_id = ? ORDER BY id DESC LIMIT -1 OFFSET ?)",
                [self.id, KEPT_CLICK_PLACES],
            )
