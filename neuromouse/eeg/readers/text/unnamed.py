"""The layout of a table without column names: old OpenBCI, BrainFlow, Unicorn or plain numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from neuromouse.eeg.electrodes import canonical_name, list_names, numbered_names
from neuromouse.eeg.readers.limits import UnreadableError
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.roles import Roles
from neuromouse.eeg.readers.text.clock import is_clock_time
from neuromouse.eeg.readers.text.head import Head
from neuromouse.eeg.readers.text.layout import Layout, is_openbci
from neuromouse.eeg.sources.boards import SYNTHETIC, Board, all_boards, find_board

_OPENBCI_COUNTS = (16, 8, 4)
_ACCELERATION_COLUMNS = 3
_STATED_COUNT = re.compile(r"number of channels\s*=\s*(\d+)", re.IGNORECASE)
_UNIX_TIME_FROM_S = 1e9
_UNICORN_WIDTH, _UNICORN_COUNTER, _UNICORN_VALIDATION = 17, 15, 16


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
    others = tuple(f"column {column + 1}" for column in range(head.width) if column not in columns)
    note = "The columns have no names, so all but counters and clocks were taken as EEG."
    return Layout(replace(_numbered(columns), left_out=others), notes=(note,))


def _could_be_eeg(head: Head, column: int) -> bool:
    values = head.values(column)
    steps = np.diff(values)
    rises_evenly = len(steps) > 10 and steps.min() > 0 and steps.max() < 2 * steps.min()
    is_counter = len(steps) > 10 and _is_counter(head, column) and (steps > 0).mean() > 0.4
    return bool(np.isfinite(values).any()) and not (
        rises_evenly or is_counter or _is_time(head, column)
    )
