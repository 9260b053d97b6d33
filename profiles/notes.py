"""The clinician's dated notes."""

from __future__ import annotations

from datetime import date

from profiles.connection import Part
from profiles.errors import StoreError
from profiles.records import ALWAYS, Note, Period
from profiles.values import to_stamp

MAX_NOTE_LENGTH = 10_000


class Notes(Part):
    def add(self, text: str, day: date | None = None) -> int:
        row = {"profile_id": self._profile_id, "written_at": to_stamp(), "text": _checked(text)}
        return self._sql.insert("notes", row | {"day": (day or date.today()).isoformat()})

    def edit(self, note_id: int, text: str, day: date) -> None:
        self._sql.rows(
            "UPDATE notes SET text = ?, day = ?, written_at = ? WHERE id = ? AND profile_id = ?",
            [_checked(text), day.isoformat(), to_stamp(), note_id, self._profile_id],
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


def _checked(text: str) -> str:
    text = text.strip().encode(errors="replace").decode()
    if not text:
        raise StoreError("The note is empty: write something first.")
    if len(text) > MAX_NOTE_LENGTH:
        raise StoreError(
            f"The note has {len(text):,} characters: split it into notes of {MAX_NOTE_LENGTH:,}."
        )
    return text
