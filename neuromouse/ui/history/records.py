"""The tab that lists calibrations and runs, and shows the figures of one."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QWidget

from neuromouse.history import measures, wording
from neuromouse.history.document import Heading, Paragraph, Section
from neuromouse.history.reading import POINTING_TEST, History, read_detail, time_of
from neuromouse.history.record import record_section
from neuromouse.language.translation import tr
from neuromouse.storage.home import open_store
from neuromouse.ui.fields import Picker
from neuromouse.ui.history.background import Background
from neuromouse.ui.history.sheet import Sheet
from neuromouse.ui.widgets import column, holder, named, row
from profiles.records import Calibration, Run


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
        self.list.addItems([_entry(record) for record in self._records])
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


def _entry(record: Calibration | Run) -> str:
    if isinstance(record, Calibration):
        what = tr("Calibration, {method}").format(method=wording.words(record.method))
        result = wording.verdict(record)
    else:
        what = wording.capital(wording.words(record.task))
        result = f"{record.hits}/{record.trials}"
        if bit_rate := measures.test_figure(record.figures, "bit_rate"):
            result = wording.amount(bit_rate.value, "bit/s")
    facts = [wording.day(time_of(record)), result, *[tr("simulated")] * record.simulated]
    return wording.printable(f"{what}\n{' · '.join(facts)}")
