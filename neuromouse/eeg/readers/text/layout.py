"""Which columns of a table hold what: by their names, or else by its maker's format."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from neuromouse.eeg.boards import SYNTHETIC, Board, all_boards, find_board
from neuromouse.eeg.electrodes import canonical_name, list_names, numbered_names
from neuromouse.eeg.readers.limits import UnreadableError
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.roles import Role, Roles, assign, role_of, words
from neuromouse.eeg.readers.text.clock import is_clock_time
from neuromouse.eeg.readers.text.dialect import is_number
from neuromouse.eeg.readers.text.head import Head

MIND_MONITOR_REMEDY = (
    "in Mind Monitor's settings set Recording Interval to Constant, and record again"
)
ASK_FOR_RATE = "give it with --rate, or name the headset with --board"

_OPENBCI_COUNTS = (16, 8, 4)
_ACCELERATION_COLUMNS = 3
_STATED_COUNT = re.compile(r"number of channels\s*=\s*(\d+)", re.IGNORECASE)
_UNIX_TIME_FROM_S = 1e9
_UNICORN_WIDTH, _UNICORN_COUNTER, _UNICORN_VALIDATION = 17, 15, 16

_UNIT_IN_NAME = re.compile(r"[(\[]\s*([^()\[\]]+?)\s*[)\]]$|[\s_]([uµμm]V)$", re.IGNORECASE)
_TIME = re.compile(r"(?:(?:lsl|unix|device|date) ?)?(?:time ?(?:stamps?)?|t|ts|seconds)(?: (.+))?")
_TIME_UNITS_S = {"s|sec|secs|seconds": 1.0, "ms|msec|milliseconds": 1e-3, "us|μs": 1e-6}
_EEG_ROLES = (Role.ELECTRODE, Role.DECLARED, Role.NUMBERED)
_UNPLACED_ROLES = (Role.NUMBERED, Role.UNKNOWN)
_EVENT_DETAILS = ("event date", "event duration")
_MOST_CHANGES = 0.05
"""The share of its rows in which a column of labels may change."""
_HIGHEST_CODE = 1 << 16
_SPARE_COLUMNS = 4
_LOOKALIKES = str.maketrans("\xa0\uff08\uff09", " ()")


@dataclass(frozen=True)
class Layout:
    roles: Roles
    units: dict[int, str] = field(default_factory=dict)
    """Where a column is not simply in microvolts."""
    time_column: int | None = None
    time_unit_s: float | None = None
    rate_hz: float | None = None
    """Where the headset has only one."""
    clock_gives_rate: bool = True
    """False where samples are stamped as they arrive, in bursts."""
    ask: str = ASK_FOR_RATE
    """What to tell the user if the rate cannot be found."""
    is_mind_monitor: bool = False
    zero_rows_are_faults: bool = False
    packages_of: Board | None = None
    """The board whose package numbers the table holds."""
    possible_labels: dict[int, str] = field(default_factory=dict)
    """Columns of no known name that seldom change."""
    event_details: tuple[int, ...] = ()
    """OpenViBE's columns for each event's time and duration."""
    notes: tuple[str, ...] = ()


def is_openbci(remarks: str) -> bool:
    return bool(re.search(r"%\s*o(pen)?bci", remarks, re.IGNORECASE))


def unnamed_layout(head: Head, options: ReadOptions, board: Board | None) -> Layout:
    if is_openbci(head.remarks) or head.dialect.hexadecimal:
        return _openbci(head)
    for skipped in (0, 1):  # pandas puts a column of row numbers first.
        fitting = [other for other in all_boards() if _is_brainflow(head, other, skipped)]
        if fitting and (not skipped or _is_counter(head, 0)):
            return _brainflow(fitting, skipped, options, board)
    if _is_unicorn(head):
        layout = Layout(_numbered(range(8)), rate_hz=find_board("unicorn").rate_hz)
        return placed_as(layout, board or find_board("unicorn"))
    n_signals, time_column = _until_the_clock(head)
    fills_a_row = n_signals - _ACCELERATION_COLUMNS in _OPENBCI_COUNTS
    if _is_counter(head, 0) and fills_a_row and (time_column or (board and board.movable)):
        return _openbci(head)
    layout = _plain_numbers(head)
    return placed_as(layout, board) if board else layout


def placed_as(layout: Layout, board: Board) -> Layout:
    """The layout with the board's electrodes, where these are fixed."""
    names = {column: canonical_name(name) for column, name in layout.roles.eeg.items()}
    columns = sorted(names, key=lambda column: (len(names[column]), names[column]))
    if len(columns) != len(board.electrodes):
        raise UnreadableError(
            f"has {len(columns)} columns of signal, and {board.title} has {len(board.electrodes)}"
            " channels: name the right board, or give --rate in place of --board."
        )
    if board.movable:
        return layout
    roles = replace(layout.roles, eeg=dict(sorted(zip(columns, board.electrodes, strict=True))))
    note = f"The electrodes were taken to be in their usual places on the {board.title}."
    return replace(layout, roles=roles, notes=(*layout.notes, note))


def _numbered(columns: Sequence[int], marker: int | None = None) -> Roles:
    eeg = dict(zip(columns, numbered_names(len(columns)), strict=True))
    return Roles(eeg, extras={}, triggers={} if marker is None else {marker: "marker"})


def _is_counter(head: Head, column: int) -> bool:
    """Whole numbers that mostly rise by one or two; a Ganglion gives each number twice."""
    if head.dialect.hexadecimal:
        return column == 0
    values = head.values(column)
    steps = np.diff(values)
    is_whole = bool((values == np.round(values)).all())
    return is_whole and bool(steps.any()) and float(np.isin(steps, (0, 1, 2)).mean()) > 0.9


def _is_time(head: Head, column: int) -> bool:
    if is_clock_time(head.rows[-1][column]):
        return True
    return bool(np.median(head.values(column)) > _UNIX_TIME_FROM_S)


def _until_the_clock(head: Head) -> tuple[int, int | None]:
    """How many columns lie between the first and the time, and which that is."""
    time_column = next((c for c in range(1, head.width) if _is_time(head, c)), None)
    return (time_column or head.width) - 1, time_column


def _openbci(head: Head) -> Layout:
    """An index, then the EEG, then acceleration or other inputs in some rows or all, then time."""
    n_signals, time_column = _until_the_clock(head)
    stated = [int(count) for count in _STATED_COUNT.findall(head.remarks)]
    count = next(
        (count for count in (*stated, *_OPENBCI_COUNTS) if 0 < count <= n_signals), n_signals
    )
    if not count:
        raise UnreadableError("holds no EEG beside its sample numbers: record it again.")
    notes = []
    if count < n_signals and not stated:
        notes.append(
            f"Of its {n_signals} signals, {count} were taken as EEG and the rest as motion."
        )
    if head.dialect.hexadecimal:
        notes.append("The SD card's counts were scaled for the Cyton's usual gain of 24.")
    return Layout(
        _numbered(range(1, count + 1)),
        time_column=time_column,
        clock_gives_rate=False,
        ask="give it with --rate (a Cyton's usual rate is 250), or name the headset with --board",
        zero_rows_are_faults=True,
        notes=tuple(notes),
    )


def _is_brainflow(head: Head, board: Board, skipped: int) -> bool:
    """Early versions wrote no marker, and OpenBCI's program adds a readable time."""
    width = head.width - skipped - is_clock_time(head.rows[-1][-1])
    if width not in (board.n_rows, board.n_rows - 1) or board.time_row >= width:
        return False
    time_column = board.time_row + skipped
    return _is_time(head, time_column) and not is_clock_time(head.rows[-1][time_column])


def _brainflow(
    fitting: list[Board], skipped: int, options: ReadOptions, board: Board | None
) -> Layout:
    flags = list_names([other.key for other in fitting if other.key != SYNTHETIC], most=8)
    if board and board not in fitting:
        raise UnreadableError(
            f"does not have the columns that BrainFlow writes for {board.title}: give --board one"
            f" of {flags}."
        )
    at_the_rate = [other for other in fitting if other.rate_hz == options.rate_hz]
    possible = [board] if board else at_the_rate or fitting
    ask = f"name the headset with --board (its columns fit {flags}), or give --rate"
    if len({other.eeg_rows for other in possible}) > 1:
        raise UnreadableError(
            "is a BrainFlow file, which states neither its board nor its rate: name the headset"
            f" with --board (its columns fit {flags}), as --rate alone does not settle it."
        )
    first = possible[0]
    layout = Layout(
        _numbered([row + skipped for row in first.eeg_rows], first.marker_row + skipped),
        time_column=first.time_row + skipped,
        clock_gives_rate=False,
        ask=ask,
        zero_rows_are_faults=True,
        packages_of=None if skipped else board,
    )
    is_placed = len({(other.electrodes, other.movable) for other in possible}) == 1
    return placed_as(layout, first) if is_placed else layout


def _is_unicorn(head: Head) -> bool:
    return (
        _UNICORN_WIDTH <= head.width <= _UNICORN_WIDTH + 2
        and _is_counter(head, _UNICORN_COUNTER)
        and bool(np.isin(head.values(_UNICORN_VALIDATION), (0, 1)).all())
    )


def _plain_numbers(head: Head) -> Layout:
    columns = [column for column in range(head.width) if _could_be_eeg(head, column)]
    if not columns:
        raise UnreadableError("has no column that could be EEG: choose the file with the raw EEG.")
    marker = columns.pop() if len(columns) > 1 and _is_marker(head, columns[-1]) else None
    others = tuple(f"column {c + 1}" for c in range(head.width) if c not in (*columns, marker))
    note = "The columns have no names, so all but counters, clocks and markers were taken as EEG."
    return Layout(replace(_numbered(columns, marker), left_out=others), notes=(note,))


def _is_marker(head: Head, column: int) -> bool:
    """Small whole numbers that come and go, unlike a slow counter or a dead electrode."""
    values = np.nan_to_num(head.values(column))
    is_codes = bool(np.isin(values, np.arange(_HIGHEST_CODE)).all() and (np.diff(values) < 0).any())
    return is_codes and _seldom_changes(head, column)


def _could_be_eeg(head: Head, column: int) -> bool:
    values = head.values(column)
    steps = np.diff(values)
    rises_evenly = len(steps) > 10 and steps.min() > 0 and steps.max() < 2 * steps.min()
    is_counter = len(steps) > 10 and _is_counter(head, column) and (steps > 0).mean() > 0.4
    return bool(np.isfinite(values).any()) and not (
        rises_evenly or is_counter or _is_time(head, column)
    )


def named_layout(head: Head, options: ReadOptions, board: Board | None) -> Layout:
    names = [name.translate(_LOOKALIKES) for name in head.names]
    head = replace(head, names=names)
    plain = [words(name) for name in names]
    is_mind_monitor = "raw tp9" in plain
    # These two programs have at times written a few more columns than they name, after the EEG.
    if not (is_mind_monitor or is_openbci(head.remarks)):
        names = names + [""] * _count_unnamed_markers(head, plain)
    elif head.width > len(names) + _SPARE_COLUMNS:
        raise _too_few_names(head)
    units = [_unit(head, column) for column in range(len(head.names))]
    roles = [_role(head, column, units[column]) for column in range(len(head.names))]
    roles += [Role.TRIGGER] * (len(names) - len(head.names))
    if {"epoch", "event id"} <= set(plain):  # OpenViBE's channels are called anything at all.
        roles = [Role.DECLARED if role in _UNPLACED_ROLES else role for role in roles]
    if not any(role in _EEG_ROLES for role in roles) and not options.electrodes:
        raise UnreadableError(
            f"has no column named after an electrode (it has {list_names(names, most=8)}): choose"
            " the file with the raw EEG, or name its EEG columns with --electrodes."
        )
    has_exg = "exg channel 0" in plain
    if has_exg and "timestamp" in plain:  # Version 5 does not name its markers, beside the time.
        step = 1 if plain.index("timestamp") > plain.index("exg channel 0") else -1
        if plain[(column := plain.index("timestamp") + step) :][:1] == ["other"]:
            roles[column] = Role.TRIGGER

    time_column, time_unit_s = _find_time(head, plain)
    assigned = assign(names, roles, len(options.electrodes))
    has_details = all(name in plain for name in _EVENT_DETAILS)
    layout = Layout(
        assigned,
        possible_labels={
            column: name
            for column, name in enumerate(head.names)
            if column not in (*assigned.eeg, *assigned.triggers, time_column)
            and (role_of(name) is Role.UNKNOWN or plain[column].startswith("unnamed") or not name)
            and _seldom_changes(head, column)
        },
        event_details=tuple(map(plain.index, _EVENT_DETAILS)) if has_details else (),
        units={column: unit for column, unit in enumerate(units) if unit},
        time_column=time_column,
        time_unit_s=time_unit_s,
        is_mind_monitor=is_mind_monitor,
        zero_rows_are_faults=has_exg,
    )
    if "eeg 8" in plain and {"validation indicator", "battery level"} & set(plain):
        unicorn = find_board("unicorn")
        layout, board = replace(layout, rate_hz=unicorn.rate_hz), board or unicorn
    is_unplaced = Role.ELECTRODE not in roles and board is not None
    return placed_as(layout, board) if board and is_unplaced else layout


def _count_unnamed_markers(head: Head, plain: list[str]) -> int:
    """muse-lsl names no marker column if it starts before the first marker has come."""
    unnamed = range(len(plain), head.width)
    if len(unnamed) > _SPARE_COLUMNS or not all(_seldom_changes(head, c) for c in unnamed):
        raise _too_few_names(head)
    is_muse_lsl = plain[:2] == ["timestamps", "tp9"] and not plain[-1].startswith("marker")
    return max(len(unnamed), is_muse_lsl or head.widest == len(plain) + 1)


def _too_few_names(head: Head) -> UnreadableError:
    found = f"names {len(head.names)} columns but its rows have {head.width}"
    if head.dialect.delimiter != "," or any("." in cell for cell in head.rows[-1]):
        return UnreadableError(f"{found}: add the missing names to its header.")
    return UnreadableError(
        f"{found}, as when commas both separate cells and mark decimals: save it again with a name"
        " for each column, and with decimal points."
    )


def _seldom_changes(head: Head, column: int) -> bool:
    cells = [row[column] for row in head.rows if column < len(row)]
    return sum(one != other for one, other in pairwise(cells)) <= _MOST_CHANGES * len(cells)


def _unit(head: Head, column: int) -> str:
    if column < len(head.units):
        return head.units[column].strip("()[]-")
    found = _UNIT_IN_NAME.search(head.names[column])
    return (found[1] or found[2]) if found else ""


def _role(head: Head, column: int, unit: str) -> Role:
    name = head.names[column]
    role = role_of(name, unit) if name else Role.OTHER
    if role is Role.TRIGGER:
        return role
    cells = [row[column] for row in head.rows if column < len(row)]
    if role is Role.ELECTRODE:
        return role if any(cells) else Role.OTHER
    is_time = _TIME.fullmatch(words(name))
    return role if any(map(is_number, cells)) and not is_time else Role.OTHER


def _find_time(head: Head, plain: list[str]) -> tuple[int | None, float | None]:
    for column, name in enumerate(plain[: head.width]):
        found, cell = _TIME.fullmatch(name), head.rows[-1][column]
        if found and (is_number(cell) or is_clock_time(cell)):
            units = (
                unit for form, unit in _TIME_UNITS_S.items() if re.fullmatch(form, found[1] or "")
            )
            return column, next(units, None)
    return None, None
