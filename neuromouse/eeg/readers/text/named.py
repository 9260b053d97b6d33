"""The layout of a table whose columns have names."""

from __future__ import annotations

import re
from dataclasses import replace

from neuromouse.eeg.electrodes import list_names
from neuromouse.eeg.readers.limits import UnreadableError
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.roles import Role, assign, role_of, words
from neuromouse.eeg.readers.text.clock import is_clock_time
from neuromouse.eeg.readers.text.dialect import is_number
from neuromouse.eeg.readers.text.head import Head
from neuromouse.eeg.readers.text.layout import Layout, is_openbci
from neuromouse.eeg.readers.text.unnamed import placed_as
from neuromouse.eeg.sources.boards import Board, find_board

_UNIT_IN_NAME = re.compile(r"[(\[]\s*([^()\[\]]+?)\s*[)\]]$|[\s_]([uµμm]V)$", re.IGNORECASE)
_TIME = re.compile(r"(?:(?:lsl|unix|device|date) ?)?(?:time ?(?:stamps?)?|t|ts|seconds)(?: (.+))?")
_TIME_UNITS_S = {"s|sec|secs|seconds": 1.0, "ms|msec|milliseconds": 1e-3, "us|μs": 1e-6}
_EEG_ROLES = (Role.ELECTRODE, Role.DECLARED, Role.NUMBERED)
_SPARE_COLUMNS = 4
_LOOKALIKES = str.maketrans("\xa0\uff08\uff09", " ()")


def named_layout(head: Head, options: ReadOptions, board: Board | None) -> Layout:
    names = [name.translate(_LOOKALIKES) for name in head.names]
    head = replace(head, names=names)
    plain = [words(name) for name in names]
    is_mind_monitor = "raw tp9" in plain
    # These two programs have at times written a few more columns than they name, after the EEG.
    spare = _SPARE_COLUMNS if is_mind_monitor or is_openbci(head.remarks) else 0
    if head.width > len(names) + spare:
        raise UnreadableError(
            f"names {len(names)} columns but its rows have {head.width}, as when commas both"
            " separate cells and mark decimals: save it again with a name for each column, and"
            " with decimal points."
        )
    units = [_unit(head, column) for column in range(len(names))]
    roles = [_role(head, column, units[column]) for column in range(len(names))]
    if not any(role in _EEG_ROLES for role in roles) and not options.electrodes:
        raise UnreadableError(
            f"has no column named after an electrode (it has {list_names(names, most=8)}): choose"
            " the file with the raw EEG, or name its EEG columns with --electrodes."
        )
    has_exg = "exg channel 0" in plain
    if has_exg and "timestamp" in plain[:-1] and plain[plain.index("timestamp") + 1] == "other":
        roles[plain.index("timestamp") + 1] = Role.TRIGGER  # Version 5 does not name its markers.

    time_column, time_unit_s = _find_time(head, plain)
    layout = Layout(
        assign(names, roles),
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
