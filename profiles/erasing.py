"""Deleting a profile for good: from the database, the recordings and every backup."""

from __future__ import annotations

import shutil
import sqlite3
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from profiles import backups
from profiles.connection import connect, explained, is_damage
from profiles.errors import StoreError
from profiles.store import Store
from profiles.values import from_stamp


def delete_profile(store: Store, name: str) -> None:
    """Copies go first and the profile last, so that after a failure the call can be repeated."""
    profile = store.profile(name)
    folder, sql = store.folder, store.connection
    made_at = from_stamp(sql.value("SELECT created_at FROM profiles WHERE id = ?", [profile.id]))
    with sql.atomic():
        for draft in folder.backups.glob(".draft-*"):
            draft.unlink(missing_ok=True)
        for backup in backups.all_backups(folder):
            _erase_from(backup, profile.uid)
        # One person cannot be picked out of a damaged file, so any that may hold them goes whole.
        for place in folder.damaged.glob("[0-9]*"):
            if backups.time_of(place) + timedelta(seconds=1) >= made_at:
                shutil.rmtree(place)
        if folder.recordings(profile.uid).exists():
            shutil.rmtree(folder.recordings(profile.uid))
        sql.rows("DELETE FROM profiles WHERE id = ?", [profile.id])
    with explained(folder):
        # Deleted rows are already overwritten. This also clears stale copies, if the disk has room.
        with suppress(sqlite3.OperationalError):
            sql.db.vacuum()
        is_blocked = sql.value("PRAGMA wal_checkpoint(TRUNCATE)")
    if is_blocked:
        raise StoreError(
            f"The profile is deleted, but another program is reading {folder.database}, and traces "
            "stay in that file until it lets go: close it, then start and quit NeuroMouse."
        )


def _erase_from(backup: Path, uid: str) -> None:
    try:
        with connect(backup) as db:
            backups.require_whole(db.conn)
            if db.execute("DELETE FROM profiles WHERE uid = ?", [uid]).rowcount:
                db.vacuum()
    except sqlite3.DatabaseError as error:
        if not is_damage(error) and "no such table" not in str(error):
            raise
        backup.unlink()  # it could never take over, yet might still hold the person
