"""A profile's calibrations: restoring an earlier one, and undoing what was learnt in use."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QDateTime, QLocale, Signal
from PySide6.QtWidgets import QListWidget, QWidget

from neuromouse.app.translation import tr
from neuromouse.app.wizard.job import EXPECTED_ERRORS, explain
from neuromouse.app.wizard.profile import calibrations_of
from neuromouse.app.wizard.restoring import can_restore, forget_learning, restore
from neuromouse.app.wizard.wording import method_name, verdict_name
from neuromouse.ui.widgets import Notice, button, column, label, named, row
from profiles.records import Calibration


def _describe(calibration: Calibration) -> str:
    made = QDateTime.fromSecsSinceEpoch(int(calibration.created_at.timestamp()))
    when = f"{QLocale().toString(made, 'd MMM yyyy')} {made.toString('HH:mm')}"
    marks = [verdict_name(calibration.verdict)]
    if "accuracy" in (figures := calibration.figures) and "chance" in figures:
        marks[0] += " " + tr("({accuracy:.0%}; guessing {chance:.0%})").format(**figures)
    marks += [tr("simulated")] * calibration.simulated + [tr("IN USE")] * calibration.active
    return f"{when}   {method_name(calibration.method)}: {', '.join(marks)}"


class CalibrationList(QWidget):
    changed = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name
        self._calibrations: list[Calibration] = []
        self.list = named(QListWidget(), tr("Calibrations, newest first"))
        self.restore = button(tr("Use this one"), lambda: self._do(restore))
        self.forget = button(tr("Undo what it has learnt"), lambda: self._do(forget_learning))
        self.status = Notice()
        about = tr(
            "Every calibration is kept. Go back to an earlier one if it worked better, or undo "
            "what the one in use has learnt since it was made. Either takes effect at once."
        )
        buttons = row(self.restore, self.forget, None)
        self.setLayout(column(label(about), self.list, self.status, buttons))
        self.list.currentRowChanged.connect(self._enable_buttons)
        self._fill(0)
        if not self._calibrations:
            self.status.say(tr("There is no calibration yet."))

    def _fill(self, current: int) -> None:
        self.list.clear()
        self._calibrations = calibrations_of(self._name)
        self.list.addItems([_describe(calibration) for calibration in self._calibrations])
        self.list.setCurrentRow(current)
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        index = self.list.currentRow()
        chosen = self._calibrations[index] if index >= 0 else None
        self.restore.setEnabled(bool(chosen and can_restore(chosen, self._calibrations)))
        self.forget.setEnabled(bool(chosen and chosen.adapted_at))

    def _do(self, action: Callable[[str, Calibration], str]) -> None:
        index = self.list.currentRow()
        try:
            self.status.say(action(self._name, self._calibrations[index]))
            self._fill(index)
        except EXPECTED_ERRORS as error:
            self.status.say(explain(error), "bad")
        else:
            self.list.setFocus()
            self.changed.emit()
