"""Daily copies of the database, and one before each migration."""

from __future__ import annotations

import re
import sqlite3
import time
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

from sqlite_utils import Database

from profiles.connection import connect, is_damage
from profiles.folder import Folder, make_private_folder, written_whole

KEPT = {"daily": 5, "migration": 3}
_ABANDONED_AFTER_S = 3600


def all_backups(folder: Folder) -> list[Path]:
    """Newest first, by the count in their names: a wrong clock must not make one the newest."""
    paths = folder.backups.glob("[0-9]*.db")
    return sorted(paths, key=lambda path: (_count_of(path), path.name), reverse=True)


def _count_of(path: Path) -> int:
    """The first release wrote none."""
    found = re.search(r"Z-(\d+)-", path.name)
    return int(found[1]) if found else 0


def is_due(folder: Folder, now: datetime | None = None) -> bool:
    today = f"{now or datetime.now(UTC):%Y-%m-%d}"
    return not any(folder.backups.glob(f"{today}T*-daily.db"))


def back_up(db: Database, folder: Folder, kind: str, now: datetime | None = None) -> Path:
    """Raises sqlite3.DatabaseError for a damaged database, so that no good copy gives way to it."""
    now = now or datetime.now(UTC)
    count = 1 + max(map(_count_of, all_backups(folder)), default=0)
    path = make_private_folder(folder.backups) / f"{now:%Y-%m-%dT%H%M%S.%fZ}-{count}-{kind}.db"
    with written_whole(path) as draft, closing(sqlite3.connect(draft)) as copy:
        copy.execute("PRAGMA journal_mode = OFF")
        db.conn.backup(copy)
        copy.execute("PRAGMA journal_mode = DELETE")  # one file, which can be copied anywhere
        require_whole(copy)
    earlier = [old for old in all_backups(folder) if old.match(f"*-{kind}.db") and old != path]
    superseded = [old for old in earlier if kind == "daily" and old.name[:10] == path.name[:10]]
    for old in superseded + [old for old in earlier if old not in superseded][KEPT[kind] - 1 :]:
        old.unlink(missing_ok=True)
    for draft in folder.backups.glob(".draft-*"):
        if time.time() - draft.stat().st_mtime > _ABANDONED_AFTER_S:
            draft.unlink(missing_ok=True)
    return path


def require_whole(connection: sqlite3.Connection) -> None:
    (verdict,) = connection.execute("PRAGMA quick_check(1)").fetchone()
    if verdict != "ok":
        raise damage(verdict)


def damage(finding: str) -> sqlite3.DatabaseError:
    """What SQLite itself raises when it trips over damage."""
    error = sqlite3.DatabaseError(finding)
    error.sqlite_errorcode = sqlite3.SQLITE_CORRUPT
    return error


def newest_whole_backup(folder: Folder) -> Path | None:
    for path in all_backups(folder):
        try:
            with connect(path, mode="ro") as db:
                require_whole(db.conn)
                if "profiles" in db.table_names():
                    return path
        except sqlite3.DatabaseError as error:
            if not is_damage(error):
                raise
    return None


def time_of(path: Path) -> datetime:
    """When a backup was made, or a damaged database set aside."""
    try:
        return datetime.strptime(path.name[:17], "%Y-%m-%dT%H%M%S").replace(tzinfo=UTC)
    except ValueError:
        return datetime.fromtimestamp(path.stat().st_mtime, UTC)
