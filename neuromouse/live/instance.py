"""One copy at a time: two would fight over the headset and the pointer."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from neuromouse.errors import NeuroMouseError
from neuromouse.storage.home import data_folder

_SHOW_REQUEST = "show-window"


@contextmanager
def only_copy() -> Iterator[None]:
    """The system drops the lock with its process, so a crash leaves nothing stale."""
    try:
        descriptor = os.open(data_folder() / "running.lock", os.O_RDWR | os.O_CREAT, 0o600)
    except OSError as error:
        raise NeuroMouseError(
            f"Nothing can be written in {data_folder()} ({error.strerror}): "
            "free some space, or set NEUROMOUSE_HOME to a folder that you may write in."
        ) from error
    try:
        if not _lock(descriptor):
            with suppress(OSError):
                (data_folder() / _SHOW_REQUEST).touch(mode=0o600)
            raise NeuroMouseError(
                "NeuroMouse is already running: use that copy, or quit it from its tray icon first."
            )
        take_show_request()
        yield
    finally:
        os.close(descriptor)


def take_show_request() -> bool:
    """Whether a second copy was started since the last call: this one should show itself."""
    try:
        (data_folder() / _SHOW_REQUEST).unlink()
    except OSError:
        return False
    return True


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
