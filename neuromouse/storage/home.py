"""The user's data folder, and the store in it."""

from __future__ import annotations

import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from neuromouse.errors import NeuroMouseError
from neuromouse.safety.protections import Protections
from profiles.folder import Folder, make_private_folder

if TYPE_CHECKING:
    from profiles.store import Store


def data_folder() -> Path:
    """Made if need be, and readable by its owner alone: EEG is health data."""
    if chosen := os.environ.get("NEUROMOUSE_HOME"):
        folder = Path(chosen).expanduser().absolute()
    else:
        import platformdirs

        folder = platformdirs.user_data_path("NeuroMouse", appauthor=False)
    try:
        make_private_folder(folder)
    except OSError as error:
        raise NeuroMouseError(
            f"The data folder {folder} cannot be made ({error.strerror}): "
            "set NEUROMOUSE_HOME to a folder that you may write in."
        ) from error
    mode = folder.stat().st_mode
    # A sticky folder, such as the system's temporary one, is everyone's and not ours to close.
    if mode & 0o077 and not mode & 0o1000:
        with suppress(OSError):  # some file systems have no permissions
            folder.chmod(mode & 0o700)
    return folder


def protections() -> Protections:
    return _protections_in(data_folder())


@cache
def _protections_in(folder: Path) -> Protections:
    return Protections(folder)


def open_store(timeout_s: float = 5.0) -> Store:
    """Use it in a `with` block, on one thread. `timeout_s` is how long to wait for a lock."""
    from profiles.store import Store

    return Store(data_folder(), timeout_s)


def take_notices() -> list[str]:
    """What has happened to the data since anyone last asked, such as a backup taking over."""
    path = Folder(data_folder()).notices
    try:
        notices = path.read_text(encoding="utf-8", errors="replace").splitlines()
        path.unlink()
    except OSError:
        return []
    return notices
