"""The few questions that the history and profile windows ask. Only a caregiver opens them."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QDialog, QFileDialog, QLineEdit, QWidget

from neuromouse.language.translation import tr
from neuromouse.storage.transfer import file_name_for
from neuromouse.ui.widgets import button, column, label, named, row


def confirm(parent: QWidget, question: str, explanation: str, action: str) -> bool:
    """For what cannot be undone. Enter cancels."""
    return _ask(parent, question, label(explanation), action, "danger")


def ask_name(parent: QWidget, question: str, suggestion: str, action: str) -> str | None:
    field = named(QLineEdit(suggestion), question)
    field.selectAll()
    return field.text() if _ask(parent, question, field, action, "primary") else None


def _ask(parent: QWidget, question: str, body: QWidget, action: str, role: str) -> bool:
    dialog = QDialog(parent)
    dialog.setWindowTitle("NeuroMouse")
    dialog.setMinimumWidth(520)
    go, cancel = button(action, dialog.accept, role), button(tr("Cancel"), dialog.reject)
    layout = column(label(question, "heading"), body, row(None, cancel, go), spacing=16)
    layout.setContentsMargins(20, 20, 20, 20)
    dialog.setLayout(layout)
    (cancel if role == "danger" else go).setDefault(True)
    (cancel if role == "danger" else body).setFocus()
    is_accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    return is_accepted


def choose_destination(parent: QWidget, name: str | None, kinds: dict[str, str]) -> Path | None:
    """`kinds` is {suffix: description}. The path always ends in one of those suffixes."""
    filters = {f"{description} (*{suffix})": suffix for suffix, description in kinds.items()}
    suggestion = _documents() / file_name_for(name, next(iter(kinds)))
    chosen, kind = QFileDialog.getSaveFileName(
        parent, tr("NeuroMouse: save"), str(suggestion), ";;".join(filters)
    )
    if not chosen:
        return None
    path, wanted = Path(chosen), filters.get(kind, suggestion.suffix)
    if path.name == suggestion.name:  # not every system's dialog changes it with the kind
        path = path.with_suffix(wanted)
    elif path.suffix.lower() not in kinds:
        path = path.with_name(path.name + wanted)
    if path != Path(chosen) and path.exists():
        question = tr("Replace {file}?").format(file=path.name)
        return path if confirm(parent, question, str(path), tr("Replace")) else None
    return path


def choose_file(parent: QWidget, suffix: str, description: str) -> Path | None:
    filters = f"{description} (*{suffix});;{tr('All files')} (*)"
    chosen, _ = QFileDialog.getOpenFileName(
        parent, tr("NeuroMouse: open"), str(_documents()), filters
    )
    return Path(chosen) if chosen else None


def _documents() -> Path:
    folder = Path(
        QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    )
    return folder if folder.is_dir() else Path.home()
