"""The gate on flicker: the profile must be cleared, and no protection may stand."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, Signal

from neuromouse.language.translation import tr
from neuromouse.safety.hands import hands
from neuromouse.safety.protections import ESCAPE
from neuromouse.settings import Settings
from neuromouse.storage.home import protections


class FlickerSwitch(QObject):
    """A stop is kept on disk: someone may be having a seizure, and a restart must not undo it."""

    changed = Signal()
    escape_heard = Signal()
    """Anywhere on the desktop, from any thread. Whatever may flicker answers with `stop`."""

    def __init__(self) -> None:
        super().__init__()
        self._is_barred = False

    @property
    def is_stopped(self) -> bool:
        return protections().stands(ESCAPE)

    @property
    def is_resting(self) -> bool:
        return protections().rest_left_s() > 0

    def allows(self, settings: Settings) -> bool:
        """The one answer. While beacons show it is asked five times a second, so keep it quick."""
        return not self._is_barred and protections().allows_flicker(settings)

    def stop(self) -> None:
        """From any thread."""
        protections().place(ESCAPE)
        self.changed.emit()

    def resume(self) -> None:
        hands.require(tr("Resume"))
        protections().lift(ESCAPE)
        self.changed.emit()

    @contextmanager
    def barred(self) -> Iterator[None]:
        """Nothing flickers in the block, whatever its settings still say."""
        self._is_barred = True
        self.changed.emit()
        try:
            yield
        finally:
            self._is_barred = False
            self.changed.emit()


flicker_switch = FlickerSwitch()
