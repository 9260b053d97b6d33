"""Finds the files that belong beside a recording, and reads a BIDS `_events.tsv`."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from neuromouse.eeg.labels import is_label, tidy_label
from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.text.dialect import Dialect, line_blocks
from neuromouse.eeg.readers.text.head import trimmed
from neuromouse.eeg.recording import Recording, Trial

_MOST_BYTES = 50 * 10**6
_MOST_TITLE_LINES = 20
_LABEL_COLUMNS = ("trial_type", "value", "event_type", "label")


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


def with_sidecar_events(recording: Recording, path: Path) -> Recording:
    """By the BIDS rules they replace the file's own, which they usually repeat."""
    stem = re.sub(r"(_i?eeg|_raw)?(\.\w+)(\.gz|\.zip)?$", "", path.name, flags=re.IGNORECASE)
    sidecar = find_beside(path, f"{stem}_events.tsv", f"{path.stem}_events.tsv")
    if sidecar is None:
        return recording
    events, n_untimed = _read_events(sidecar)
    notes = [f"The events were taken from {sidecar.name}."] if events else []
    if n_untimed:
        notes.append(f"Events with no onset in {sidecar.name} were left out: {n_untimed}.")
    trials = tuple(events) or recording.trials
    return replace(recording, trials=trials, notes=(*recording.notes, *notes))


def _read_events(sidecar: Path) -> tuple[list[Trial], int]:
    if sidecar.stat().st_size > _MOST_BYTES:
        raise _unreadable(sidecar, f"is over the limit of {_MOST_BYTES / 1e6:.0f} MB")
    lines = [line for block in line_blocks(sidecar) for line in block]
    limits.check_events(len(lines))
    start, dialect, names = _find_names(sidecar, lines)
    rows = [dict(zip(names, trimmed(row), strict=False)) for row in dialect.split(lines[start:])]
    # A column that says the same of every event, such as "stimulus", is the last resort.
    columns = sorted(_LABEL_COLUMNS, key=lambda name: _tells_nothing(name, rows))
    events, n_untimed = [], 0
    for line, cells in enumerate(rows, start + 1):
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
        texts = (cells.get(name, "") for name in columns)
        label = next((text for text in texts if text.lower() not in ("", "n/a")), "event")
        if math.isfinite(onset_s):
            events.append(Trial(onset_s, duration_s if 0 < duration_s < math.inf else 0.0, label))
        else:
            n_untimed += 1
    return events, n_untimed


def _tells_nothing(column: str, rows: list[dict[str, str]]) -> bool:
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
