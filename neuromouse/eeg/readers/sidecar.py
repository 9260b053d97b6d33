"""Finds the files that belong beside a recording, and reads a BIDS `_events.tsv`."""

from __future__ import annotations

import math
import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from neuromouse.eeg.labels import is_label, tidy_label
from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.labels import matching_key, usual_spellings
from neuromouse.eeg.readers.text.dialect import Dialect, is_comment, line_blocks
from neuromouse.eeg.readers.text.head import trimmed
from neuromouse.eeg.recording import Recording, Trial

_MOST_BYTES = 50 * 10**6
_MOST_TITLE_LINES = 20
_LABEL_COLUMNS = ("trial_type", "value", "event_type", "label")
_TIME_COLUMNS = ("onset", "duration", "sample")

_Row = dict[str, str]


def find_beside(path: Path, *names: str) -> Path | None:
    """The first of these files in the same folder, whatever Windows did to its letter case."""
    wanted = [PureWindowsPath(name).name.casefold() for name in names]
    try:
        present = {other.name.casefold(): other for other in sorted(path.parent.iterdir())}
    except PermissionError:
        return None
    return next(
        (present[name] for name in wanted if name in present and present[name].is_file()), None
    )


def with_sidecar_events(recording: Recording, path: Path, wanted: Collection[str]) -> Recording:
    """By the BIDS rules they replace the file's own, which they usually repeat.

    `wanted` are the names of events to which the user has given labels.
    """
    stem = re.sub(r"(_i?eeg|_raw)?(\.\w+)(\.gz|\.zip)?$", "", path.name, flags=re.IGNORECASE)
    sidecar = find_beside(path, f"{stem}_events.tsv", f"{path.stem}_events.tsv")
    if sidecar is None:
        return recording
    events, n_untimed = _read_events(sidecar, wanted)
    notes = [f"The events were taken from {sidecar.name}."] if events else []
    if n_untimed:
        notes.append(f"Events with no onset in {sidecar.name} were left out: {n_untimed}.")
    trials = tuple(events) or recording.trials
    return replace(recording, trials=trials, notes=(*recording.notes, *notes))


def _read_events(sidecar: Path, wanted: Collection[str]) -> tuple[list[Trial], int]:
    if sidecar.stat().st_size > _MOST_BYTES:
        raise _unreadable(sidecar, f"is over the limit of {_MOST_BYTES / 1e6:.0f} MB")
    lines = [line for block in line_blocks(sidecar) for line in block]
    limits.check_events(len(lines))
    start, dialect, names = _find_names(sidecar, lines)
    rows = [
        {} if is_comment(row) else dict(zip(names, trimmed(row), strict=False))
        for row in dialect.split(lines[start:])
    ]
    telling = _telling_cells(rows)
    labels = _as_wanted(_name_events(telling), telling, names, wanted)
    events, n_untimed = [], 0
    for line, (cells, label) in enumerate(zip(rows, labels, strict=True), start + 1):
        if not cells:
            continue
        try:
            # Nobody groups the thousands of an onset, so a comma in one marks its decimals.
            onset_s, duration_s = (
                dialect.number(cells.get(name, "").replace(",", "."))
                for name in ("onset", "duration")
            )
        except ValueError:
            raise _unreadable(sidecar, f"has a time on line {line} that is not a number") from None
        if math.isfinite(onset_s):
            events.append(Trial(onset_s, duration_s if 0 < duration_s < math.inf else 0.0, label))
        else:
            n_untimed += 1
    return events, n_untimed


def _telling_cells(rows: list[_Row]) -> list[_Row]:
    """Those that could name an event, each in its usual spelling."""
    spelt = usual_spellings(text for row in rows for text in row.values())
    return [
        {
            name: re.sub(r"^(\d+)[.,]0+$", r"\1", spelt[text])
            for name, text in row.items()
            if text.lower() not in ("", "n/a") and name not in _TIME_COLUMNS
        }
        for row in rows
    ]


def _name_events(rows: list[_Row]) -> list[str]:
    # A column that says the same of every event, such as "stimulus", is the last resort.
    columns = sorted(_LABEL_COLUMNS, key=lambda name: _tells_nothing(name, rows))
    usual = [next((row[name] for name in columns if name in row), "event") for row in rows]
    # As in MNE-BIDS, a type with several values is several kinds of event.
    values: dict[str, list[str]] = {}
    for label, row in zip(usual, rows, strict=True):
        values.setdefault(label, []).append(row.get("value", label))
    mixed = {label for label, its in values.items() if 1 < len(set(its)) < len(its)}
    return [
        f"{label}/{row['value']}"
        if label in mixed and "value" in row and not is_label(tidy_label(label))
        else label
        for label, row in zip(usual, rows, strict=True)
    ]


def _as_wanted(
    labels: list[str], rows: list[_Row], names: list[str], wanted: Collection[str]
) -> list[str]:
    """A name that the user gave, and that no event has, is looked for in every column."""
    keys = {label: matching_key(label, wanted) for label in set(labels)}
    found = [label if keys[label] else "" for label in labels]
    unfound = set(wanted) - set(keys.values())
    for column in (*_LABEL_COLUMNS, *names):
        cells = [row.get(column, "") for row in rows]
        keys = {cell: matching_key(cell, unfound) for cell in set(cells)}
        found = [text or cell * bool(keys[cell]) for text, cell in zip(found, cells, strict=True)]
        unfound -= set(keys.values())
    return [text or label for text, label in zip(found, labels, strict=True)]


def _tells_nothing(column: str, rows: list[_Row]) -> bool:
    texts = {row[column] for row in rows if column in row}
    return len(texts) < 2 and not any(is_label(tidy_label(text)) for text in texts)


def _find_names(sidecar: Path, lines: list[str]) -> tuple[int, Dialect, list[str]]:
    for index, line in enumerate(lines[:_MOST_TITLE_LINES]):
        for dialect in map(Dialect, "\t;,|"):
            names = [
                re.sub(r"[ -]", "_", name) for name in trimmed(dialect.split([line.lower()])[0])
            ]
            if "onset" in names and len(names) > 1:
                return index + 1, dialect, names
    raise _unreadable(sidecar, "has no onset column")


def _unreadable(sidecar: Path, fault: str) -> limits.UnreadableError:
    return limits.UnreadableError(
        f"has its events in {sidecar.name}, which {fault}: correct that file, or move it away."
    )
