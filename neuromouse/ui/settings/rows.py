"""One setting as a line: its title and explanation, and the control beside them."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QSlider, QWidget

from neuromouse.app.translation import tr
from neuromouse.settings import RANGES
from neuromouse.ui.fields import Beside, Picker
from neuromouse.ui.settings.catalogue import Entry
from neuromouse.ui.widgets import column, holder, label, named, row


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
