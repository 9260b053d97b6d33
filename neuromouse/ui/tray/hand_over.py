"""The last step of a morning: the caregiver sees the user wake the real mouse."""

from __future__ import annotations

from PySide6.QtCore import QObject, QTimer, Signal

from neuromouse.events import Event, State
from neuromouse.language.translation import tr
from neuromouse.ui.widgets import Tone

_WAITING_MS = 600_000  # the slowest users need minutes to wake it
_GOOD_NEWS_MS = 15_000


class HandOver(QObject):
    changed = Signal()
    ended = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.news: tuple[str, Tone] = ("", "info")
        self._awaited = ""
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.end)

    def begin(self, name: str) -> None:
        self._awaited = name
        words = tr("Stay until {name} has woken it. They follow the prompt on the screen.")
        self._say(words.format(name=name), "info", _WAITING_MS)

    def see(self, event: Event) -> None:
        """A caregiver who wakes it for them has shown nothing."""
        if not (self._awaited and isinstance(event, State) and event.state == "awake"):
            return
        if event.reason != "user":
            return self.end()
        words = tr("{name} has woken it and is in control.").format(name=self._awaited)
        self._awaited = ""
        self._say(words, "good", _GOOD_NEWS_MS)

    def end(self) -> None:
        if self.news[0]:
            self._timer.stop()
            self._awaited, self.news = "", ("", "info")
            self.changed.emit()
            self.ended.emit()

    def _say(self, words: str, tone: Tone, for_ms: int) -> None:
        self.news = (words, tone)
        self._timer.start(for_ms)
        self.changed.emit()
