"""BrainFlow's boards by their everyday names, with the port and options that each needs."""

from __future__ import annotations

import difflib
import functools
import re
import warnings
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from neuromouse.eeg.electrodes import canonical_name, numbered_names
from neuromouse.errors import NeuroMouseError

RELAYS = {"playback": -3, "streaming": -2}
"""Boards that pass on another board's samples, and so have no layout of their own."""
SYNTHETIC = "synthetic"

# Offered first, in this order. Every other board takes its title from BrainFlow.
_TITLES = {
    "cyton": "OpenBCI Cyton",
    "cyton-daisy": "OpenBCI Cyton with Daisy",
    "ganglion": "OpenBCI Ganglion (USB dongle)",
    "ganglion-native": "OpenBCI Ganglion (Bluetooth)",
    "unicorn": "g.tec Unicorn Hybrid Black",
    "crown": "Neurosity Crown",
    "brainbit": "BrainBit",
    "muse-2": "Muse 2",
    "muse-s": "Muse S",
    "muse-s-athena": "Muse S Athena",
    "muse-2016": "Muse (2016)",
}
_TITLE_WORDS = {
    "bled": "(BLED112 dongle)", "wifi": "(WiFi)", "ant": "ANT", "ee": "EE", "eeg": "EEG",
    "chan": "channels", "channels": "channels", "cyton": "OpenBCI Cyton", "daisy": "with Daisy",
    "ganglion": "OpenBCI Ganglion", "galea": "OpenBCI Galea", "explore": "Mentalab Explore",
    "notion": "Neurosity Notion", "brainbit": "BrainBit", "freeeeg32": "FreeEEG32",
    "freeeeg128": "FreeEEG128", "pieeg": "PiEEG", "neuropawn": "NeuroPawn", "imu": "with IMU",
    "ironbci": "IronBCI", "ntl": "NTL", "aavaa": "AAVAA", "ob5000": "OB5000", "ob3000": "OB3000",
}  # fmt: skip
_ALIASES = {"daisy": "cytondaisy", "muse": "muse2", "playbackfile": "playback"}

# The first pattern to match a board's key gives the options that it needs and those it may take.
_CONNECTIONS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    r"(cyton|cyton-daisy|ganglion)-wifi": (("ip_port",), ("ip_address",)),
    r"ganglion": (("serial_port",), ("mac_address", "other_info")),
    r"ganglion-native": ((), ("mac_address", "serial_number", "other_info")),
    r"cyton.*|.*-bled|freeeeg.*|neuropawn.*|ironbci.*": (("serial_port",), ()),
    r"enophone": ((), ("mac_address",)),
    r"muse.*|explore.*|synchroni.*|ob\d.*|brainalive|aavaa.*|ntl.*": (
        (), ("mac_address", "serial_number"),
    ),
    r"unicorn|brainbit|crown|notion.*": ((), ("serial_number",)),
    r"galea|biolistener": ((), ("ip_address", "ip_port")),
    r".*": ((), ()),
}  # fmt: skip
_WIRED_BY_THE_USER = ("cyton", "cyton-daisy", "pieeg", "ntl-wifi")
# What these drivers do has been read in BrainFlow's source. Of the others, even the unit is unsure.
_READ = (
    r"cyton(-daisy)?|ganglion(-native)?|unicorn|crown|notion-\d|brainbit|muse-(2|s|2016)"
    r"|ant-neuro.*|neuropawn-knight"
)
_WITH_AUX = ("muse-2", "muse-s")
_IN_VOLTS = "ant-neuro"
_PAIRED_ONLY = ("unicorn", "enophone")


@dataclass(frozen=True)
class Board:
    key: str
    title: str
    board_id: int
    rate_hz: float
    electrodes: tuple[str, ...]
    movable: bool
    """Whether the user places the electrodes, so that `electrodes` is only a default."""
    needs: tuple[str, ...]
    may_take: tuple[str, ...]
    n_rows: int
    """How many values each sample has, EEG and others: the columns of a BrainFlow file."""
    eeg_rows: tuple[int, ...]
    package_row: int
    time_row: int
    marker_row: int
    aux_row: int | None
    """Of a socket for one more electrode, which is off unless it is given a name."""
    uv_per_unit: float
    is_driver_read: bool

    @property
    def told_apart_by(self) -> tuple[str, ...]:
        """With none of these options, BrainFlow takes any such headset that it finds."""
        wireless = () if self.key in _PAIRED_ONLY else ("serial_number", "mac_address")
        return tuple(option for option in wireless if option in self.may_take)

    @property
    def is_neurosity(self) -> bool:
        return self.key.startswith(("crown", "notion"))

    @property
    def spec(self) -> str:
        return f"brainflow:{self.key}"


@functools.cache
def load_brainflow() -> ModuleType:
    """The library with its native part loaded, and its log kept off the terminal."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # It uses the deprecated pkg_resources.
            import brainflow

            brainflow.BoardShim.disable_board_logger()
    except (ImportError, OSError) as error:
        raise NeuroMouseError(
            f"BrainFlow could not be loaded ({error}): run `neuromouse doctor` for the remedy."
        ) from error
    module: ModuleType = brainflow
    return module


@functools.cache
def all_boards() -> tuple[Board, ...]:
    """Every board that gives EEG, the best known first."""
    brainflow = load_brainflow()
    boards = []
    for member in brainflow.BoardIds:
        if member >= brainflow.BoardIds.SYNTHETIC_BOARD:
            described = brainflow.BoardShim.get_board_descr(member.value)
            if described.get("eeg_channels"):
                key = member.name.lower().replace("_board", "").replace("_", "-")
                boards.append(_describe(key, member.value, described))
    rank = {key: index for index, key in enumerate(_TITLES)}
    return tuple(sorted(boards, key=lambda board: (rank.get(board.key, len(rank)), board.title)))


def list_boards() -> list[Board]:
    """The headsets to offer someone."""
    return [board for board in all_boards() if board.key != SYNTHETIC]


def find_board(name: str) -> Board:
    """By key, title, BrainFlow's own name or its number, in any case and punctuation."""
    for board in all_boards():
        if name.strip() == str(board.board_id) or _squash(name) in (
            _squash(board.key),
            _squash(board.title),
        ):
            return board
    keys = [board.key for board in all_boards()]
    close = difflib.get_close_matches(name.lower(), keys) or [*_TITLES][:7]
    raise NeuroMouseError(
        f"There is no EEG board called {name!r}: use a name such as {', '.join(close)}, or"
        " BrainFlow's number for the board."
    )


def find_relay(name: str) -> str | None:
    matching = (
        key for key, number in RELAYS.items() if key == _squash(name) or name == str(number)
    )
    return next(matching, None)


def _squash(name: str) -> str:
    squashed = re.sub(r"[^a-z0-9]|board(ids)?|openbci", "", name.lower())
    return _ALIASES.get(squashed, squashed)


def _describe(key: str, board_id: int, described: dict[str, Any]) -> Board:
    eeg_rows = tuple(described["eeg_channels"])
    names = tuple(map(canonical_name, described.get("eeg_names", "").split(",")))
    is_named = len(names) == len(eeg_rows) and all(names)
    needs, may_take = next(found for form, found in _CONNECTIONS.items() if re.fullmatch(form, key))
    title = " ".join(_TITLE_WORDS.get(word, word.title()) for word in key.split("-"))
    return Board(
        key=key,
        title=_TITLES.get(key, title),
        board_id=board_id,
        rate_hz=float(described["sampling_rate"]),
        electrodes=names if is_named else numbered_names(len(eeg_rows)),
        movable=not is_named or key in _WIRED_BY_THE_USER,
        needs=needs,
        may_take=may_take,
        n_rows=described["num_rows"],
        eeg_rows=eeg_rows,
        package_row=described["package_num_channel"],
        time_row=described["timestamp_channel"],
        marker_row=described["marker_channel"],
        aux_row=described["other_channels"][0] if key in _WITH_AUX else None,
        uv_per_unit=1e6 if key.startswith(_IN_VOLTS) else 1.0,
        is_driver_read=bool(re.fullmatch(_READ, key)),
    )
