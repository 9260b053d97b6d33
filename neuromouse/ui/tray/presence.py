"""Notices a caregiver at work in our own windows. A mouse that merely moves proves nothing."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QWindow

from neuromouse.safety.hands import hands

_DELIBERATE = (QEvent.Type.MouseButtonRelease, QEvent.Type.KeyRelease, QEvent.Type.TouchEnd)


class Presence(QObject):
    felt = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        application = QGuiApplication.instance()
        assert isinstance(application, QGuiApplication)
        application.focusWindowChanged.connect(self._follow)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _DELIBERATE and not hands.is_users_doing:
            is_stuck = isinstance(event, QKeyEvent) and event.isAutoRepeat()
            if not is_stuck:
                self.felt.emit()
        return False

    def _follow(self, window: QWindow | None) -> None:
        if window is not None:
            window.installEventFilter(self)
