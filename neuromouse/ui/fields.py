"""Form fields and arrangements that the caregiver's and the clinician's windows share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

from PySide6.QtCore import QDate, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QButtonGroup,
    QComboBox,
    QDateEdit,
    QFrame,
    QProgressBar,
    QRadioButton,
    QWidget,
)

from neuromouse.language.translation import tr
from neuromouse.ui.widgets import Part, card, column, holder, label, named, row
from profiles.records import ALWAYS, Period

_SIDE_BY_SIDE_PX = 600

_ALL, _CHOSEN = "all", "chosen"


class Option(NamedTuple):
    key: str
    title: str
    explanation: str = ""
    enabled: bool = True


class Options(QWidget):
    """One of a few choices, each on a card that can be clicked anywhere."""

    changed = Signal()

    def __init__(self, options: Sequence[Option], chosen: str = "", *, across: bool = False):
        super().__init__()
        self._group = QButtonGroup(self)
        self._radios: dict[str, QRadioButton] = {}
        cards = [self._card(option, chosen) for option in options]
        self.setLayout(column(Beside(*cards)) if across else column(*cards, spacing=8))
        self._group.buttonToggled.connect(self._on_toggle)

    @property
    def chosen(self) -> str:
        return next((key for key, radio in self._radios.items() if radio.isChecked()), "")

    def choose(self, key: str) -> None:
        self._radios[key].setChecked(True)

    def _on_toggle(self, radio: QRadioButton, is_checked: bool) -> None:
        frame = radio.parentWidget()
        assert frame is not None
        frame.setProperty("chosen", is_checked)
        frame.style().polish(frame)
        frame.update()
        if is_checked:
            self.changed.emit()

    def _card(self, option: Option, chosen: str) -> QFrame:
        radio = named(QRadioButton(option.title.replace("&", "&&")), *option[1:3])
        radio.setChecked(option.key == chosen and option.enabled)
        self._group.addButton(radio)
        self._radios[option.key] = radio
        layout = column(row(radio, None), spacing=0)
        layout.setContentsMargins(10, 7, 12, 8)
        if option.explanation:
            radio.setProperty("role", "strong")
            explanation = label(option.explanation, "small")
            explanation.setIndent(37)
            layout.addWidget(explanation)
            layout.addStretch(1)
        frame = _OptionCard(radio)
        frame.setLayout(layout)
        frame.setEnabled(option.enabled)
        return frame


class _OptionCard(QFrame):
    def __init__(self, radio: QRadioButton) -> None:
        super().__init__()
        self._radio = radio
        self.setProperty("role", "card")
        self.setProperty("chosen", radio.isChecked())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._radio.click()


class Beside(QWidget):
    """Parts side by side where there is room, and one under another where there is not."""

    def __init__(self, *parts: QWidget, shares: Sequence[int] = ()) -> None:
        super().__init__()
        self._parts = parts
        self._box = QBoxLayout(QBoxLayout.Direction.LeftToRight, self)
        self._box.setContentsMargins(0, 0, 0, 0)
        self._box.setSpacing(12)
        self._box.setSizeConstraint(QBoxLayout.SizeConstraint.SetNoConstraint)
        for part, share in zip(parts, shares or [1] * len(parts), strict=True):
            self._box.addWidget(part, share)
        # Left to itself, a row would demand its full width and so never learn that room is short.
        self.setMinimumWidth(1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        needed_px = sum(part.minimumSizeHint().width() + 12 for part in self._parts)
        is_wide = self.width() >= max(_SIDE_BY_SIDE_PX, needed_px)
        ways = QBoxLayout.Direction
        self._box.setDirection(ways.LeftToRight if is_wide else ways.TopToBottom)


class Picker(QComboBox):
    """A drop-down list of (title, value) pairs."""

    def __init__(self, name: str, items: Iterable[tuple[str, Any]] = (), chosen: Any = None):
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(12)
        self.offer(items, chosen)

    def offer(self, items: Iterable[tuple[str, Any]], chosen: Any = None) -> None:
        self.clear()
        for title, value in items:
            self.addItem(title, value)
        self.choose(chosen)

    def choose(self, value: Any) -> None:
        self.setCurrentIndex(max(self.findData(value), 0))

    def minimumSizeHint(self) -> QSize:
        return QSize(120, super().minimumSizeHint().height())

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling down a page must not change what passes under the pointer.


def field(title: str, control: QWidget, *beside: Part, hint: str = "") -> QWidget:
    """A control under its title, which is also its accessible name."""
    caption = label(title, "strong")
    named(control, title, hint)
    line = row(control, *beside)
    line.setStretch(0, 1)
    return holder(column(caption, line, *([label(hint, "small")] if hint else []), spacing=4))


def read_aloud(heading: str, words: str) -> QFrame:
    """Words for the caregiver to say."""
    quoted = label(f"“{words}”")
    quoted.setProperty("role", "speech")
    return card(label(heading, "small"), quoted)


def figure_card(value: str, meaning: str) -> QFrame:
    return card(label(value, "figure"), label(meaning, "small"), None, spacing=2)


def bullets(sentences: Iterable[str], *, numbered: bool = False, role: str = "body") -> QWidget:
    lines = []
    for number, sentence in enumerate(sentences, 1):
        mark = label(f"{number}." if numbered else "•", "strong", wrap=False)
        mark.setAlignment(Qt.AlignmentFlag.AlignTop)
        lines.append(row(mark, label(sentence, role), spacing=10))
        lines[-1].setStretch(1, 1)
    return holder(column(*lines, spacing=7))


def progress_bar(name: str) -> QProgressBar:
    """From 0 to 1000."""
    bar = named(QProgressBar(), name)
    bar.setRange(0, 1000)
    bar.setTextVisible(False)
    return bar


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
