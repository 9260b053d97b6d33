"""What the start of a text file shows: its remarks, its column names and its first rows."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from statistics import median_high

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.readers.limits import MOST_CHANNELS, UnreadableError
from neuromouse.eeg.readers.roles import Role, role_of, words
from neuromouse.eeg.readers.scaling import microvolts_per
from neuromouse.eeg.readers.text.dialect import (
    Dialect,
    bytes_per_character,
    find_dialect,
    is_comment,
    is_number,
    line_blocks,
)

_MOST_LINES = 300
_MOST_BLOCKS = 9
_MOST_CHARS = 200_000
_MOST_COLUMNS = 2 * MOST_CHANNELS + 64  # Room for a quality column beside each electrode.
_STATED_RATE = re.compile(
    r"(?:sampl(?:e|ing)[ _]?(?:rate|freq\w*)|sampling|\bs(?:rate|freq)|\bfs|\btime(?=:\d+hz))"
    r'\s*(?:[(\[]hz[)\]])?[\s:=,;"]+(?:eeg_?)?(\d+(?:[.,]\d+)?)\s*(khz)?',
    re.IGNORECASE,
)
_LABELS_IN_REMARK = re.compile(r'\blabels:\s*([^,;\t"\n]+)', re.IGNORECASE)
_REMARK = re.compile(r"=|:(?!\d+hz$)\s*\d|: ", re.IGNORECASE)


@dataclass(frozen=True)
class Head:
    dialect: Dialect
    remarks: str
    """All the text above the samples."""
    names: list[str]
    """Empty where the columns have none."""
    units: list[str]
    first_line: int
    """How many lines lie above the samples."""
    rows: list[list[str]]
    """Some of the first rows of samples, each `width` cells long."""
    width: int
    """How many cells most rows fill."""
    widest: int
    line_bytes: float

    @property
    def stated_rate_hz(self) -> float | None:
        found = _STATED_RATE.search(self.remarks)
        return float(found[1].replace(",", ".")) * (1000 if found[2] else 1) if found else None

    def values(self, column: int) -> Floats:
        """A column of the first rows, with NaN for whatever is not a number."""
        return np.array([self._value(row[column]) for row in self.rows if column < len(row)])

    def _value(self, cell: str) -> float:
        try:
            return self.dialect.number(cell)
        except ValueError:
            return math.nan


def read_head(path: Path) -> Head:
    numbers, lines = _first_lines(path)
    dialect = find_dialect(lines)
    rows = [trimmed(row) for row in dialect.split(lines)]
    counts = [0 if is_comment(row) else _count_numbers(row, dialect) for row in rows]
    if sum(map(bool, counts)) < 2:
        raise UnreadableError(
            "holds no samples (no rows of numbers were found): choose the file with the raw EEG, or"
            " record it again."
        )
    usual = median_high(count for count in counts if count)
    full = [index for index, count in enumerate(counts) if count > 0.6 * usual]
    width = median_high(len(rows[index]) for index in full)
    _check_width(width)

    names: list[str]
    if _numbers_the_columns(rows[full[0]]) and len(full) > 2:
        header, names = full.pop(0), []
    else:
        header, names = _find_names(rows[: full[0]], width)
    units = rows[header + 1] if names and _are_units(rows[header + 1]) else []
    start = header + 1 + bool(units) if names else _first_sample(counts, full[0], header)
    remarks = "\n".join(lines[:start])
    if not names and (listed := _LABELS_IN_REMARK.search(remarks)):
        names = listed[1].split()
    samples = [(rows[index] + [""] * width)[:width] for index in full]
    widest = max(len(rows[index]) for index in full)
    line_bytes = bytes_per_character(path) * max(len(lines[index]) + 1 for index in full)
    return Head(dialect, remarks, names, units, numbers[start], samples, width, widest, line_bytes)


def trimmed(row: Sequence[str]) -> list[str]:
    """Without spaces, and without the empty cells that a spreadsheet adds at the end."""
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _first_lines(path: Path) -> tuple[list[int], list[str]]:
    """The first lines that hold anything, and where each stands."""
    with closing(line_blocks(path)) as blocks:
        start = [line for block in islice(blocks, _MOST_BLOCKS) for line in block]
    numbers, chars = [], 0
    for number, line in enumerate(start):
        if line.strip(' \t,;|"'):
            _check_width(max(*map(line.count, ",;\t|"), len(line.split())) // 2)
            numbers.append(number)
            chars += len(line)
            if len(numbers) == _MOST_LINES or chars > _MOST_CHARS:
                break
    return numbers, [start[number] for number in numbers]


def _check_width(width: int) -> None:
    if width > _MOST_COLUMNS:
        raise UnreadableError(
            f"has over {_MOST_COLUMNS:,} columns, and the limit is {MOST_CHANNELS} channels: export"
            " it with a row for each sample and a column for each electrode."
        )


def _count_numbers(row: Sequence[str], dialect: Dialect) -> int:
    if dialect.hexadecimal:
        return len(row) if len(row) > 1 else 0
    return sum(is_number(cell) or cell.lower() == "nan" for cell in row)


def _numbers_the_columns(row: Sequence[str]) -> bool:
    """pandas heads unnamed columns 0, 1, 2 and so on, and people head them 1, 2, 3."""
    cells = [cell for cell in row if cell]
    counting = ([str(first + step) for step in range(len(cells))] for first in (0, 1))
    return len(cells) > 2 and cells in counting


def _find_names(above: Sequence[list[str]], width: int) -> tuple[int, list[str]]:
    """Of the rows above the samples, the one with the most names of known kinds of signal."""
    best_score, best = -1, (-1, list[str]())
    for index, row in enumerate(above):
        names = [row[0].lstrip("%# "), *row[1:]] if row else []
        if len(names) > width and not names[0] and is_comment(row):
            del names[0]
        known = sum(
            role_of(name) is not Role.UNKNOWN
            for name in names
            if words(name) and not is_number(name) and not _REMARK.search(name)
        )
        # The last columns may be empty for a long time, as those of events are.
        is_wide_enough = len(names) == width or (len(names) > width and known > 0)
        spans_the_table = is_wide_enough and not is_comment(row) and not _are_units(row)
        is_prose = any(_REMARK.search(name) for name in names[1:])
        if (known >= max(2, len(names) / 3) or (spans_the_table and not is_prose)) and (
            known >= best_score
        ):
            best_score, best = known, (index, names)
    return best


def _first_sample(counts: Sequence[int], first_full: int, header: int) -> int:
    """A recording may open with a row that is cut short."""
    while first_full - 1 > header and counts[first_full - 1] > 1:
        first_full -= 1
    return first_full


def _are_units(row: Sequence[str]) -> bool:
    def is_unit(cell: str) -> bool:
        return cell.startswith(("(", "[")) or cell == "-" or bool(microvolts_per(cell))

    return not any(map(is_number, row)) and any(map(is_unit, row))
