"""The clinician's window: one profile over a range of dates."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QCheckBox, QTabWidget, QWidget

from neuromouse.history import report
from neuromouse.history.definitions import definitions
from neuromouse.history.document import Paragraph, Section
from neuromouse.history.findings import Findings, examine
from neuromouse.history.page import write_html
from neuromouse.history.reading import read_history
from neuromouse.history.report import build_report
from neuromouse.history.summary import summary
from neuromouse.history.tables import save_table
from neuromouse.language.translation import tr
from neuromouse.storage.home import open_store
from neuromouse.ui.background import Background
from neuromouse.ui.dialogs import choose_destination
from neuromouse.ui.fields import Beside, PeriodPicker, Picker
from neuromouse.ui.history.pdf import write_pdf
from neuromouse.ui.history.sheet import Sheet
from neuromouse.ui.history.tabs import NotesTab, RecordsTab
from neuromouse.ui.widgets import Notice, button, column, fit_to_screen, holder, named, row
from profiles.records import Calibration, Period, Run


class HistoryWindow(QWidget):
    """It shows at once, reads on another thread, and fills each tab when that is first opened."""

    closed = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setWindowTitle(tr("NeuroMouse history"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        with open_store() as store:
            names = store.names()
        self.findings: Findings | None = None
        self._summary = Section("", [])
        self._filled: set[QWidget] = set()
        self.reading, self.saving = Background(self), Background(self)
        self.profile = Picker(tr("Profile"), [(each, each) for each in names], name)
        self.dates = PeriodPicker()
        self.anonymous = QCheckBox(tr("Leave out the name"))
        self.report_button = button(tr("Save report…"), self._save_report, "primary")
        self.data_button = button(tr("Save data…"), self._save_data)
        self.notice = Notice()
        self.summary, self.records, self.notes = Sheet(tr("Summary")), RecordsTab(), NotesTab()
        self.tabs = named(QTabWidget(), tr("Parts of the history"))
        self._fillers = self._add_tabs()
        self._lay_out()
        self.profile.currentIndexChanged.connect(self._change_profile)
        self.dates.changed.connect(self.reload)
        self.notes.changed.connect(self._on_note)
        self.tabs.currentChanged.connect(self._fill_tab)
        for part in (self.reading, self.saving, self.records.reading, self.notes):
            part.failed.connect(self._complain)
        self.reload()

    def reload(self) -> None:
        self.reading.forget()
        name = self.profile.currentData()
        self._allow_saving(name is not None)
        self.tabs.setEnabled(name is not None)
        if name is None:
            text = tr("There is no profile yet. Choose Set up in the tray to make one.")
            self.summary.show_blocks([Paragraph(text)])
        else:
            self.reading.run(partial(_read, name, self.dates.period), self._show)

    def closeEvent(self, event: QCloseEvent) -> None:
        was_warned = self.notice.isVisible() and self.notice.tone == "bad"
        if self.notes.save() or was_warned:
            self.closed.emit()
        else:
            event.ignore()

    def _add_tabs(self) -> dict[QWidget, Callable[[Findings], None]]:
        trends, log, terms = Sheet(tr("Trends")), Sheet(tr("Changes")), Sheet(tr("Definitions"))
        tabs: list[tuple[str, QWidget, Callable[[Findings], None]]] = [
            (
                tr("Summary"),
                self.summary,
                lambda _: self.summary.show_summary(self._summary.blocks),
            ),
            (tr("Trends"), trends, lambda f: trends.show_blocks(report.course_section(f).blocks)),
            (
                tr("Calibrations and runs"),
                self.records,
                lambda f: self.records.show_history(f.history),
            ),
            (tr("Notes"), self.notes, lambda f: self.notes.show_history(f.history)),
            (tr("Changes"), log, lambda f: log.show_blocks(report.log(f.history).blocks)),
            (tr("Definitions"), terms, lambda _: terms.show_blocks(definitions().blocks)),
        ]
        for title, tab, _ in tabs:
            self.tabs.addTab(tab, title)
        self.summary.show_blocks([Paragraph(tr("Reading the history…"), is_aside=True)])
        return {tab: fill for _, tab, fill in tabs}

    def _lay_out(self) -> None:
        self.profile.setMinimumWidth(130)
        self.profile.setMaximumWidth(260)
        choosing = row(self.profile, self.dates, None, spacing=8)
        choosing.setStretch(0, 100)
        saving = row(None, self.anonymous, self.data_button, self.report_button, spacing=8)
        layout = column(Beside(holder(choosing), holder(saving)), self.notice, self.tabs, spacing=6)
        layout.setContentsMargins(14, 12, 14, 8)
        layout.setStretch(2, 1)
        self.setLayout(layout)
        fit_to_screen(self, 1340, 860)

    def _change_profile(self) -> None:
        self.notice.say("")
        self.notes.save()
        self.reload()

    def _on_note(self) -> None:
        self.notice.say(tr("The notes are saved."), "good")
        self.reload()

    def _show(self, read: tuple[Findings, Section]) -> None:
        self.findings, self._summary = read
        self.dates.show_extent(self.findings.history.days)
        self._filled.clear()
        self.records.forget()
        self._fill_tab()

    def _fill_tab(self) -> None:
        tab = self.tabs.currentWidget()
        if self.findings and tab not in self._filled:
            self._filled.add(tab)
            self._fillers[tab](self.findings)

    def _save_report(self) -> None:
        chosen = [self.records.chosen] if self.records.chosen else []
        self._save({".pdf": tr("PDF"), ".html": tr("Web page")}, partial(_write_report, chosen))

    def _save_data(self) -> None:
        self._save({".csv": tr("Table for a spreadsheet"), ".json": "JSON"}, save_table)

    def _save(
        self, kinds: dict[str, str], write: Callable[[str, Period, bool, Path], None]
    ) -> None:
        self.notes.save()
        name, anonymous = self.profile.currentData(), self.anonymous.isChecked()
        if path := choose_destination(self, None if anonymous else name, kinds):
            self._allow_saving(False)
            self.notice.say(tr("Writing {file}…").format(file=path.name))
            work = partial(write, name, self.dates.period, anonymous, path)
            self.saving.run(work, lambda _: self._saved(path))

    def _saved(self, path: Path) -> None:
        self._allow_saving(True)
        self.notice.say(tr("Saved as {path}").format(path=path), "good")

    def _complain(self, problem: str) -> None:
        self._allow_saving(True)
        self.notice.say(problem, "bad")

    def _allow_saving(self, is_allowed: bool) -> None:
        for each in (self.report_button, self.data_button):
            each.setEnabled(is_allowed and not self.saving.is_busy)


def _read(name: str, period: Period) -> tuple[Findings, Section]:
    with open_store() as store:
        findings = examine(read_history(store.profile(name), period))
    return findings, summary(findings)


def _write_report(
    also: Sequence[Calibration | Run], name: str, period: Period, anonymous: bool, path: Path
) -> None:
    write = write_pdf if path.suffix.lower() == ".pdf" else write_html
    write(build_report(name, period, anonymous=anonymous, also=also), path)
