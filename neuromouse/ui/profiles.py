"""The window in which profiles are exported, imported, renamed and deleted."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QCheckBox, QListWidget, QWidget

from neuromouse.language.translation import tr
from neuromouse.safety.hands import NeedsHandError, hands
from neuromouse.storage import transfer
from neuromouse.storage.home import data_folder, open_store
from neuromouse.ui import dialogs
from neuromouse.ui.background import Background
from neuromouse.ui.widgets import Notice, Tone, button, column, fit_to_screen, label, named, row
from profiles.errors import StoreError
from profiles.transfer.importing import name_in
from profiles.transfer.layout import SUFFIX


class ProfilesWindow(QWidget):
    about_to_change = Signal(str)
    """That profile is about to be renamed or deleted: stop using it."""
    changed = Signal()
    """Follows each `about_to_change`, and each import, whether or not the work succeeded."""
    closed = Signal()

    def __init__(self, current: str | None = None) -> None:
        super().__init__()
        self.setWindowTitle(tr("NeuroMouse profiles"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.working = Background(self)
        self.working.failed.connect(partial(self._conclude, tone="bad"))
        self.list = named(QListWidget(), tr("Profiles"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.notice = Notice()
        self.export_button = button(tr("Export…"), self._export)
        words = tr("Export their learnt words and saved phrases too")
        self.with_words = named(QCheckBox(words), words)
        self.import_button = button(tr("Import…"), self._import)
        self.rename_button = button(tr("Rename…"), self._rename)
        self.delete_button = button(tr("Delete…"), self._delete, "danger")
        about = tr(
            "A profile is one person's settings, decoders, recordings and history. It belongs to "
            "them, and stays on this computer unless you export it."
        )
        actions = self.export_button, self.import_button, self.rename_button
        where = label(tr("Kept in {folder}").format(folder=data_folder()), "small")
        where.setMinimumWidth(1)
        layout = column(
            label(tr("Profiles"), "title"),
            label(about, "muted"),
            row(self.list, column(*actions, None, self.delete_button, spacing=8)),
            row(self.with_words, None),
            self.notice,
            where,
        )
        layout.setContentsMargins(20, 16, 20, 16)
        self.setLayout(layout)
        fit_to_screen(self, 680, 520)
        self.list.currentRowChanged.connect(self._enable_buttons)
        self._list_profiles(current)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.working.is_busy:  # the tray waits for `changed` to give the user their mouse back
            event.ignore()
        else:
            self.closed.emit()

    @property
    def _chosen(self) -> str:
        return self.list.currentItem().text() if self.list.currentRow() >= 0 else ""

    def _list_profiles(self, chosen: str | None) -> None:
        with open_store() as store:
            self._names = store.names()
        self.list.clear()
        self.list.addItems(self._names)
        self.list.setCurrentRow(self._names.index(chosen) if chosen in self._names else 0)
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        self.import_button.setEnabled(not self.working.is_busy)
        for each in (self.export_button, self.rename_button, self.delete_button):
            each.setEnabled(bool(self._chosen) and not self.working.is_busy)

    def _export(self) -> None:
        name = self._chosen
        if path := dialogs.choose_destination(self, name, {SUFFIX: tr("NeuroMouse profile")}):
            text = tr("Saved as {path}. It holds health data and is not encrypted: keep it safe.")
            export = partial(transfer.export_to, name, path, self.with_words.isChecked())
            self._do(export, text.format(path=path))

    def _import(self) -> None:
        path = dialogs.choose_file(self, SUFFIX, tr("NeuroMouse profile"))
        if path is None:
            return
        try:
            name: str | None = name_in(path)
        except StoreError as error:
            self.notice.say(str(error), "bad")
            return
        if name in self._names:
            question = tr("There is already a profile of that name. What shall this one be called?")
            name = dialogs.ask_name(self, question, f"{name} 2", tr("Import"))
        if name is not None:
            text = tr(
                "Imported. Choose Set up in the tray: beacons stay still until the question about "
                "seizures has been answered again."
            )
            self._do(partial(transfer.import_from, path, name), text)

    def _rename(self) -> None:
        name = self._chosen
        new_name = dialogs.ask_name(self, tr("The profile's new name"), name, tr("Rename"))
        if new_name not in (None, name):
            self._change(
                name, tr("Rename"), partial(transfer.rename, name, new_name), tr("Renamed.")
            )

    def _delete(self) -> None:
        name = self._chosen
        explanation = tr(
            "Their decoders, recordings, history and notes go too, from every backup as well, and "
            "so does any damaged database that was set aside. This cannot be undone, and they will "
            "have no pointer until they calibrate again. To keep a copy, export it first."
        )
        question = tr("Delete {name} for good?").format(name=name)
        if dialogs.confirm(self, question, explanation, tr("Delete for good")):
            text = tr("Deleted. Files that you exported yourself are still where you put them.")
            self._change(name, tr("Delete"), partial(transfer.delete, name), text)

    def _change(self, name: str, step: str, work: Callable[[], str | None], success: str) -> None:
        try:
            hands.require(step)
        except NeedsHandError as refusal:
            self.notice.say(str(refusal), "bad")
        else:
            self.about_to_change.emit(name)
            self._do(work, success)

    def _do(self, work: Callable[[], str | None], success: str) -> None:
        """`work` may return the name to choose afterwards."""
        self.notice.say(tr("Working…"))
        self.working.run(work, partial(self._conclude, success, tone="good"))
        self._enable_buttons()

    def _conclude(self, text: str, chosen: str | None = None, *, tone: Tone) -> None:
        self.notice.say(text, tone)
        self.changed.emit()
        try:
            self._list_profiles(chosen or self._chosen)
        except StoreError as error:
            self.notice.say(str(error), "bad")
            self._enable_buttons()
