"""The history window's tabs for single records and for the clinician's notes."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QPlainTextEdit, QWidget

from neuromouse.history import measures, tiles, wording
from neuromouse.history.document import Heading, Paragraph, Section
from neuromouse.history.reading import POINTING_TEST, History, read_detail, time_of
from neuromouse.history.record import record_section
from neuromouse.language.translation import tr
from neuromouse.storage.home import open_store
from neuromouse.ui.background import Background
from neuromouse.ui.dialogs import confirm
from neuromouse.ui.fields import DayField, Picker
from neuromouse.ui.history.sheet import Sheet
from neuromouse.ui.widgets import button, column, holder, label, named, row
from profiles.errors import StoreError
from profiles.history import Notes
from profiles.records import Calibration, Note, Run


class RecordsTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        kinds = [
            (tr("Everything"), ""),
            (tr("Calibrations"), "calibration"),
            (tr("Pointing tests"), POINTING_TEST),
            (tr("Practice"), "practice"),
            (tr("Morning checks"), "morning_check"),
        ]
        self.kind = Picker(tr("Kind of record"), kinds)
        self.list = named(QListWidget(), tr("Calibrations and runs, newest first"))
        self.list.setUniformItemSizes(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.sheet = Sheet(tr("Figures of the chosen record"))
        self.reading = Background(self)
        self._history: History | None = None
        self._records: list[Calibration | Run] = []
        side = holder(column(self.kind, self.list, spacing=8))
        side.setContentsMargins(0, 10, 0, 0)
        side.setMaximumWidth(340)
        layout = row(side, self.sheet)
        layout.setStretch(0, 1)
        layout.setStretch(1, 2)
        self.setLayout(layout)
        self.kind.currentIndexChanged.connect(self._list_records)
        self.list.currentRowChanged.connect(self._read_chosen)

    @property
    def chosen(self) -> Calibration | Run | None:
        return self._records[self.list.currentRow()] if self.list.currentRow() >= 0 else None

    def show_history(self, history: History) -> None:
        self._history = history
        self._list_records()

    def forget(self) -> None:
        self.list.setCurrentRow(-1)

    def _list_records(self) -> None:
        if self._history is None:
            return
        self.forget()
        self.list.clear()
        records: list[Calibration | Run] = [*self._history.calibrations, *self._history.runs]
        wanted = [each for each in records if self.kind.currentData() in ("", _kind_of(each))]
        self._records = sorted(wanted, key=time_of, reverse=True)
        self.list.addItems([_record_entry(record) for record in self._records])
        self.list.setCurrentRow(0)
        if not self._records:
            self.sheet.show_blocks([Paragraph(tr("There are none on these days."))])

    def _read_chosen(self) -> None:
        self.reading.forget()
        if self.chosen and self._history and self._history.name:
            self.reading.run(partial(_read, self._history.name, self.chosen), self._show)

    def _show(self, section: Section) -> None:
        self.sheet.show_blocks([Heading(section.title), *section.blocks])


def _read(name: str, record: Calibration | Run) -> Section:
    with open_store() as store:
        return record_section(read_detail(store.profile(name), record))


def _kind_of(record: Calibration | Run) -> str:
    if isinstance(record, Calibration):
        return "calibration"
    return record.task if record.task in (POINTING_TEST, "morning_check") else "practice"


def _record_entry(record: Calibration | Run) -> str:
    if isinstance(record, Calibration):
        what = tr("Calibration, {method}").format(method=wording.words(record.method))
        result = wording.verdict(record) + f", {tr('in use')}" * record.active
    else:
        what = wording.capital(wording.words(record.task))
        result = _run_result(record)
    facts = [wording.day(time_of(record)), result, *[tr("simulated")] * record.simulated]
    return wording.printable(f"{what}\n{' · '.join(facts)}")


def _run_result(run: Run) -> str:
    if cause := measures.put_down_to(run):
        return tr("put down to {cause}").format(cause=cause)
    if run.task == POINTING_TEST and run.figures:
        time = tiles.tested_click_time(run).value
        return tr("{time} a click").format(time=time) if run.hits else time
    if run.task == measures.MORNING_CHECK and (accuracy := measures.run_accuracy([run])):
        return wording.amount(accuracy.value, "%")
    return f"{run.hits}/{run.trials}"


class NotesTab(QWidget):
    """What is typed is saved on leaving it, so that no note is lost for want of a click."""

    changed = Signal()
    failed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._name: str | None = None
        self._notes: list[Note] = []
        self._editing: Note | None = None
        self.list = named(QListWidget(), tr("Notes, newest first"))
        self.list.setWordWrap(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.day = DayField(tr("Day of the note"))
        self.text = named(QPlainTextEdit(), tr("Text of the note"))
        self.text.setTabChangesFocus(True)
        self.text.setPlaceholderText(tr("What you saw, what was changed, and what to try next."))
        self._heading = label("", "heading")
        self.save_button = button(tr("Save note"), self.save, "primary")
        self.delete_button = button(tr("Delete note"), self._delete, "danger")
        editor = column(
            row(self._heading, self.day), self.text, row(self.save_button, None, self.delete_button)
        )
        layout = row(self.list, holder(editor), spacing=16)
        layout.setContentsMargins(0, 10, 0, 0)
        layout.setStretch(0, 1)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.list.currentRowChanged.connect(self._on_choice)
        self._edit(None)

    def show_history(self, history: History) -> None:
        if history.name != self._name:
            self._name = history.name
            self._edit(None)
        self._notes = history.notes[::-1]
        self.list.blockSignals(True)
        self.list.clear()
        self.list.addItems([_note_entry(note) for note in self._notes])
        self.list.blockSignals(False)

    def save(self) -> bool:
        """Whether nothing is left unsaved."""
        text, day, note = self.text.toPlainText().strip(), self.day.day, self._editing
        if not text or (note and (note.text, note.day) == (text, day)):
            self._edit(None)
            return True
        if note:
            return self._write(lambda notes: notes.edit(note.id, text, day))
        return self._write(lambda notes: notes.add(text, day))

    def _delete(self) -> None:
        question = tr("Delete this note?")
        if (note := self._editing) and confirm(
            self, question, _note_entry(note), tr("Delete note")
        ):
            self._write(lambda notes: notes.remove(note.id))

    def _write(self, change: Callable[[Notes], object]) -> bool:
        try:
            with open_store() as store:
                change(store.profile(self._name or "").notes)
        except StoreError as error:
            self.failed.emit(str(error))
            return False
        self._edit(None)
        self.changed.emit()
        return True

    def _on_choice(self, index: int) -> None:
        if index >= 0 and self.save():
            self._edit(self._notes[index])

    def _edit(self, note: Note | None) -> None:
        self._editing = note
        self._heading.setText(tr("Change this note") if note else tr("A new note"))
        self.day.show_day(note.day if note else date.today())
        self.text.setPlainText(note.text if note else "")
        self.delete_button.setVisible(note is not None)


def _note_entry(note: Note) -> str:
    return f"{wording.day(note.day)}\n{wording.printable(wording.shortened(note.text, 300))}"
