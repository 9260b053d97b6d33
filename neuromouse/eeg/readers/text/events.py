"""A table's events: from its marker columns, or else from a column that holds its labels."""

from __future__ import annotations

import math
from collections.abc import Collection
from itertools import zip_longest

import numpy as np

from neuromouse.eeg.electrodes import list_names
from neuromouse.eeg.labels import is_label, tidy_label
from neuromouse.eeg.readers.labels import matching_key
from neuromouse.eeg.readers.roles import words
from neuromouse.eeg.readers.text.layout import Layout
from neuromouse.eeg.readers.text.rows import Rows
from neuromouse.eeg.readers.triggers import read_trigger
from neuromouse.eeg.recording import Trial

_MOST_LAG_S = 2.0
"""OpenViBE may write an event on the first row of its block. Further off, the clocks differ."""


def read_events(
    rows: Rows, layout: Layout, rate_hz: float, wanted: Collection[str], notes: list[str]
) -> tuple[Trial, ...]:
    """`wanted` are the names of events to which the user has given labels."""
    texts = list(rows.mark_numbers)
    events = [Trial(sample / rate_hz, 0.0, text) for sample, text in rows.event_rows]
    for column, name in layout.roles.triggers.items():
        if words(name) == "event id":
            events += _openvibe_events(rows, layout, column, rate_hz)
        else:
            events += read_trigger(
                name or "The last column", rows.marks(column), rate_hz, notes, texts
            )
    others = {
        name or f"number {column + 1}": read_trigger(name, marks, rate_hz, [], texts)
        for column, name in layout.possible_labels.items()
        if (marks := rows.marks(column)).any()
        and (np.ptp(marks) or _tells([texts[marks[0]]], wanted))
    }
    others = {name: found for name, found in others.items() if found}
    if others:
        # Of a trial's number and its class, the class has the fewer values.
        kinds = {name: {event.label for event in found} for name, found in others.items()}
        best = max(others, key=lambda name: (_tells(kinds[name], wanted), -len(kinds[name])))
        if not events or _tells(kinds[best], wanted) > _tells({e.label for e in events}, wanted):
            events = others.pop(best)
            notes.append(f"The events were taken from the column {best}.")
    if others:
        notes.append(
            f"If the labels are in {list_names(list(others), 4)}, give those values to --label."
        )
    return tuple(dict.fromkeys(events))  # Two columns may give the same marker.


def _tells(names: Collection[str], wanted: Collection[str]) -> int:
    """How many of these events would get a label."""
    return sum(is_label(tidy_label(name)) or bool(matching_key(name, wanted)) for name in names)


def _openvibe_events(rows: Rows, layout: Layout, column: int, rate_hz: float) -> list[Trial]:
    """A row lists all of its events, their times and their durations, each joined by colons."""
    texts, events = list(rows.mark_numbers), []
    marks = [rows.marks(one) for one in (column, *layout.event_details)]
    times_s = None if layout.time_column is None else rows.column(layout.time_column)
    for sample in np.flatnonzero(marks[0]).tolist():
        cells = [texts[one[sample]].split(":") for one in marks] + [[""]] * (3 - len(marks))
        for code, date, duration in zip_longest(*cells, fillvalue=""):
            lag_s = _seconds(date) - times_s[sample] if date and times_s is not None else 0.0
            onset_s = sample / rate_hz + (float(lag_s) if abs(lag_s) < _MOST_LAG_S else 0.0)
            events.append(Trial(onset_s, max(_seconds(duration), 0.0), code.strip()))
    return [event for event in events if event.label]


def _seconds(text: str) -> float:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return 0.0
    return value if math.isfinite(value) else 0.0
