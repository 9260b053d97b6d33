"""Turns a file's own events, marker column or trigger channel into labelled trials."""

from __future__ import annotations

import re
import shlex
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.eeg.electrodes import list_names
from neuromouse.eeg.labels import (
    SHORTEST_TRIAL_S,
    example_labels,
    is_label,
    label_forms,
    tidy_label,
)
from neuromouse.eeg.readers.limits import UnreadableError, check_events
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.roles import CURSOR
from neuromouse.eeg.recording import Recording, Trial

STATUS_BITS = 0xFFFF
"""BioSemi's Status channel has the amplifier's own state in the bits above these."""


def code_label(code: float) -> str:
    return f"{code:.10g}"


def trigger_events(codes: Floats | Ints, rate_hz: float, names: Sequence[str] = ()) -> list[Trial]:
    """One event for each run of a code other than 0, lasting as long as the code is held.

    With `names`, the codes are indices into them.
    """
    if codes.dtype.kind == "f":
        codes = np.where(np.isfinite(codes), codes, 0.0)
    if len(codes) == 0:
        return []
    starts = np.flatnonzero(np.concatenate([[True], codes[1:] != codes[:-1]]))
    lengths = np.diff(starts, append=len(codes))
    # A trigger line that never changes marks nothing, whatever its level.
    marked = (codes[starts] != 0) & (len(starts) > 1 or bool(names))
    check_events(int(marked.sum()))
    return [
        Trial(start / rate_hz, length / rate_hz, names[code] if names else code_label(code))
        for start, length, code in zip(
            *(values[marked].tolist() for values in (starts, lengths, codes[starts])), strict=True
        )
    ]


def apply_labels(recording: Recording, options: ReadOptions) -> Recording:
    """Rename events as the user asked, give trials their duration, and put them in order."""
    found = {trial.label for trial in recording.trials}
    sources = {name: _matching_key(name, options.labels) for name in found}
    renamed = {
        name: tidy_label(name if key is None else options.labels[key])
        for name, key in sources.items()
    }
    trials = []
    for onset_s, duration_s, name in recording.trials:
        if -SHORTEST_TRIAL_S < onset_s <= recording.duration_s:
            if options.trial_s and is_label(renamed[name]):
                duration_s = options.trial_s
            trials.append(Trial(max(onset_s, 0.0), duration_s, renamed[name]))

    notes = list(recording.notes)
    if outside := len(recording.trials) - len(trials):
        notes.append(f"Events outside the recorded time were left out: {outside}.")
    if unused := [key for key in options.labels if key not in sources.values()]:
        notes.append(f"--label found no event called {list_names(unused)}.")
    return replace(recording, trials=tuple(sorted(trials)), notes=tuple(notes))


def _matching_key(name: str, labels: Mapping[str, str]) -> str | None:
    """BrainVision's `Stimulus/S  1` answers to `S1` too, and `1.0` to `1`."""
    if name in labels:
        return name
    ends_in_phase = is_label(name) and name.count("/") > 1  # or a code: neither is an event's name
    forms = (_loosely(name), _loosely(name if ends_in_phase else name.rpartition("/")[2]))
    return next((key for form in forms for key in labels if _loosely(key) == form), None)


def _loosely(name: str) -> str:
    return re.sub(r"\s+|(?<=\d)\.0+$", "", tidy_label(name).casefold())


def has_cursor(recording: Recording) -> bool:
    return all(name in recording.extras for name in CURSOR)


def keep_trials(recording: Recording) -> Recording:
    """Only the events that calibration can use. Raises, with the flags to give, if none can."""
    labelled = [trial for trial in recording.trials if is_label(trial.label)]
    trials = [trial for trial in labelled if trial.duration_s >= SHORTEST_TRIAL_S]
    if not has_cursor(recording):
        if not labelled:
            raise UnreadableError(_how_to_label(recording))
        if lost := sorted({t.label for t in labelled} - {t.label for t in trials}):
            raise UnreadableError(
                f"marks when its trials of {list_names(lost, 4)} start but not how long they last:"
                " give that with --trial-seconds, as in --trial-seconds 4."
            )
    notes = list(recording.notes)
    if ignored := [trial for trial in recording.trials if not is_label(trial.label)]:
        notes.append(f"Events with no label were not used: {_count(ignored)}.")
    if len(trials) < len(labelled):
        notes.append(f"Trials too short to use were left out: {len(labelled) - len(trials)}.")
    return replace(recording, trials=tuple(trials), notes=tuple(notes))


def _count(events: Sequence[Trial]) -> str:
    counts = Counter(event.label for event in events)
    return list_names([f"{name[:28]} ({count})" for name, count in counts.most_common()], most=20)


def _how_to_label(recording: Recording) -> str:
    if not recording.trials:
        return (
            "has no events, so no trial is labelled: use a recording with markers, put a BIDS"
            " _events.tsv beside it, or calibrate with the wizard."
        )
    common = Counter(trial.label for trial in recording.trials).most_common(3)
    examples = zip(sorted(common), ("rest", *example_labels()), strict=False)
    flags = " ".join(f"--label {_quoted(f'{old}={new}')}" for (old, _), new in examples)
    if any(trial.duration_s < SHORTEST_TRIAL_S for trial in recording.trials):
        flags += " --trial-seconds 4"
    return (
        f"has no labelled trials, only the events {_count(recording.trials)}: say which of them"
        f" mean {label_forms()}, with flags like {flags}."
    )


def _quoted(argument: str) -> str:
    """Double quotes work in every shell, but only single ones keep `$` and the like as text."""
    if re.fullmatch(r"[\w/=.-]+", argument):
        return argument
    return f'"{argument}"' if re.fullmatch(r"[\w/=. -]+", argument) else shlex.quote(argument)
