"""The gate on flicker: the profile must be cleared, and nobody may have pressed Escape."""

from __future__ import annotations

import logging
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from neuromouse.settings import Settings
from neuromouse.storage.home import data_folder

log = logging.getLogger(__name__)


class FlickerSwitch(QObject):
    """A stop is kept on disk: someone may be having a seizure, and a restart must not undo it."""

    changed = Signal()
    escape_heard = Signal()
    """Anywhere on the desktop, from any thread. Whatever may flicker answers with `stop`."""

    def __init__(self) -> None:
        super().__init__()
        self._unsaved_stop = False

    @property
    def is_stopped(self) -> bool:
        return self._unsaved_stop or _marker().exists()

    def allows(self, settings: Settings) -> bool:
        """The one answer. While beacons show it is asked five times a second, so keep it quick."""
        return settings.photosensitivity == "cleared" and not self.is_stopped

    def stop(self) -> None:
        try:
            _marker().touch(mode=0o600)
        except OSError as error:
            log.warning("The flicker stop will not outlast a restart: %s", error)
            self._unsaved_stop = True
        self.changed.emit()

    def resume(self) -> None:
        self._unsaved_stop = False
        _marker().unlink(missing_ok=True)
        self.changed.emit()


def _marker() -> Path:
    return data_folder() / "flicker-stopped"


flicker_switch = FlickerSwitch()
