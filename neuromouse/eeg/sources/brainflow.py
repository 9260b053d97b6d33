"""A live source for any BrainFlow board."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from neuromouse.eeg.boards import RELAYS, find_board, find_relay, load_brainflow
from neuromouse.eeg.electrodes import UNUSED, name_inputs
from neuromouse.eeg.gaps import LossCounter
from neuromouse.eeg.sources.base import IDENTITY, Chunk, Source
from neuromouse.eeg.sources.ports import find_port, list_serial_ports
from neuromouse.errors import NeuroMouseError

OPTIONS = (
    "serial_port", "mac_address", "serial_number", "ip_address", "ip_port", "other_info",
    "timeout", "file", "board", IDENTITY,
)  # fmt: skip
_WHOLE_NUMBERS = ("ip_port", "timeout")
_RELAY_NEEDS = {"playback": ("file", "board"), "streaming": ("ip_address", "ip_port", "board")}
_EXAMPLES = {"ip_port": "6789", "board": "cyton", "file": "FILE", "ip_address": "ADDRESS"}

_SWITCH_ON = "check that it is switched on, charged and close by, and that no other program uses it"
_SWITCH_ON_OSC = (
    "check that it is on and on this computer's network, that OSC Raw Mode is on in its settings"
    " in Neurosity's console, and that the firewall lets UDP port 9000 in"
)
# BrainFlow's texts are generic: only its exit code tells the causes apart.
_REMEDIES = {
    "UNABLE_TO_OPEN_PORT_ERROR": "check that the dongle is plugged in or Bluetooth is on, that no"
    " other program uses it, and that `neuromouse doctor` finds you may use the port",
    "SET_PORT_ERROR": "check that the port is the dongle's, and plug the dongle in again",
    "INVALID_ARGUMENTS_ERROR": "check its port, address or serial number",
    "ANOTHER_BOARD_IS_CREATED_ERROR": "it is already in use here, so close that window first",
    "PORT_ALREADY_OPEN_ERROR": "close the other program that uses it",
    "UNSUPPORTED_BOARD_ERROR": "BrainFlow has no driver for it on this system, so try LSL",
}

# Their drivers stamp a packet's last sample with this computer's calendar as it arrives. A Crown's
# stamps come from the headset's own clock, and other boards' are not known, so they go unused.
_STAMPED_ON_ARRIVAL = ("cyton", "cyton-daisy", "ganglion", "unicorn", "muse-2", "muse-s")

_MUSE_WITH_AUX = "p50"
# A Knight restarts when its port opens, and takes a pause as the end of a command.
KNIGHT_START_S, KNIGHT_PAUSE_S = 2.0, 0.5
_KNIGHT_GAIN = 12


class BrainFlowSource(Source):
    def __init__(
        self, name: str, options: Mapping[str, str], electrodes: Sequence[str] = ()
    ) -> None:
        relay = find_relay(name)
        if relay:
            _require(_RELAY_NEEDS[relay], options, f"BrainFlow's {relay} board")
        self._board = board = find_board(options["board"] if relay else name)
        if not relay:
            _require(board.needs, options, board.title)
        self._board_id = RELAYS[relay] if relay else board.board_id
        self._has_arrival_stamps = not relay and board.key in _STAMPED_ON_ARRIVAL
        self._parameters = _parameters(options, board.board_id if relay else None)

        rows, names = list(board.eeg_rows), tuple(electrodes or board.electrodes)
        if board.aux_row is not None and len(names) in (len(rows), len(rows) + 1):
            self.aux_inputs = (len(rows),)
            rows.append(board.aux_row)
            self.inputs = names = (*names, UNUSED)[: len(rows)]
        named = name_inputs(names, len(rows), board.title)
        self._rows = [rows[index] for index in named]
        self.identity = options.get(IDENTITY, "")
        if board.is_neurosity:
            self.when_silent = f"No signal from the headset: {_SWITCH_ON_OSC}."
        self.channels = tuple(named.values())
        self.rate_hz = board.rate_hz
        self._losses = LossCounter(board.key)
        self._shim: Any = None
        self._read_at_s = 0.0

    def open(self) -> None:
        self.close()
        if self._board_id == RELAYS["playback"]:
            self._check_playback_file()
        brainflow = load_brainflow()
        self._losses = LossCounter(self._board.key)
        identity = ""
        if name := self._parameters.serial_port:
            port = find_port(name, self.identity, self._board.title)
            self._parameters.serial_port, identity = port.device, port.identity
        shim = _shim_type(brainflow)(self._board_id, self._parameters)
        try:
            shim.prepare_session()
            self._shim = shim
            self._start(shim)
        except brainflow.BrainFlowError as error:
            self.close()
            raise self._explain("could not be connected", error) from None
        self.identity = identity

    def _start(self, shim: Any) -> None:
        is_direct = self._board_id == self._board.board_id
        if is_direct and self._board.aux_row in self._rows:
            shim.config_board(_MUSE_WITH_AUX)
        shim.start_stream()
        if is_direct and self._board.key.startswith("neuropawn"):
            # Its inputs are off until each is switched on and joined to the common-mode drive.
            time.sleep(KNIGHT_START_S)
            for number in (self._board.eeg_rows.index(row) + 1 for row in self._rows):
                for command in (f"chon_{number}_{_KNIGHT_GAIN}", f"rldadd_{number}"):
                    shim.config_board(command)
                    time.sleep(KNIGHT_PAUSE_S)
            shim.get_board_data()

    def read(self) -> Chunk:
        if self._shim is None:
            return Chunk(np.zeros((len(self.channels), 0)))
        before_s, self._read_at_s = self._read_at_s, time.perf_counter()
        try:
            rows = self._shim.get_board_data()
        except load_brainflow().BrainFlowError as error:
            raise self._explain("was lost", error) from None
        lost, stamps_s = (
            self._losses.count(rows[self._board.package_row]),
            rows[self._board.time_row],
        )
        age_s = time.time() - stamps_s[-1] if len(stamps_s) and self._has_arrival_stamps else 0.0
        # It came after the last read. A stamp that says otherwise shows that the calendar was set.
        is_possible = 0 <= age_s <= time.perf_counter() - before_s
        samples_uv = rows[self._rows] * self._board.uv_per_unit
        return Chunk(samples_uv, lost, float(age_s) if is_possible else 0.0)

    def close(self) -> None:
        shim, self._shim = self._shim, None
        if shim is not None:
            # Stopping fails once the dongle is gone, and the session must be released even so.
            for step in (shim.stop_stream, shim.release_session):
                with suppress(load_brainflow().BrainFlowError):
                    step()

    def _explain(self, what_happened: str, error: Any) -> NeuroMouseError:
        names = {code.value: code.name for code in load_brainflow().BrainFlowExitCodes}
        name = names.get(error.exit_code, "")
        port = self._parameters.serial_port
        own_name = self._parameters.mac_address or self._parameters.serial_number
        which = [self._board.title, own_name and f"“{own_name}”", port and f"on {port}"]
        usual = _SWITCH_ON_OSC if self._board.is_neurosity else _SWITCH_ON
        return NeuroMouseError(
            f"{' '.join(filter(None, which))} {what_happened} (BrainFlow's code"
            f" {error.exit_code}): {_REMEDIES.get(name, usual)}."
        )

    def _check_playback_file(self) -> None:
        """BrainFlow stays silent, with no error, when the file is another board's."""
        path = Path(self._parameters.file)
        try:
            with path.open("rb") as file:
                n_columns = len(file.readline(1 << 16).replace(b",", b" ").split())
        except OSError as error:
            raise NeuroMouseError(
                f"{path} cannot be played ({error.strerror}): check its name and folder."
            ) from error
        if n_columns != self._board.n_rows:
            raise NeuroMouseError(
                f"{path} has {n_columns} columns, and {self._board.title} writes"
                f" {self._board.n_rows}: name the board that recorded it."
            )


def _shim_type(brainflow: Any) -> Any:
    """BrainFlow's own shim, once collected, releases any newer session with the same settings."""
    return type("Shim", (brainflow.BoardShim,), {"__del__": lambda _: None})


def _require(needs: Sequence[str], options: Mapping[str, str], title: str) -> None:
    for key in needs:
        if key not in options:
            example, found = _EXAMPLES.get(key, "PORT"), ""
            if key == "serial_port":
                ports = ", ".join(port.device for port in list_serial_ports()[:8])
                found = f" (found: {ports})" if ports else " (none was found: plug in its dongle)"
            raise NeuroMouseError(
                f"{title} needs its {key.replace('_', ' ')}{found}: give it in Set up, or as"
                f" --option {key}={example}."
            )


def _parameters(options: Mapping[str, str], master_id: int | None) -> Any:
    parameters = load_brainflow().BrainFlowInputParams()
    for key, value in options.items():
        if key in _WHOLE_NUMBERS:
            if not (value.isdecimal() and len(value) <= 5):
                raise NeuroMouseError(f"The {key} is {value!r}: give it as a whole number.")
            setattr(parameters, key, int(value))
        elif key not in ("board", IDENTITY):
            setattr(parameters, key, value)
    if master_id is not None:
        parameters.master_board = master_id
    return parameters
