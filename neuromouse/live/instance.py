"""One copy at a time, since two would fight over the headset, and requests to that copy."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from neuromouse.errors import NeuroMouseError
from neuromouse.safety.protections import spare_folder
from neuromouse.storage.home import data_folder

SHOW = "show-window"
"""A second copy was started: the first should show itself."""
RECALIBRATED = "recalibrated-"
"""With a profile's uid."""

_LOCK = "running.lock"
_POLL_S = 0.1


@contextmanager
def only_copy(patience_s: float = 2.0) -> Iterator[None]:
    """The system drops the lock with its process, so a crash leaves nothing stale."""
    descriptor = _open_lock()
    try:
        if not _lock(descriptor):
            send_request(SHOW)
            _wait_for(descriptor, patience_s)
        take_request(SHOW)
        yield
    finally:
        os.close(descriptor)


def is_running() -> bool:
    descriptor = _open_lock()
    try:
        return not _lock(descriptor)
    finally:
        os.close(descriptor)


def send_request(name: str) -> None:
    with suppress(OSError):
        (data_folder() / name).touch(mode=0o600)


def take_request(name: str) -> bool:
    """Whether it was sent since the last call."""
    try:
        (data_folder() / name).unlink()
    except (OSError, NeuroMouseError):
        return False
    return True


def _wait_for(descriptor: int, patience_s: float) -> None:
    """A copy that only keeps failing gives way."""
    for _ in range(round(patience_s / _POLL_S)):
        time.sleep(_POLL_S)
        if _lock(descriptor):
            return
    raise NeuroMouseError(
        "NeuroMouse is already running: use that copy, or quit it from its tray icon first."
    )


def _open_lock() -> int:
    """A file that may only be read can be locked too."""
    folder = data_folder()
    for flags in (os.O_RDWR | os.O_CREAT, os.O_RDONLY):
        with suppress(OSError):
            return os.open(folder / _LOCK, flags, 0o600)
    try:
        return os.open(spare_folder(folder) / _LOCK, os.O_RDWR | os.O_CREAT, 0o600)
    except OSError as error:
        raise NeuroMouseError(
            f"Nothing can be written in {folder} or among the temporary files ({error.strerror}): "
            "free some space, or set NEUROMOUSE_HOME to a folder that you may write in."
        ) from error


def _lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True
