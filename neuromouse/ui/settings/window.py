"""The settings window: each setting, starting at login, and the profile's calibrations."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QDateTime, QLocale, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QListWidget, QSlider, QTabWidget, QWidget

from neuromouse.desktop import autostart
from neuromouse.desktop.lockouts import find_lockouts
from neuromouse.language.translation import tr
from neuromouse.methods.registry import KINDS
from neuromouse.safety.hands import hands
from neuromouse.settings import RANGES, Settings
from neuromouse.storage.answers import note_seizures
from neuromouse.storage.home import open_store
from neuromouse.storage.profile import calibrations_of, read_settings
from neuromouse.training.wizard.job import EXPECTED_ERRORS, Job, explain
from neuromouse.training.wizard.saving import can_restore, forget_learning, restore, save_settings
from neuromouse.training.wizard.wording import method_name, verdict_name
from neuromouse.ui.fields import Beside, Picker
from neuromouse.ui.flicker import flicker_switch
from neuromouse.ui.settings import catalogue, writing
from neuromouse.ui.settings.catalogue import Entry
from neuromouse.ui.widgets import (
    Notice,
    Part,
    button,
    column,
    fit_to_screen,
    holder,
    label,
    named,
    row,
    scrolling,
)
from profiles.records import Calibration

_ANSWERS = ("photosensitivity", "gaze", "language", "learn_words", "point_by", "switch_key")
"""Facts about the person, which "usual values" must leave alone."""


def _describe(calibration: Calibration) -> str:
    made = QDateTime.fromSecsSinceEpoch(int(calibration.created_at.timestamp()))
    when = f"{QLocale().toString(made, 'd MMM yyyy')} {made.toString('HH:mm')}"
    marks = [verdict_name(calibration.verdict)]
    if "accuracy" in (figures := calibration.figures) and "chance" in figures:
        marks[0] += " " + tr("({accuracy:.0%}; guessing {chance:.0%})").format(**figures)
    marks += [tr("simulated")] * calibration.simulated + [tr("IN USE")] * calibration.active
    marks += [tr("ON STANDBY")] * calibration.standby
    name, kind = method_name(calibration.method), KINDS.get(calibration.kind)
    if kind and kind.is_time_locked:
        name = tr("{method}, time-locked").format(method=name)
    return f"{when}   {name}: {', '.join(marks)}"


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
            "what the one in use has learnt since it was made. Either takes effect at once. "
            "One on standby takes over if the headset lacks the electrodes of the one in use."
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
            hands.require(tr("Changing the calibration"))
            self.status.say(action(self._name, self._calibrations[index]))
            self._fill(index)
        except EXPECTED_ERRORS as error:
            self.status.say(explain(error), "bad")
        else:
            self.list.setFocus()
            self.changed.emit()


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling down the page must not change what passes under the pointer.


class SettingRow(QWidget):
    def __init__(self, entry: Entry, value: Any) -> None:
        super().__init__()
        self.entry = entry
        self.control: Picker | QSlider | QCheckBox
        self._reading = label(wrap=False)
        if entry.choices:
            self.control = Picker(entry.title, entry.choices)
        elif entry.step:
            self.control = _Slider(Qt.Orientation.Horizontal)
            self.control.setRange(*(round(end / entry.step) for end in RANGES[entry.name]))
            self.control.valueChanged.connect(self._show_reading)
            self._reading.setMinimumWidth(112)
        else:
            self.control = QCheckBox(tr("On"))
        named(self.control, entry.title, entry.explanation)
        words = column(label(entry.title, "strong"), label(entry.explanation, "small"), spacing=0)
        control = row(
            self.control, *([self._reading] if entry.step else [] if entry.choices else [None])
        )
        self.setLayout(column(Beside(holder(words), holder(control), shares=(3, 2))))
        self.set_value(value)
        self._first_value = self.value

    @property
    def is_changed(self) -> bool:
        return bool(self.value != self._first_value)

    @property
    def value(self) -> Any:
        if isinstance(self.control, Picker):
            return self.control.currentData()
        if isinstance(self.control, QSlider):
            return round(self.control.value() * self.entry.step, 3)
        return self.control.isChecked()

    def set_value(self, value: Any) -> None:
        if isinstance(self.control, Picker):
            if isinstance(value, float) and self.control.findData(value) < 0:
                self.control.addItem(tr("{count:g} seconds").format(count=value), value)
            self.control.choose(value)
        elif isinstance(self.control, QSlider):
            self.control.setValue(round(value / self.entry.step))
            self._show_reading()
        else:
            self.control.setChecked(value)

    def _show_reading(self) -> None:
        self._reading.setText(self.entry.show(self.value))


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
            hands.require(self.box.text())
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


class SettingsWindow(QWidget):
    closed = Signal()
    profile_changed = Signal(str)
    flicker_forbidden = Signal()

    def __init__(self, profile: str) -> None:
        super().__init__()
        self._profile = profile
        settings = read_settings(profile)
        calibrated = {c.method for c in calibrations_of(profile) if c.active}
        self.setWindowTitle(f"{tr('Settings')} – NeuroMouse")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.rows: dict[str, SettingRow] = {}
        self.tabs = named(QTabWidget(), tr("Groups of settings"))
        self.tabs.tabBar().setAccessibleName(tr("Groups of settings"))
        for title, entries in (
            (tr("Pointing"), catalogue.pointing(calibrated)),
            (tr("Steering"), catalogue.steering(calibrated)),
            (tr("Turns"), catalogue.turns()),
            (tr("Beacons"), catalogue.beacons()),
            (tr("Safety"), catalogue.person()),
        ):
            self._add_tab(title, *self._rows_for(entries, settings), None)
        self.lists, self.learnt = writing.Lists(profile, settings), writing.LearntWords(profile)
        self.learnt.changed.connect(lambda: self.profile_changed.emit(profile))
        rows = self._rows_for(writing.entries(), settings)
        self._add_tab(tr("Writing"), *rows, self.lists, self.learnt, None)
        self.start_at_login = StartAtLogin()
        self._add_tab(
            tr("General"), *self._rows_for(catalogue.general(), settings), self.start_at_login, None
        )
        self.calibrations = CalibrationList(profile)
        self.calibrations.changed.connect(lambda: self.profile_changed.emit(profile))
        self._add_tab(tr("Calibrations"), self.calibrations)
        self.problem = Notice()
        self.save = button(tr("Save"), self._save, "primary")
        self.usual = button(tr("Usual values"), self._take_usual_values)
        buttons = row(self.usual, None, button(tr("Cancel"), self.close), self.save)
        heading = label(tr("Settings for {name}").format(name=profile), "title")
        layout = column(heading, self.tabs, self.problem, buttons, spacing=8)
        layout.setContentsMargins(18, 12, 18, 12)
        self.setLayout(layout)
        fit_to_screen(self, 1040, 670)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()

    def _rows_for(self, entries: list[catalogue.Entry], settings: Settings) -> list[SettingRow]:
        rows = {entry.name: SettingRow(entry, getattr(settings, entry.name)) for entry in entries}
        self.rows |= rows
        return list(rows.values())

    def _add_tab(self, title: str, *parts: Part) -> None:
        layout = column(*parts, spacing=18)
        layout.setContentsMargins(4, 16, 8, 4)
        self.tabs.addTab(scrolling(holder(layout)), title)

    def _take_usual_values(self) -> None:
        for name, line in self.rows.items():
            if name not in _ANSWERS:
                line.set_value(getattr(Settings(), name))
        self.problem.say(tr("The usual values are filled in on every tab. Save keeps them."))

    def _save(self) -> None:
        """Only what was changed here: the user may be changing others from their own menu."""
        changes = {name: line.value for name, line in self.rows.items() if line.is_changed}
        try:
            if changes.get("photosensitivity") == "at_risk":
                self._forbid_flicker()
            changes |= self.lists.changes
            if self.lists.store_phrases():
                self.profile_changed.emit(self._profile)
            save_settings(self._profile, changes)
            if changes.get("photosensitivity") == "unanswered":
                self.flicker_forbidden.emit()
            if changes:
                self.profile_changed.emit(self._profile)
            self.start_at_login.apply()
        except EXPECTED_ERRORS as error:
            self.problem.say(explain(error), "bad")
        else:
            self.close()

    def _forbid_flicker(self) -> None:
        """Before anything is stored, since that may be slow, or fail."""
        with flicker_switch.barred():
            try:
                with open_store() as store:
                    note_seizures(store.profile(self._profile))
            except EXPECTED_ERRORS:
                flicker_switch.stop()
                raise
            self.flicker_forbidden.emit()
            self.profile_changed.emit(self._profile)
