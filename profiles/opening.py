"""Opens the database: makes it, brings it up to date, refuses a newer one, or recovers it."""

from __future__ import annotations

import logging
import os
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlite_utils import Database

from profiles import backups
from profiles.connection import (
    Connection,
    connect,
    explained,
    is_damage,
    is_lack_of_room,
    is_read_only,
)
from profiles.errors import StoreError
from profiles.folder import Folder, make_private_folder, written_whole
from profiles.migrations import migrations
from profiles.values import to_json, to_stamp

_log = logging.getLogger(__name__)

# A small database is checked whole at every opening. A large one would make the start slow: it is
# checked by each backup, and after any read has met damage.
_ALWAYS_CHECK_BYTES = 4 * 2**20
_TURN_TIMEOUT_S = 60.0


def open_database(folder: Folder, timeout_s: float) -> Connection:
    with explained(folder):
        make_private_folder(folder.path)
        if _size(folder) and (db := _open_if_ready(folder, timeout_s)):
            return Connection(db, folder)
        with _exclusive_lock(folder):
            return Connection(_prepare(folder, timeout_s), folder)


def schema_version() -> int:
    with Database(memory=True, execute_plugins=False) as empty:
        return len(migrations.pending(empty))


def _size(folder: Folder) -> int:
    return folder.database.stat().st_size if folder.database.exists() else 0


def _open_if_ready(folder: Folder, timeout_s: float) -> Database | None:
    with ExitStack() as unless_ready:
        try:
            db: Database = unless_ready.enter_context(_open_checked(folder, timeout_s))
            if migrations.pending(db):
                return None if os.access(folder.path, os.W_OK) else _open_copy(folder)
        except sqlite3.DatabaseError as error:
            if is_lack_of_room(error):
                return _open_to_read(folder, timeout_s)
            if is_read_only(error):
                return _open_copy(folder)
            if not is_damage(error):
                raise
            return None
        unless_ready.pop_all()
        return db


def _open_to_read(folder: Folder, timeout_s: float) -> Database:
    """The mouse must start on a full disk. With the file to itself, SQLite needs no room."""
    with ExitStack() as on_failure:
        db: Database = on_failure.enter_context(connect(folder.database, timeout_s))
        db.execute("PRAGMA locking_mode = EXCLUSIVE")
        db.execute("PRAGMA query_only = ON")
        _refuse_newer(db, folder)
        if migrations.pending(db):
            return _migrated_in_memory(db)
        on_failure.pop_all()
        return db


def _open_copy(folder: Folder) -> Database:
    """The mouse must start from a read-only folder too, where SQLite cannot index its log."""
    log = folder.database.with_name(folder.database.name + "-wal")
    if not log.exists():
        db = connect(folder.database, mode="ro&immutable=1")
        with ExitStack() as on_failure:
            on_failure.enter_context(db)
            _refuse_newer(db, folder)
            if migrations.pending(db):
                return _migrated_in_memory(db)
            on_failure.pop_all()
            return db
    with TemporaryDirectory(prefix="neuromouse-") as spare:
        for part in (folder.database, log):
            shutil.copyfile(part, Path(spare, part.name))
        with connect(Path(spare, folder.database.name)) as copy:
            _refuse_newer(copy, folder)
            return _migrated_in_memory(copy)


def _migrated_in_memory(old: Database) -> Database:
    db = Database(memory=True, execute_plugins=False)
    old.conn.backup(db.conn)
    migrations.apply(db)
    db.execute("PRAGMA query_only = ON")
    return db


def _open_checked(folder: Folder, timeout_s: float) -> Database:
    # Closing a connection that may write folds a left-over log into the file. A newer or damaged
    # database must stay as it is, so where there is a log, look through one that may not.
    has_log = folder.database.with_name(folder.database.name + "-wal").exists()
    with connect(folder.database, timeout_s, mode="ro" if has_log else "rw") as db:
        _refuse_newer(db, folder)
        suspected = folder.suspicion.exists()
        if suspected or _size(folder) <= _ALWAYS_CHECK_BYTES:
            backups.require_whole(db.conn)
        if suspected:
            folder.suspicion.unlink(missing_ok=True)
        if db.table_names() and not migrations.applied(db):
            raise backups.damage("it is not one of NeuroMouse's")
    db = connect(folder.database, timeout_s)
    db.execute("PRAGMA synchronous = NORMAL")  # with a log, a power cut loses seconds, not the file
    return db


def _refuse_newer(db: Database, folder: Folder) -> None:
    known = schema_version()
    found = max(db.execute("PRAGMA user_version").fetchone()[0], len(migrations.applied(db)))
    if found > known:
        raise StoreError(
            f"{folder.database} was written by a newer NeuroMouse (format {found}; this one reads "
            f"up to {known}), and has been left untouched: update NeuroMouse to open it."
        )


@contextmanager
def _exclusive_lock(folder: Folder) -> Iterator[None]:
    """Only one process at a time makes, migrates or recovers. SQLite's lock dies with its owner."""
    path = folder.path / "database.lock"
    if not path.exists():
        path.touch(mode=0o600)
    with closing(sqlite3.connect(path, timeout=_TURN_TIMEOUT_S)) as lock:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
        yield


def _prepare(folder: Folder, timeout_s: float) -> Database:
    if _size(folder) or not backups.all_backups(folder):
        try:
            return _migrated(folder, timeout_s)
        except sqlite3.DatabaseError as error:
            if is_lack_of_room(error) and _size(folder):
                return _open_to_read(folder, timeout_s)
            if not is_damage(error):
                raise
    return _recover(folder, timeout_s)


def _migrated(folder: Folder, timeout_s: float) -> Database:
    if not folder.database.exists():
        folder.database.touch(mode=0o600)
    with ExitStack() as on_failure:
        db: Database = on_failure.enter_context(_open_checked(folder, timeout_s))
        if migrations.pending(db) and migrations.applied(db):
            backups.back_up(db, folder, "migration")
        _use_write_ahead_log(db, timeout_s)
        with Connection(db, folder).atomic():
            migrations.apply(db)
        on_failure.pop_all()
        return db


def _use_write_ahead_log(db: Database, timeout_s: float) -> None:
    """Readers and the writer then never wait for each other. The switch ignores the timeout."""
    deadline = time.monotonic() + timeout_s
    while time.monotonic() < deadline:
        with suppress(sqlite3.OperationalError):
            db.enable_wal()
            return
        time.sleep(0.05)
    db.enable_wal()


def _recover(folder: Folder, timeout_s: float) -> Database:
    backup = backups.newest_whole_backup(folder)
    with written_whole(folder.database) as draft:
        if backup:
            shutil.copyfile(backup, draft)
            _ask_again_about_seizures(draft)
        notice = _set_aside(folder)
    folder.suspicion.unlink(missing_ok=True)
    if backup:
        made = f"{backups.time_of(backup).astimezone():%Y-%m-%d %H:%M}"
        notice += f" The backup of {made} has taken over: anything recorded since then is missing."
        notice += " Beacons stay still until the question about seizures is answered again."
    else:
        notice += " There was no backup to take over: import a profile, or calibrate again."
    _log.warning(notice)
    with suppress(OSError):
        folder.notices.touch(mode=0o600)
        with folder.notices.open("a", encoding="utf-8", errors="replace") as notices:
            print(notice, file=notices)
    db = _migrated(folder, timeout_s)
    if backup:
        db.execute(
            "INSERT INTO changes SELECT id, ?, 'database', 'restored', 'null', ? FROM profiles",
            [to_stamp(), to_json(to_stamp(backups.time_of(backup)))],
        )
    return db


def _ask_again_about_seizures(path: Path) -> None:
    """A backup's no may have become a yes since."""
    with closing(sqlite3.connect(path)) as copy, copy:
        copy.execute(
            "UPDATE profiles SET settings = json_set(settings, '$.photosensitivity', 'unanswered')"
            " WHERE json_valid(settings)"
            " AND json_extract(settings, '$.photosensitivity') = 'cleared'"
        )


def _set_aside(folder: Folder) -> str:
    parts = sorted(folder.path.glob(folder.database.name + "*"))
    parts = [p for p in parts if p.name.removeprefix(folder.database.name) in ("", "-wal", "-shm")]
    if not parts:
        return "The database was missing."
    place = make_private_folder(folder.damaged / f"{datetime.now(UTC):%Y-%m-%dT%H%M%S.%fZ}")
    for part in parts:
        part.rename(place / part.name)
    return f"The database was damaged, and has been set aside in {place}."
