"""Read the rows of a table into arrays, keeping count of every row that is not a sample."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.labels import matching_key, usual_spellings
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.text.clock import read_times
from neuromouse.eeg.readers.text.dialect import is_comment, is_number, line_blocks
from neuromouse.eeg.readers.text.head import Head, trimmed
from neuromouse.eeg.readers.text.layout import Layout
from neuromouse.eeg.readers.triggers import code_label

_CUT_SHORT = "Rows that were cut short"
_TOO_LONG = "Rows with too many cells"
_NO_EEG = "Rows with no EEG in them"
_SUMMARY = "Rows of totals"
_SUMMARIES = ("total", "totals", "sum", "mean", "average")
_MOST_LABELS = 100
"""A column with more values than this measures something."""
_NUMBER_STARTS = "-0123456789"
_CUT_OFF = (
    "The last row is cut off and was left out: if the recording should be longer, copy it again."
)


class Rows:
    """The columns that a layout asks for, read from the whole file."""

    def __init__(self, path: Path, head: Head, layout: Layout, options: ReadOptions) -> None:
        self._head, self._layout = head, layout
        self._zero_is_event = matching_key("0", options.labels) is not None
        self._eeg = list(layout.roles.eeg)
        self._needed = max(self._eeg) + 1
        self._widest = max(len(head.names), head.width) if head.names else head.widest + 3
        self._widest = max([self._widest, *(column + 1 for column in layout.roles.triggers)])
        self._eeg_blocks: list[Floats] = []
        side = [*layout.roles.extras, layout.time_column]
        side += [layout.packages_of.package_row] if layout.packages_of else []
        self._side: dict[int, list[Floats]] = {c: [] for c in side if c is not None}
        marked = (*layout.roles.triggers, *layout.possible_labels, *layout.event_details)
        self._marks: dict[int, list[Ints]] = {column: [] for column in marked}
        self._left_out: Counter[str] = Counter()
        self._first_left_out: dict[str, int] = {}
        self._last_short_line = self._last_sample_line = self._last_comment_line = -1

        self.n_samples = 0
        self.mark_numbers: dict[str, int] = {"": 0}
        """Each text found in a marker column, numbered in the order of finding."""
        self.event_rows: list[tuple[int, str]] = []
        """Events with a row to themselves, and how many samples came before each."""
        self._read(line_blocks(path, options.progress))

    def take_eeg(self) -> Floats:
        """Each block is let go once copied, so that the samples are never held twice."""
        samples, end = limits.allocate(len(self._eeg), self.n_samples), self.n_samples
        while self._eeg_blocks:
            block = self._eeg_blocks.pop()
            samples[:, end - block.shape[1] : end] = block
            end -= block.shape[1]
        return samples

    def column(self, column: int) -> Floats:
        return np.concatenate([np.zeros(0), *self._side[column]])

    def marks(self, column: int) -> Ints:
        """Each sample's number in `mark_numbers`."""
        marks = np.concatenate([np.zeros(0, np.int32), *self._marks.get(column, [])])
        texts = list(self.mark_numbers)
        usual = usual_spellings(texts[number] for number in marks[marks > 0].tolist())
        numbers = [self.mark_numbers[usual.get(text, text)] for text in texts]
        return np.take(np.array(numbers, np.int32), marks)

    @property
    def notes(self) -> list[str]:
        counts, notes = self._left_out.copy(), []
        if self._last_short_line > self._last_sample_line:
            counts[_CUT_SHORT] -= 1
            notes.append(_CUT_OFF)
        return notes + [
            f"{kind} were left out: {count:,}, the first on line {self._first_left_out[kind]:,}."
            for kind, count in (+counts).items()
        ]

    def _read(self, blocks: Iterable[list[str]]) -> None:
        # A block is held back until another row follows, as the last row may be cut off.
        held: list[tuple[int, list[str]]] = []
        n_lines, is_terminated = 0, True
        for lines in blocks:
            skipped = max(0, self._head.first_line - n_lines)
            rows = self._head.dialect.split(lines[skipped:])
            numbered = [
                (line, row)
                for line, row in enumerate(rows, n_lines + skipped + 1)
                if row and (row[0].strip() or any(map(str.strip, row)))
            ]
            n_lines += len(lines)
            is_terminated = not (lines and lines[-1])
            if numbered:
                self._add(held)
                held = numbered
        if held and self._is_cut_off(held[-1][1], is_terminated):
            line, row = held.pop()
            held.append((line, row[: self._needed - 1] if self._needed > 1 else ["", *row]))
        self._add(held)

    def _is_cut_off(self, last_row: list[str], is_terminated: bool) -> bool:
        filled = len(trimmed(last_row))
        if is_terminated or not filled == len(last_row) == self._needed:
            return self._eeg[0] < filled < self._needed
        # It stops at its last electrode, and so perhaps inside a number.
        usual = {self._precision(row[self._needed - 1]) for row in self._head.rows[:-1]}
        is_shorter = len(usual) == 1 and self._precision(last_row[-1]) < min(usual)
        return is_shorter or self._needed < self._head.width

    def _precision(self, cell: str) -> int:
        if self._head.dialect.hexadecimal:
            return len(cell.strip())
        return len(cell.strip().partition("," if self._head.dialect.decimal_comma else ".")[2])

    def _add(self, numbered: list[tuple[int, list[str]]]) -> None:
        first, last = self._eeg[0], self._needed - 1
        lines: list[int] = []
        rows: list[list[str]] = []
        for line, row in numbered:
            is_plain = (
                last < len(row) <= self._widest
                and row[last][-1:].isdigit()
                and row[first][-1:].isdigit()
                and row[0][:1] in _NUMBER_STARTS
            )
            if is_plain or self._is_sample(line, row, self.n_samples + len(rows)):
                lines.append(line)
                rows.append(row)
        if not rows:
            return
        self.n_samples += len(rows)
        self._last_sample_line = lines[-1]
        limits.check_shape(len(self._eeg), self.n_samples)
        columns = list(zip(*rows, strict=False))
        block = [self._numbers(columns[column], column, lines) for column in self._eeg]
        self._eeg_blocks.append(np.array(block, limits.sample_type(len(block) * self.n_samples)))
        for column, blocks in self._side.items():
            blocks.append(read_times(_cells(rows, columns, column), self._head.dialect))
        for column, mark_blocks in list(self._marks.items()):
            cells = _cells(rows, columns, column)
            if column in self._layout.possible_labels and len(set(cells)) > _MOST_LABELS:
                del self._marks[column]
            else:
                mark_blocks.append(self._number_marks(cells))

    def _is_sample(self, line: int, row: list[str], n_before: int) -> bool:
        """Decides on any row that is not plainly a sample, and keeps account of it."""
        if row[0].strip(" :").lower() in _SUMMARIES:
            self._leave_out(_SUMMARY, line)
            return False
        fits = self._needed <= len(row) <= self._widest and not is_comment(row)
        if fits and is_number(row[self._needed - 1]) and is_number(row[self._eeg[0]]):
            return True
        cells = trimmed(row)
        eeg_cells = [cells[column] for column in self._eeg if column < len(cells) and cells[column]]
        if is_comment(row) or cells == self._head.names:
            self._last_comment_line = line
        elif (
            self._head.dialect.hexadecimal and line == self._last_comment_line + 1 and not eeg_cells
        ):
            pass  # An SD card follows each of its remarks with a figure.
        elif events := self._events_in(cells, eeg_cells):
            self.event_rows += ((n_before, event) for event in events)
            limits.check_events(len(self.event_rows))
        elif len(row) < self._needed or (len(cells) < self._needed and not self._head.names):
            self._last_short_line = line
            self._leave_out(_CUT_SHORT, line)
        elif not eeg_cells:
            self._leave_out(_NO_EEG, line)
        elif len(cells) > self._widest:
            self._leave_out(_TOO_LONG, line)
        else:
            return True
        return False

    def _events_in(self, cells: list[str], eeg_cells: list[str]) -> list[str]:
        # Scripts for Mind Monitor do not always put an event under the right heading.
        if cells and cells[-1].startswith("/") and eeg_cells in ([], cells[-1:]):
            return cells[-1:]
        marks = (self._mark(cells[c]) for c in self._layout.roles.triggers if c < len(cells))
        return [] if eeg_cells else [mark for mark in marks if mark]

    def _leave_out(self, kind: str, line: int) -> None:
        self._left_out[kind] += 1
        self._first_left_out.setdefault(kind, line)

    def _numbers(self, cells: Sequence[str], column: int, lines: list[int]) -> Floats:
        try:
            return self._head.dialect.numbers(cells)
        except (ValueError, OverflowError):
            line, cell = next(p for p in zip(lines, cells, strict=True) if not self._reads(p[1]))
        kind = "a number in the style of the rest" if is_number(cell) else "a number"
        raise limits.UnreadableError(
            f"has {cell.strip()[:30]!r} for {self._layout.roles.eeg[column]} on line {line:,},"
            f" which is not {kind}: correct or delete that line, or export the recording again."
        )

    def _reads(self, cell: str) -> bool:
        try:
            self._head.dialect.number(cell)
        except (ValueError, OverflowError):
            return False
        return True

    def _number_marks(self, cells: Sequence[str]) -> Ints:
        known = self.mark_numbers
        numbers = {cell: known.setdefault(self._mark(cell), len(known)) for cell in set(cells)}
        limits.check_events(len(known))
        return np.fromiter(map(numbers.__getitem__, cells), np.int32, len(cells))

    def _mark(self, cell: str) -> str:
        if not self._reads(cell):
            return cell.strip()
        code = self._head.dialect.number(cell)
        is_event = math.isfinite(code) and (code != 0 or self._zero_is_event)
        return code_label(code) if is_event else ""


def _cells(rows: list[list[str]], columns: list[tuple[str, ...]], column: int) -> Sequence[str]:
    """`columns` stops at the shortest row, and rows may leave off their last cells."""
    if column < len(columns):
        return columns[column]
    return [row[column] if column < len(row) else "" for row in rows]
