"""The window that holds the settings."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from neuromouse.app.translation import tr
from neuromouse.app.wizard.job import EXPECTED_ERRORS, explain
from neuromouse.app.wizard.profile import calibrations_of, read_settings
from neuromouse.app.wizard.restoring import save_settings
from neuromouse.settings import Settings
from neuromouse.ui.settings import catalogue
from neuromouse.ui.settings.calibrations import CalibrationList
from neuromouse.ui.settings.rows import SettingRow
from neuromouse.ui.settings.starting import StartAtLogin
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

_ANSWERS = ("photosensitivity", "gaze", "point_by", "switch_key")
"""Facts about the person, which "usual values" must leave alone."""


class SettingsWindow(QWidget):
    closed = Signal()
    profile_changed = Signal(str)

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
            (tr("Beacons"), catalogue.beacons()),
            (tr("Safety"), catalogue.person()),
        ):
            self._add_tab(title, *self._rows_for(entries, settings), None)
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
            save_settings(self._profile, changes)
            if changes:
                self.profile_changed.emit(self._profile)
            self.start_at_login.apply()
        except EXPECTED_ERRORS as error:
            self.problem.say(explain(error), "bad")
        else:
            self.close()
