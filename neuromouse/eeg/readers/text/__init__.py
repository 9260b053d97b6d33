"""Tables of samples as text: headsets' own programs, BrainFlow, and spreadsheets."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.boards import find_board
from neuromouse.eeg.gaps import LossCounter, gap_note
from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.limits import SLOWEST_EEG_HZ, UnreadableError, check_rate
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.roles import is_aux
from neuromouse.eeg.readers.scaling import scales_to_microvolts
from neuromouse.eeg.readers.text.clock import ColumnTiming, read_clock, settle_rate
from neuromouse.eeg.readers.text.events import read_events
from neuromouse.eeg.readers.text.head import read_head
from neuromouse.eeg.readers.text.layout import (
    MIND_MONITOR_REMEDY,
    Layout,
    named_layout,
    unnamed_layout,
)
from neuromouse.eeg.readers.text.rows import Rows
from neuromouse.eeg.recording import Recording

_AGREEMENT = 0.1


def read_text(path: Path, options: ReadOptions) -> Recording:
    head = read_head(path)
    board = find_board(options.board) if options.board else None
    layout = (named_layout if head.names else unnamed_layout)(head, options, board)
    roles = layout.roles
    stated_hz = head.stated_rate_hz or layout.rate_hz
    rate_hz = options.rate_hz or stated_hz or (board.rate_hz if board else None)

    # Whatever can be refused is refused before the long part.
    limits.check_shape(len(roles.eeg), int(path.stat().st_size / head.line_bytes))
    if rate_hz:
        limits.check_rate(rate_hz)
    elif layout.time_column is None or not layout.clock_gives_rate:
        raise ask_for_rate(layout)

    rows = Rows(path, head, layout, options)
    notes = [*layout.notes, *roles.notes, *rows.notes]
    if stated_hz and rate_hz != stated_hz:
        notes.append(f"It was read at {rate_hz:g} Hz as asked, in place of its own {stated_hz:g}.")
    rate_hz, timing_notes = _check_timing(rows, layout, rate_hz)

    samples_uv = rows.take_eeg()
    scales, unit_notes = scales_to_microvolts([layout.units.get(c, "uV") for c in roles.eeg])
    samples_uv *= scales[:, None]
    notes += [*timing_notes, *unit_notes]
    if layout.zero_rows_are_faults:
        notes += _bridge_zero_rows(samples_uv)
    extras = {name: rows.column(column) for column, name in roles.extras.items()}
    events = read_events(rows, layout, rate_hz, options.labels, notes)
    channels = tuple(roles.eeg.values())
    return Recording(samples_uv, channels, rate_hz, events, extras, notes=tuple(notes))


def _check_timing(rows: Rows, layout: Layout, rate_hz: float | None) -> tuple[float, list[str]]:
    clock = None
    if layout.time_column is not None:
        clock = read_clock(rows.column(layout.time_column), layout.time_unit_s)
    refuse_summaries(clock, layout)
    if rate_hz is None:
        rate_hz, notes = rate_from_clock(clock, layout)
    else:
        notes = check_against_clock(rate_hz, clock)
    if clock and len(clock.gaps_s):
        notes.append(gap_note(len(clock.gaps_s), float(clock.gaps_s.sum())))
    if board := layout.packages_of:
        lost = LossCounter(board.key).count(rows.column(board.package_row))
        notes += [f"The package numbers show that the headset lost {lost:,} samples."] * (lost > 0)
    return rate_hz, notes


def _bridge_zero_rows(samples_uv: Floats) -> list[str]:
    """A row of zeros among large offsets is a lost sample, and would ring through every filter."""
    is_zero = ~samples_uv.any(axis=0)
    if not is_zero.any() or is_zero.all() or len(samples_uv) == 1:
        return []
    lost, kept = np.flatnonzero(is_zero), np.flatnonzero(~is_zero)
    for row in samples_uv:
        row[lost] = np.interp(lost, kept, row[kept])
    return [f"Rows of zeros were filled in from their neighbours: {len(lost):,}."]


def ask_for_rate(layout: Layout, reason: str = "") -> UnreadableError:
    return UnreadableError(f"does not state its sampling rate{reason}: {layout.ask}.")


def rate_from_clock(clock: ColumnTiming | None, layout: Layout) -> tuple[float, list[str]]:
    if clock is None:
        if layout.is_mind_monitor:
            raise UnreadableError(
                f"has too few rows, or times too coarse, to show its rate: {MIND_MONITOR_REMEDY},"
                " or give --rate if it was."
            )
        raise ask_for_rate(layout, ", and its times are too few or too coarse to tell")
    rate_hz = settle_rate(clock, [name for name in layout.roles.eeg.values() if not is_aux(name)])
    if rate_hz is None or rate_hz < SLOWEST_EEG_HZ:
        raise ask_for_rate(layout, f", and its times suggest about {clock.rate_hz:.4g} Hz")
    check_rate(rate_hz)
    return rate_hz, [
        f"The rate was taken as {rate_hz:g} Hz, as its times give {clock.rate_hz:.1f}; --rate"
        " overrides that."
    ]


def check_against_clock(rate_hz: float, clock: ColumnTiming | None) -> list[str]:
    if clock is None or math.isclose(
        rate_hz, clock.rate_hz, rel_tol=_AGREEMENT + clock.error_share
    ):
        return []
    return [
        f"Warning: it was read at {rate_hz:g} Hz, but its times give {clock.rate_hz:.4g} Hz."
        " Samples were lost, or the rate is wrong: --rate sets another."
    ]


def refuse_summaries(clock: ColumnTiming | None, layout: Layout) -> None:
    """Mind Monitor's default keeps one sample a second, under the same names as real raw EEG."""
    if layout.is_mind_monitor and clock and clock.rate_hz < SLOWEST_EEG_HZ:
        raise UnreadableError(
            f"has one row every {1 / clock.rate_hz:.2g} s, far too few for EEG:"
            f" {MIND_MONITOR_REMEDY}."
        )
