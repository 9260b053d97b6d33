"""Starting at login, and what would lock the user out after a restart."""

from __future__ import annotations

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QWidget

from neuromouse.app.translation import tr
from neuromouse.app.wizard.job import Job
from neuromouse.desktop import autostart
from neuromouse.desktop.lockouts import find_lockouts
from neuromouse.ui.widgets import Notice, column, label, named, row


class StartAtLogin(QWidget):
    def __init__(self) -> None:
        super().__init__()
        title = tr("Start NeuroMouse with the computer")
        about = tr(
            "It then reconnects to the headset and waits, asleep: a restart needs no helper."
        )
        self.box = named(QCheckBox(title), title, about)
        self.box.setChecked(autostart.is_enabled())
        self.lockouts = Notice(tr("Checking what could lock them out…"))
        explanation = label(about, "small")
        explanation.setIndent(37)
        self.setLayout(column(column(row(self.box, None), explanation, spacing=0), self.lockouts))
        self._search = Job(find_lockouts)
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._show_lockouts)
        self._timer.start()

    def apply(self) -> None:
        if self.box.isChecked() != autostart.is_enabled():
            autostart.set_enabled(self.box.isChecked())

    def _show_lockouts(self) -> None:
        if not self._search.is_done:
            return
        self._timer.stop()
        if found := self._search.result:
            lines = [f"• {lockout.what} {lockout.remedy}" for lockout in found]
            self.lockouts.say("\n".join([tr("This could lock them out:"), *lines]), "warning")
        elif self._search.problem:
            self.lockouts.say(self._search.problem, "warning")
        else:
            self.lockouts.say(tr("No password prompt was found that would lock them out."), "good")
