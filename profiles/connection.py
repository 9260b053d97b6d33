"""One connection, whose failures come out as sentences."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

from sqlite_utils import Database

from profiles.errors import DamagedError, StoreError
from profiles.folder import Folder
from profiles.records import Period
from profiles.values import to_stamp


def connect(path: Path, timeout_s: float = 5.0, *, mode: str = "rw") -> Database:
    raw = sqlite3.connect(f"{path.absolute().as_uri()}?mode={mode}", timeout=timeout_s, uri=True)
    try:
        db = Database(raw, execute_plugins=False)
        db.execute("PRAGMA foreign_keys = ON")
        db.execute("PRAGMA secure_delete = ON")
    except sqlite3.Error:
        raw.close()
        raise
    return db


def is_damage(error: BaseException) -> bool:
    return _code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def is_lack_of_room(error: BaseException) -> bool:
    """SQLite calls it an I/O error when it is the log's index that finds no room."""
    return _code(error) in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR)


def is_read_only(error: BaseException) -> bool:
    return _code(error) in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN)


def _code(error: BaseException) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


@contextmanager
def explained(folder: Folder) -> Iterator[None]:
    """Turn what SQLite and the disk raise into a StoreError that names the remedy."""
    try:
        yield
    except (sqlite3.IntegrityError, sqlite3.ProgrammingError) as error:
        if "FOREIGN KEY" not in str(error):
            raise
        raise StoreError("This profile has been deleted: choose another one.") from error
    except (sqlite3.DatabaseError, OSError) as error:
        if is_damage(error):
            with suppress(OSError):
                folder.suspicion.touch()
            raise DamagedError(
                "The database is damaged. Try again: it will be set aside, and the last backup "
                "will take over."
            ) from error
        if _code(error) in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise StoreError(
                f"Another program has locked {folder.database}: close it, and try again."
            ) from error
        raise StoreError(
            f"The data in {folder.path} cannot be read or saved ({error}): "
            "check that the disk has room and that you may write there."
        ) from error


class Connection:
    def __init__(self, db: Database, folder: Folder) -> None:
        self.db = db
        self.folder = folder
        self.wants_backup = False
        """Set by a change that would be costly to lose, such as a calibration."""

    def rows(self, sql: str, values: Sequence[Any] = ()) -> list[Any]:
        with explained(self.folder):
            return self.db.execute(sql, values).fetchall()

    def value(self, sql: str, values: Sequence[Any] = ()) -> Any:
        """The first column of the first row, or None."""
        rows = self.rows(sql, values)
        return rows[0][0] if rows else None

    def insert(self, table: str, row: Mapping[str, Any]) -> int:
        with explained(self.folder):
            cursor = self.db.execute(_insertion(table, list(row)), list(row.values()))
            return cursor.lastrowid or 0

    def insert_all(self, table: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        with self.atomic():
            self.db.conn.executemany(_insertion(table, columns), rows)

    @contextmanager
    def atomic(self) -> Iterator[None]:
        """All or nothing. It nests."""
        with explained(self.folder):
            if self.db.conn.in_transaction:
                with self.db.atomic():
                    yield
                return
            # Take the write lock first: a reader that turns writer fails without waiting its turn.
            self.db.execute("BEGIN IMMEDIATE")
            try:
                yield
                self.db.commit()
            finally:
                self.db.rollback()


def _insertion(table: str, columns: Sequence[str]) -> str:
    return f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})"


def stamps_of(period: Period) -> tuple[str, str]:
    """Bounds for `stamp >= ? AND stamp < ?`, from local midnight to local midnight."""
    first, last = period
    return (
        to_stamp(datetime.combine(first, time())) if first else "",
        to_stamp(datetime.combine(last + timedelta(days=1), time())) if last else "~",
    )


class Part:
    """One kind of record of one profile."""

    def __init__(self, connection: Connection, profile_id: int) -> None:
        self._sql = connection
        self._profile_id = profile_id
