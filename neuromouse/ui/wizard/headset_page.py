"""Choosing a headset and connecting to it."""

from __future__ import annotations

from PySide6.QtWidgets import QLineEdit, QWidget

from neuromouse.eeg.boards import Board
from neuromouse.eeg.sources.base import IDENTITY
from neuromouse.eeg.sources.lsl import Stream, list_streams
from neuromouse.eeg.sources.ports import list_serial_ports
from neuromouse.language.translation import tr
from neuromouse.methods.suitability import methods_for
from neuromouse.storage.demonstration import SIMULATED
from neuromouse.training.wizard.headset import boards_on_offer
from neuromouse.training.wizard.job import Job
from neuromouse.training.wizard.wording import what_it_serves
from neuromouse.ui.fields import Beside, Option, Options, Picker, field
from neuromouse.ui.widgets import Notice, button, column, holder, label
from neuromouse.ui.wizard.setup_page import SetupFrame, SetupPage


def _option_titles() -> dict[str, str]:
    return {
        "ip_address": tr("Network address"),
        "ip_port": tr("Network port"),
        "mac_address": tr("Bluetooth address"),
        "serial_number": tr("Name or serial number"),
        "other_info": tr("Firmware"),
    }


def _how_to_tell(board: Board) -> str:
    if board.key.startswith("muse"):
        return tr("As printed on it: Muse-1A2B")
    if board.is_neurosity:
        return tr("Its device ID, from Neurosity's console")
    return tr("As its maker's program shows it")


def _rating(board: Board, method: str) -> tuple[str, bool]:
    """What it serves, and whether it is known to be fit for the method."""
    fits = methods_for(board.electrodes, board.movable)
    words = [what_it_serves(fits)]
    if not board.is_driver_read:
        words.insert(0, tr("This model has not been checked. Going by its electrodes alone:"))
    if board.aux_row is not None:
        words.append(tr("An extra electrode in its AUX socket, at Oz, helps with beacons."))
    return " ".join(words), board.is_driver_read and fits[method] == "yes"


def _by_title(streams: list[Stream]) -> dict[str, Stream]:
    """Where two headsets share a name, each one's title says which it is."""
    titled: dict[str, Stream] = {}
    for stream in streams:
        is_alone = all(s.identity == stream.identity for s in streams if s.name == stream.name)
        titled.setdefault(stream.name if is_alone else f"{stream.name} – {stream.identity}", stream)
    return titled


class HeadsetPage(SetupPage):
    step = "headset"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.title = tr("Connect the headset")
        self.setup.return_to_person()
        kind = self.setup.spec.partition(":")[0]
        kinds = [
            Option("brainflow", tr("A headset"), tr("By USB, Bluetooth or WiFi.")),
            Option("lsl", tr("An LSL stream"), tr("From the headset's own program.")),
            Option(SIMULATED, tr("Try it without one"), tr("A simulated person takes part.")),
        ]
        if self.setup.from_file:
            kinds.pop()
        elif self.setup.has_nobody:
            del kinds[:-1]
        chosen = kind if kind in [option.key for option in kinds] else kinds[0].key
        self._kinds = Options(kinds, chosen, across=True)
        self._status, self._serves = Notice(), Notice()
        self._is_connecting = False
        self._is_warned = False
        self._search: Job[list[Stream]] | None = None
        simulated = tr(
            "Every step runs as it would with a headset, but the signal comes from a simulated "
            "person who does as the screen asks. They have a profile of their own, and never move "
            "the real pointer."
        )
        self._forms = {
            "brainflow": self._board_form(),
            "lsl": self._stream_form(),
            SIMULATED: label(simulated),
        }
        self.fill(self._kinds, *self._forms.values(), self._serves, self._status, None)
        self._kinds.changed.connect(self._show_choice)
        self._models.currentIndexChanged.connect(self._show_choice)
        self._list_ports()
        self._show_choice()

    def refresh(self) -> None:
        self.next_text = tr("Connecting…") if self._is_connecting else tr("Connect")
        if self._search and self._search.is_done:
            self._show_streams(self._search)
        headset = self.setup.headset
        if not self._is_connecting or headset is None:
            return
        if headset.is_flowing:
            self._is_connecting = False
            if headset.source.identity:
                self.setup.options = self.setup.options | {IDENTITY: headset.source.identity}
            self.frame.go_on()
        elif headset.problem or headset.is_open_but_silent:
            silent = tr("It connected but sends nothing. Switch it off and on, and connect again.")
            if self._kinds.chosen == "brainflow" and self._board and self._board.is_neurosity:
                silent = tr("Nothing came from it. Check its device ID in Neurosity's console.")
            self._status.say(headset.problem or silent, "bad")
            self.leave()

    def is_ready(self) -> bool:
        lacks_board = self._kinds.chosen == "brainflow" and self._board is None
        lacks_stream = self._kinds.chosen == "lsl" and not self._streams.currentText().strip()
        return not (self._is_connecting or lacks_board or lacks_stream)

    def advance(self) -> None:
        if self._kinds.chosen == "brainflow" and (board := self._board):
            given = {key: edit.text() for key, (edit, _) in self._edits.items()}
            given["serial_port"] = self._ports.currentText().partition(" – ")[0]
            if "serial_port" in board.needs and not given["serial_port"].strip():
                advice = tr("Plug in the headset's USB dongle, then press “Look again”.")
                self._status.say(advice, "bad")
                return
            is_named = any(given[key].strip() for key in board.told_apart_by)
            if board.told_apart_by and not (is_named or self._is_warned):
                self._ask_which(board)
                return
            options = {key: given[key] for key in (*board.needs, *board.may_take)}
            self.setup.connect(board.spec, options, len(board.electrodes) if board.movable else 0)
        elif self._kinds.chosen == "lsl":
            typed = self._streams.currentText().strip()
            stream = self._found.get(typed)
            options = {IDENTITY: stream.identity} if stream else {}
            self.setup.connect(f"lsl:{stream.name if stream else typed}", options)
        else:
            self.setup.connect(SIMULATED, {})
        self._is_connecting = True
        self._status.say(tr("Connecting. This can take up to half a minute."))

    def leave(self) -> None:
        if self._is_connecting:
            self._is_connecting = False
            self.setup.disconnect()
            self.setup.return_to_person()

    def _ask_which(self, board: Board) -> None:
        self._is_warned = True
        warning = tr(
            "Fill in “{field}”, or NeuroMouse may connect to someone else's headset. If no other "
            "of this make will ever be near, press Connect again."
        )
        self._status.say(warning.format(field=_option_titles()[board.told_apart_by[0]]), "warning")

    @property
    def _board(self) -> Board | None:
        return self._boards.get(self._models.currentData())

    def _board_form(self) -> QWidget:
        boards, self._why_no_boards = boards_on_offer()
        self._boards = {board.spec: board for board in boards}
        titles = [(board.title, spec) for spec, board in self._boards.items()]
        self._models = Picker("", [(tr("Choose from the list…"), ""), *titles], self.setup.spec)
        self._ports = Picker("")
        self._ports.setEditable(True)
        self._port = field(
            tr("USB port"),
            self._ports,
            button(tr("Look again"), self._list_ports),
            hint=tr(
                "Plug in the dongle and switch the headset on. The first port is usually right."
            ),
        )
        self._edits: dict[str, tuple[QLineEdit, QWidget]] = {}
        for key, title in _option_titles().items():
            edit = QLineEdit(self.setup.options.get(key, "6789" if key == "ip_port" else ""))
            self._edits[key] = edit, field(title, edit)
        extras = Beside(*(whole for _, whole in self._edits.values()))
        return holder(column(field(tr("Make and model"), self._models), self._port, extras))

    def _stream_form(self) -> QWidget:
        self._found: dict[str, Stream] = {}
        """By title."""
        self._streams = Picker("")
        self._streams.setEditable(True)
        if self.setup.spec.startswith("lsl:"):
            self._streams.setEditText(self.setup.spec.removeprefix("lsl:"))
        hint = tr(
            "Start the headset's own program, and turn on its LSL (Lab Streaming Layer) output."
        )
        search = button(tr("Search again"), self._search_streams)
        return field(tr("Stream"), self._streams, search, hint=hint)

    def _show_choice(self) -> None:
        self.leave()
        self._is_warned = False
        self._status.say("")
        for kind, form in self._forms.items():
            form.setVisible(kind == self._kinds.chosen)
        board = self._board if self._kinds.chosen == "brainflow" else None
        self._port.setVisible(bool(board and "serial_port" in board.needs))
        for key, (edit, whole) in self._edits.items():
            whole.setVisible(bool(board and key in (*board.needs, *board.may_take)))
            is_optional = board and key in board.may_take
            usual = (
                tr("fw:2 for an older unit") if key == "other_info" else tr("Usually left empty")
            )
            if board and key in board.told_apart_by[:1]:
                usual = _how_to_tell(board)
            edit.setPlaceholderText(usual if is_optional else "")
        if board:
            rating, is_fit = _rating(board, self.setup.method)
            self._serves.say(rating, "good" if is_fit else "warning")
        else:
            self._serves.say(
                self._why_no_boards if self._kinds.chosen == "brainflow" else "", "bad"
            )
        if self._kinds.chosen == "lsl":
            self._search_streams()

    def _list_ports(self) -> None:
        ports, options = list_serial_ports(), self.setup.options
        known = (port.device for port in ports if port.identity == options.get(IDENTITY))
        titles = [(" – ".join(filter(None, port[:2])), port.device) for port in ports]
        self._ports.offer(titles, next(known, options.get("serial_port")))

    def _search_streams(self) -> None:
        self._search = Job(list_streams)
        self._status.say(tr("Searching for streams…"))

    def _show_streams(self, search: Job[list[Stream]]) -> None:
        self._search = None
        if self._kinds.chosen != "lsl" or self._is_connecting:
            return
        if search.result:
            self._found = _by_title(search.result)
            usual = (self.setup.spec, self.setup.options.get(IDENTITY))
            known = (t for t, s in self._found.items() if (f"lsl:{s.name}", s.identity) == usual)
            typed = self._streams.currentText()
            chosen = typed if typed in self._found else next(known, None)
            self._streams.offer([(title, title) for title in self._found], chosen)
            has_namesakes = any(title != stream.name for title, stream in self._found.items())
            advice = tr("Several streams have one name. Make sure to choose this person's.")
            self._status.say(advice if has_namesakes else "", "warning")
        else:
            none = tr("No stream was found. Check that its program is sending, and search again.")
            self._status.say(search.problem or none, "warning")
