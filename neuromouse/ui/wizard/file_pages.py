"""Calibrating on recordings that another program made."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QFileDialog, QGridLayout

from neuromouse.decoding.kind import EventMeaning
from neuromouse.eeg.readers import FILE_PATTERNS
from neuromouse.eeg.readers.labels import standard_meaning
from neuromouse.eeg.readers.pauses import pauses_as_rest
from neuromouse.eeg.recording import Recording
from neuromouse.events import REST
from neuromouse.language.translation import tr
from neuromouse.methods.calibrating import kind_for, require_rest
from neuromouse.methods.registry import KINDS
from neuromouse.methods.suitability import methods_for
from neuromouse.training.wizard.headset import boards_on_offer
from neuromouse.training.wizard.job import Job
from neuromouse.training.wizard.setup import Files, Preview
from neuromouse.training.wizard.wording import duration, what_it_serves, without_flags
from neuromouse.ui.fields import Beside, Picker, field
from neuromouse.ui.widgets import Notice, button, holder, label, named, row
from neuromouse.ui.wizard.electrodes_page import ElectrodeNames
from neuromouse.ui.wizard.setup_page import SetupFrame, SetupPage

_MOST_EVENTS = 24


def _number(name: str, low: float, high: float, value: float, unit: str) -> QDoubleSpinBox:
    box = named(QDoubleSpinBox(decimals=3, minimum=low, maximum=high, suffix=unit), name)
    box.setValue(value)
    return box


def _read(files: Files, with_pauses: bool) -> list[Recording]:
    recordings = [pauses_as_rest(one) if with_pauses else one for one in files.read()]
    require_rest(kind_for(recordings), recordings)
    return recordings


class FilePage(SetupPage):
    step = "calibrate"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.title = tr("Open the recording")
        self._files = files = self.setup.files
        self._job: Job[Preview] | None = None
        self._chosen, self._status = label(role="strong"), Notice()
        self._rate = _number("", 0, 100_000, files.rate_hz or 0, "")
        self._rate.setDecimals(1)
        self._rate.setSpecialValueText(tr("As the file says"))
        boards = [(tr("As the file says"), None), *((b.title, b.key) for b in boards_on_offer()[0])]
        self._board = Picker("", boards, files.board)
        self._extras = Beside(
            field(tr("Samples a second"), self._rate), field(tr("Recorded with"), self._board)
        )
        about = tr(
            "Choose one file, or several from the same sitting. NeuroMouse reads EDF, BDF, GDF, "
            "XDF, BrainVision and more, and the text files of OpenBCI, Muse, Emotiv and Unicorn."
        )
        choose = button(tr("Choose files…"), self._ask_for_files)
        self.fill(label(about), row(choose, None), self._chosen, self._extras, self._status, None)
        self._extras.setVisible(bool(files.rate_hz or files.board))
        self._chosen.setText("\n".join(path.name for path in files.paths))

    def take_files(self, names: list[str]) -> None:
        self.setup.files = self._files = Files([Path(name) for name in names])
        self._chosen.setText("\n".join(path.name for path in self._files.paths))
        self._status.say("")

    def is_ready(self) -> bool:
        return bool(self._files.paths) and self._job is None

    def advance(self) -> None:
        self._files.rate_hz, self._files.board = (
            self._rate.value() or None,
            self._board.currentData(),
        )
        self._job = Job(self._files.look)
        self._status.say(tr("Reading…"))

    def refresh(self) -> None:
        if (job := self._job) and job.is_done:
            self._job, self._files.preview = None, job.result
            self._status.say(job.problem, "bad")
            if job.result:
                self.frame.go_on()
            else:
                self._extras.show()

    def _ask_for_files(self) -> None:
        kinds = f"{tr('EEG recordings')} ({' '.join(FILE_PATTERNS)});;{tr('All files')} (*)"
        dialog = QFileDialog(self, tr("Choose recordings – NeuroMouse"), filter=kinds)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
        dialog.filesSelected.connect(self.take_files)
        dialog.open()


class FileElectrodesPage(SetupPage):
    step = "calibrate"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        files = self.setup.files
        assert files.preview is not None
        self.title = tr("Where were the electrodes?")
        self._names = ElectrodeNames(files.electrodes or files.preview.channels, editable=True)
        self._serves = Notice()
        about = tr(
            "The recording lasts {time}. Where its electrodes are only numbered, type the place of "
            "each, such as Oz or C3, or choose a layout. Empty a box to leave that one out."
        )
        about = about.format(time=duration(files.preview.duration_s))
        self.fill(label(about), self._names, self._serves)
        self._names.changed.connect(self._judge)
        self._judge()

    def advance(self) -> None:
        self.setup.files.name_electrodes(self._names.names)
        super().advance()

    def _judge(self) -> None:
        fits = methods_for(self._names.names)
        self._serves.say(what_it_serves(fits), "good" if "yes" in fits.values() else "warning")


class FileEventsPage(SetupPage):
    step = "calibrate"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        files = self.setup.files
        assert files.preview is not None
        self.title, self.next_text = tr("What do the events mean?"), tr("Calibrate")
        self._job: Job[list[Recording]] | None = None
        self._rows: dict[str, tuple[Picker, QDoubleSpinBox]] = {}
        self._ranges_hz: dict[str, tuple[float, float]] = {}
        """Of the meanings that a frequency completes."""
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        for event, count in files.preview.events.most_common(_MOST_EVENTS):
            standard = "" if event in files.meanings else standard_meaning(event)
            self._add_row(grid, event, count, files.meaning_of(event) or standard)
        grid.setColumnStretch(1, 1)
        self._length = _number("", 0, 600, files.trial_s or 0, tr(" seconds"))
        self._length.setDecimals(1)
        self._length.setSpecialValueText(tr("As the file says"))
        about = tr("Events are the marks in a recording that say what the person was asked to do.")
        if files.preview.has_cursor:
            about = tr("This recording holds a watched cursor, so it needs no events.")
        elif not self._rows:
            about = tr("This recording has no events, so it cannot calibrate. Go back for another.")
        length = field(tr("Each trial lasts"), self._length)
        self._pauses = QCheckBox(tr("They rested in the pauses between trials"))
        had_rest = any(t.label == REST for one in self.setup.recordings for t in one.trials)
        self._pauses.setChecked(
            had_rest and bool(files.meanings) and REST not in files.meanings.values()
        )
        self.fill(label(about), holder(grid), row(length, None), self._pauses, None)
        for part in (length, self._pauses):
            part.setVisible(bool(self._rows))
        self._can_calibrate = bool(self._rows) or files.preview.has_cursor

    def is_ready(self) -> bool:
        return self._can_calibrate and self._job is None

    def advance(self) -> None:
        files = self.setup.files
        files.trial_s = self._length.value() or None
        files.meanings = {
            event: use.currentData() + f"{hz.value():g}" * (use.currentData() in self._ranges_hz)
            for event, (use, hz) in self._rows.items()
        }
        with_pauses = self._pauses.isChecked()
        self._job = Job(lambda: _read(files, with_pauses))

    def refresh(self) -> None:
        if (job := self._job) and job.is_done:
            self._job, box = None, f"“{self._pauses.text()}”"
            self.frame.problem.say(job.problem.replace("--pauses-as-rest", box), "bad")
            if job.result:
                notes = dict.fromkeys(note for recording in job.result for note in recording.notes)
                self.setup.recordings, self.setup.notes = job.result, [*map(without_flags, notes)]
                self.frame.go_on()

    def _add_row(self, grid: QGridLayout, event: str, count: int, meaning: str) -> None:
        meanings = [EventMeaning(tr("Leave it out"), ""), EventMeaning(tr("Resting"), REST)]
        meanings += dict.fromkeys(
            m for kind in KINDS.values() for m in kind.event_meanings(meaning)
        )
        self._ranges_hz |= {m.label: m.range_hz for m in meanings if m.range_hz}
        start = meaning.rpartition("/")[0] + "/"
        has_frequency = start in self._ranges_hz
        name = tr("Meaning of {event}").format(event=event)
        use = Picker(name, [m[:2] for m in meanings], start if has_frequency else meaning)
        name = tr("Frequency of {event}").format(event=event)
        hz = _number(
            name, 0, 1000, float(meaning.removeprefix(start)) if has_frequency else 10.0, " Hz"
        )
        line = len(self._rows)
        title = tr("“{event}”, {count} times").format(event=event[:28], count=count)
        grid.addWidget(label(title, wrap=False), line, 0)
        grid.addWidget(use, line, 1)
        grid.addWidget(hz, line, 2)

        def show_frequency() -> None:
            range_hz = self._ranges_hz.get(use.currentData())
            if range_hz:
                hz.setRange(*range_hz)
            hz.setVisible(bool(range_hz))

        if has_frequency:
            hz.setRange(*self._ranges_hz[start])
        else:
            hz.hide()
        use.currentIndexChanged.connect(show_frequency)
        self._rows[event] = use, hz
