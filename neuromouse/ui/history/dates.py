"""Choosing days."""

from __future__ import annotations

from datetime import date, timedelta

from PySide6.QtCore import QDate, QSignalBlocker, Signal
from PySide6.QtWidgets import QDateEdit, QWidget

from neuromouse.language.translation import tr
from neuromouse.ui.fields import Picker
from neuromouse.ui.widgets import label, row
from profiles.records import ALWAYS, Period

_ALL, _CHOSEN = "all", "chosen"


class DayField(QDateEdit):
    def __init__(self, name: str) -> None:
        super().__init__(QDate.currentDate())
        self.setAccessibleName(name)
        self.setCalendarPopup(True)
        self.setDisplayFormat("d MMM yyyy")
        self.setDateRange(QDate(1971, 1, 1), QDate(2999, 12, 31))
        self.setKeyboardTracking(False)

    @property
    def day(self) -> date:
        return date(self.date().year(), self.date().month(), self.date().day())

    def show_day(self, day: date) -> None:
        """Without saying that it changed."""
        with QSignalBlocker(self):
            self.setDate(QDate(day.year, day.month, day.day))


class PeriodPicker(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        ranges = [
            (tr("All dates"), _ALL),
            (tr("Last 30 days"), 30),
            (tr("Last 90 days"), 90),
            (tr("Last year"), 365),
            (tr("These dates"), _CHOSEN),
        ]
        self.range = Picker(tr("Range of dates"), ranges)
        self.first, self.last = DayField(tr("First day")), DayField(tr("Last day"))
        self.setLayout(
            row(self.range, self.first, label(tr("to"), wrap=False), self.last, spacing=8)
        )
        self.range.currentIndexChanged.connect(self._on_range)
        self.first.dateChanged.connect(self._on_day)
        self.last.dateChanged.connect(self._on_day)

    @property
    def period(self) -> Period:
        if self.range.currentData() == _ALL:
            return ALWAYS
        return Period(*sorted((self.first.day, self.last.day)))

    def show_extent(self, days: list[date]) -> None:
        """Say what `All dates` comes to."""
        if self.range.currentData() == _ALL and days:
            self.first.show_day(days[0])
            self.last.show_day(max(days[-1], date.today()))

    def _on_range(self) -> None:
        if isinstance(days := self.range.currentData(), int):
            self.first.show_day(date.today() - timedelta(days=days - 1))
            self.last.show_day(date.today())
        self.changed.emit()

    def _on_day(self) -> None:
        with QSignalBlocker(self.range):
            self.range.choose(_CHOSEN)
        self.changed.emit()
