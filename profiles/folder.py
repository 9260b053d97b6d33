"""Where things lie in the data folder. No file is ever named after a person."""

from __future__ import annotations

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.database = path / "neuromouse.db"
        self.backups = path / "backups"
        self.damaged = path / "damaged"
        self.notices = path / "notices.txt"
        self.suspicion = path / "check-database"
        """Left by whoever meets damage, so that the next to open the database checks all of it."""

    def recordings(self, profile_uid: str) -> Path:
        return self.path / "recordings" / profile_uid

    def words(self, profile_uid: str) -> Path:
        return self.path / "words" / f"{profile_uid}.json"


def make_private_folder(path: Path) -> Path:
    if not path.parent.exists():
        make_private_folder(path.parent)
    path.mkdir(mode=0o700, exist_ok=True)
    return path


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """Give a private draft to write. It replaces `path` only if the block succeeds."""
    draft = path.with_name(f".draft-{secrets.token_hex(4)}{path.suffix}")
    try:
        draft.touch(mode=0o600, exist_ok=False)
        yield draft
        draft.chmod(0o600)
        with draft.open("r+b") as stream:
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
