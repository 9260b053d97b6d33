"""The tab for the clinician's dated notes."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QPlainTextEdit, QWidget

from neuromouse.history import wording
from neuromouse.history.reading import History
from neuromouse.language.translation import tr
from neuromouse.storage.home import open_store
from neuromouse.ui.history.dates import DayField
from neuromouse.ui.history.dialogs import confirm
from neuromouse.ui.widgets import button, column, holder, label, named, row
from profiles.errors import StoreError
from profiles.notes import Notes
from profiles.records import Note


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
        self.list.addItems([_entry(note) for note in self._notes])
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
        if (note := self._editing) and confirm(self, question, _entry(note), tr("Delete note")):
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


def _entry(note: Note) -> str:
    return f"{wording.day(note.day)}\n{wording.printable(wording.shortened(note.text, 300))}"
