"""What protects the user, kept as empty files that no crash, restart or restored backup undoes.

An empty file needs no room on a full disk, and a time is kept as the file's own date. Where the
data folder refuses even that, a private folder among the temporary files serves, and then memory.
"""

from __future__ import annotations

import hashlib
import logging
import os
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from neuromouse.settings import RANGES, Settings

log = logging.getLogger(__name__)

CALL = "calling-for-help"
PAUSE = "paused"
NIGHT = "day-ended"
ESCAPE = "flicker-stopped"
REST = "flicker-rest"
SEIZURES = "seizures-"
"""With a profile's uid: the question about seizures was answered with yes."""
IN_USE = "in-use-"
"""With a profile's uid: this person depends on the mouse, so its absence is cause for alarm."""


class Protections:
    """For any thread of any process."""

    def __init__(self, folder: Path, date_s: Callable[[], float] = time.time) -> None:
        self._date_s = date_s
        self._folder, self._spare = folder, _spare_path(folder)
        self.unsaved: dict[str, float | None] = {}
        """What no folder would take: the date of one that was placed, or None if it was lifted."""

    def stands(self, name: str) -> bool:
        return self._date_of(name) is not None

    def place(self, name: str, lasts_s: float = 0.0) -> None:
        ends_s = self.unsaved[name] = self._date_s() + lasts_s
        for is_spare in (False, True):
            with suppress(OSError):
                path = (spare_folder(self._folder) if is_spare else self._folder) / name
                path.touch(mode=0o600)
                os.utime(path, (ends_s, ends_s))
                self.unsaved.pop(name, None)
                return
        log.warning("No folder took %s, so it will not outlast the computer's restart", name)

    def lift(self, name: str) -> None:
        self.unsaved.pop(name, None)
        for folder in self._folders():
            with suppress(OSError):
                (folder / name).unlink()
        if self.stands(name):
            self.unsaved[name] = None

    def rest_left_s(self) -> float:
        """Never more than the longest rest, however the computer's clock has been set since."""
        left_s = (self._date_of(REST) or 0.0) - self._date_s()
        return min(max(left_s, 0.0), RANGES["flicker_rest_s"][1])

    def allows_flicker(self, settings: Settings) -> bool:
        is_held = self.stands(ESCAPE) or self.rest_left_s() > 0
        return settings.photosensitivity == "cleared" and not is_held

    @property
    def is_paused(self) -> bool:
        """By a caregiver, who then answers for the user."""
        return self.stands(PAUSE) or self.stands(NIGHT)

    def dependants(self) -> set[str]:
        """The uid of whoever depends on the mouse."""
        names = {path.name for folder in self._folders() for path in folder.glob(f"{IN_USE}*")}
        names |= {name for name in self.unsaved.copy() if name.startswith(IN_USE)}
        return {name.removeprefix(IN_USE) for name in names if self.stands(name)}

    def set_dependant(self, uid: str | None) -> None:
        if uid:
            self.place(IN_USE + uid)
        for other in self.dependants() - {uid}:
            self.lift(IN_USE + other)

    def _date_of(self, name: str) -> float | None:
        with suppress(KeyError):
            return self.unsaved[name]
        for folder in self._folders():
            with suppress(OSError):
                return (folder / name).stat().st_mtime
        return None

    def _folders(self) -> list[Path]:
        return [self._spare, self._folder] if _is_ours(self._spare) else [self._folder]


def spare_folder(folder: Path) -> Path:
    """For what must be written though `folder` is read-only. Raises OSError."""
    spare = _spare_path(folder)
    spare.mkdir(mode=0o700, exist_ok=True)
    if not _is_ours(spare):
        raise PermissionError(f"{spare} is someone else's")
    return spare


def _spare_path(folder: Path) -> Path:
    try:
        temporary = tempfile.gettempdir()
    except OSError:  # It tries each candidate by writing there, which a full disk fails.
        temporary = os.environ.get("TMPDIR") or os.environ.get("TEMP") or "/tmp"
    return Path(temporary, f"neuromouse-{hashlib.sha256(bytes(folder)).hexdigest()[:16]}")


def _is_ours(folder: Path) -> bool:
    """Or another account could silence the alarm."""
    try:
        owner = folder.lstat().st_uid
    except OSError:
        return False
    return not hasattr(os, "getuid") or owner == os.getuid()
