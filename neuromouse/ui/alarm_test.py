"""Lets the caregiver hear the alarm, before the day on which it matters."""

from __future__ import annotations

from contextlib import suppress

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from neuromouse.desktop import sounds
from neuromouse.language.translation import tr
from neuromouse.live.bells import sound_problem
from neuromouse.ui.widgets import Notice, button, column, label, row


class AlarmTest(QWidget):
    _failed = Signal()

    def __init__(self) -> None:
        super().__init__()
        about = tr(
            "It rings when they call, or have had no mouse for a minute. Go to them: a small "
            "window says why it rings, and has the button “Stop the alarm”."
        )
        self.play, self.result = button(tr("Test the alarm"), self._play), Notice()
        line = row(label(about), self.play)
        line.setStretch(0, 1)
        self.setLayout(column(line, self.result))
        self._failed.connect(self._report_failure)
        self.result.say(sound_problem(), "bad")

    def _play(self) -> None:
        advice = tr(
            "Would you hear that from the next room, and in your sleep? If not, turn the volume "
            "up, unplug any headphones, and test it again."
        )
        self.result.say(advice)
        sounds.play("alarm", self._fail)

    def _fail(self) -> None:
        """On the sound's thread, perhaps after the page has gone."""
        with suppress(RuntimeError):
            self._failed.emit()

    def _report_failure(self) -> None:
        self.result.say(sound_problem(has_failed=True), "bad")
