"""The way in: a Store holds the profiles of one data folder."""

from __future__ import annotations

import logging
import secrets
import shutil
import sqlite3
from contextlib import AbstractContextManager, suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Self

from profiles import backups
from profiles.connection import connect, explained, is_damage
from profiles.errors import StoreError
from profiles.folder import Folder
from profiles.opening import open_database
from profiles.profile import Profile
from profiles.values import as_seen, checked_name, from_stamp, same_spelling, to_stamp

_log = logging.getLogger(__name__)


class Store:
    """Use it on the thread that opened it. Every expected failure is a StoreError."""

    def __init__(self, folder: Path, timeout_s: float = 5.0) -> None:
        self.folder = Folder(folder)
        self.connection = open_database(self.folder, timeout_s)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self, *, back_up: bool = True) -> None:
        """A store that was written to is backed up, once a day and after each calibration."""
        try:
            if back_up and self.connection.db.conn.total_changes:
                self.back_up(force=self.connection.wants_backup)
        except StoreError as error:
            _log.warning("No backup was made. %s", error)
        finally:
            self.connection.db.close()

    def back_up(self, *, force: bool = False, now: datetime | None = None) -> None:
        with explained(self.folder):
            if force or backups.is_due(self.folder, now):
                backups.back_up(self.connection.db, self.folder, "daily", now)

    def atomic(self) -> AbstractContextManager[None]:
        """Everything written in the block is kept, or none of it."""
        return self.connection.atomic()

    def check(self) -> list[str]:
        """What is wrong with the database, if anything. It reads every page."""
        found = [text for (text,) in self.connection.rows("PRAGMA integrity_check(10)")]
        if found != ["ok"]:
            self.folder.suspicion.touch()
            return found
        orphans = self.connection.rows("PRAGMA foreign_key_check")
        return sorted({f"rows of {row[0]} belong to nothing" for row in orphans})

    def names(self) -> list[str]:
        rows = self.connection.rows("SELECT name FROM profiles")
        return sorted((name for (name,) in rows), key=str.casefold)

    def last_used(self) -> str | None:
        """The profile last marked as used, or else the newest."""
        name: str | None = self.connection.value(
            "SELECT name FROM profiles ORDER BY last_used_at DESC, id DESC LIMIT 1"
        )
        return name

    def profile(self, name: str, *, create: bool = False) -> Profile:
        name = same_spelling(name)
        rows = self.connection.rows("SELECT name, id, uid FROM profiles ORDER BY name")
        known = {row[0]: row[1:] for row in rows}
        if name in known:
            profile_id, uid = known[name]
            return Profile(self.connection, profile_id, uid, name)
        if create:
            return self.create(name)
        others = f"choose one of {', '.join(map(repr, known))}, or " if known else ""
        raise StoreError(f"There is no profile named {name!r}: {others}calibrate to make it.")

    def profile_with(self, uid: str) -> Profile:
        """Find a profile again, whatever it is called by now."""
        name = self.connection.value("SELECT name FROM profiles WHERE uid = ?", [uid])
        if name is None:
            raise StoreError("This profile has been deleted: choose another one.")
        return self.profile(name)

    def create(self, name: str, at: datetime | None = None) -> Profile:
        with self.atomic():
            name = self._unused(name)
            row = {"uid": secrets.token_hex(8), "name": name, "created_at": to_stamp(at)}
            return Profile(
                self.connection, self.connection.insert("profiles", row), row["uid"], name
            )

    def rename(self, name: str, new_name: str) -> Profile:
        with self.atomic():
            profile = self.profile(name)
            if same_spelling(new_name) != profile.name:
                self.connection.rows(
                    "UPDATE profiles SET name = ? WHERE id = ?",
                    [self._unused(new_name), profile.id],
                )
                self.connection.wants_backup = True
            return self.profile(new_name)

    def _unused(self, name: str) -> str:
        name = checked_name(name)
        if as_seen(name) in map(as_seen, self.names()):
            raise StoreError(f"There is already a profile named {name!r}: choose another name.")
        return name


def delete_profile(store: Store, name: str) -> None:
    """Copies go first and the profile last, so that after a failure the call can be repeated."""
    profile = store.profile(name)
    folder, sql = store.folder, store.connection
    made_at = from_stamp(sql.value("SELECT created_at FROM profiles WHERE id = ?", [profile.id]))
    with sql.atomic():
        for draft in (*folder.backups.glob(".draft-*"), *folder.path.glob(".draft-*")):
            draft.unlink(missing_ok=True)
        others = {uid for (uid,) in sql.rows("SELECT uid FROM profiles")} - {profile.uid}
        for backup in backups.all_backups(folder):
            others |= _erase_from(backup, profile.uid)
        # One person cannot be picked out of a damaged file, so any that may hold them goes whole.
        for place in folder.damaged.glob("[0-9]*"):
            if backups.time_of(place) + timedelta(seconds=1) >= made_at:
                shutil.rmtree(place)
        # An import or a first calibration that was killed left EEG under a uid that nobody has.
        for place in folder.recordings(profile.uid).parent.glob("*/"):
            if place.name not in others:
                shutil.rmtree(place)
        folder.words(profile.uid).unlink(missing_ok=True)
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


def _erase_from(backup: Path, uid: str) -> set[str]:
    """Returns the uids that are left in it."""
    try:
        with connect(backup) as db:
            backups.require_whole(db.conn)
            if db.execute("DELETE FROM profiles WHERE uid = ?", [uid]).rowcount:
                db.vacuum()
            return {other for (other,) in db.execute("SELECT uid FROM profiles")}
    except sqlite3.DatabaseError as error:
        if not is_damage(error) and "no such table" not in str(error):
            raise
        backup.unlink()  # it could never take over, yet might still hold the person
        return set()
