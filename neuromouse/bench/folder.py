"""Finds whose recordings a folder holds, and splits them into calibration and test."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

from neuromouse.eeg.electrodes import list_names
from neuromouse.eeg.readers import FILE_PATTERNS
from neuromouse.eeg.recording import Recording
from neuromouse.errors import NeuroMouseError

_SIDECARS = ("*_events.tsv", "*_channels.tsv", "*_electrodes.tsv", "*_scans.tsv", "participants.*")


class Split(NamedTuple):
    calibration: list[Recording]
    test: Recording


def find_people(folder: Path, only: Sequence[str] = ()) -> dict[str, list[Path]]:
    """A person is a subfolder, or else the start of a file's name up to its first underscore."""
    if not folder.is_dir():
        raise NeuroMouseError(f"{folder} is not a folder: name one that holds labelled recordings.")
    people: dict[str, list[Path]] = {}
    for path in sorted(folder.rglob("*")):
        parts = path.relative_to(folder).parts
        if _is_recording(path) and not any(part.startswith(".") for part in parts):
            name = parts[0] if len(parts) > 1 else path.stem.partition("_")[0]
            people.setdefault(name, []).append(path)
    if not people:
        raise NeuroMouseError(
            f"{folder} holds no recordings: put them there with names like ann_1.edf and ann_2.edf."
        )
    if unknown := [name for name in only if name not in people]:
        raise NeuroMouseError(
            f"{folder} has no recordings of {list_names(unknown)}: give --person one of "
            f"{list_names(list(people))}."
        )
    return {name: paths for name, paths in people.items() if not only or name in only}


def splits_of(recordings: Sequence[Recording]) -> Iterator[Split]:
    """Each recording is tested on a fit to the others. A lone one is first cut in two.

    Where names end in `_cal` and in `_r1`, `_r2` and so on, those say which is which.
    """
    calibration, tests = (
        [run for run in recordings if re.search(rf"_{ending}(\.\w+)*$", run.name, re.IGNORECASE)]
        for ending in ("cal", r"r\d+")
    )
    if calibration and tests:
        yield from (Split(calibration, test) for test in tests)
        return
    runs = list(recordings) if len(recordings) > 1 else _halves(recordings[0])
    for test in runs:
        yield Split([run for run in runs if run is not test], test)


def _is_recording(path: Path) -> bool:
    def matches(patterns: Sequence[str]) -> bool:
        return any(fnmatch(path.name.lower(), pattern) for pattern in patterns)

    return matches(FILE_PATTERNS) and not matches(_SIDECARS) and path.is_file()


def _halves(recording: Recording) -> list[Recording]:
    """Cut where the middle trial starts, so that the halves share no sample."""
    trials = sorted(recording.trials)
    middle = len(trials) // 2
    cut = round(trials[middle].onset_s * recording.rate_hz)
    later = [
        t._replace(onset_s=max(t.onset_s - cut / recording.rate_hz, 0)) for t in trials[middle:]
    ]
    return [
        replace(
            recording,
            samples_uv=recording.samples_uv[:, span],
            trials=tuple(kept),
            extras={name: signal[span] for name, signal in recording.extras.items()},
            name=f"the {which} half of {recording.name}",
        )
        for which, span, kept in (
            ("first", slice(cut), trials[:middle]),
            ("second", slice(cut, None), later),
        )
    ]
