"""Turns a file's own events into labelled trials."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from neuromouse.eeg.electrodes import list_names
from neuromouse.eeg.labels import (
    SHORTEST_TRIAL_S,
    is_label,
    label_forms,
    tidy_label,
)
from neuromouse.eeg.readers.limits import UnreadableError
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.pauses import pauses_as_rest
from neuromouse.eeg.readers.roles import CURSOR
from neuromouse.eeg.recording import Recording, Trial

_STANDARD_CUES = {
    "769|(ovtk_)?gdf_left": "imagery/left",
    "770|(ovtk_)?gdf_right": "imagery/right",
    "771|(ovtk_)?gdf_foot": "imagery/feet",
    "772|(ovtk_)?gdf_tongue": "imagery/tongue",
}
"""GDF's codes, which OpenViBE shares. Those around them are the trial's start, a beep, a cross."""
_SHORTEST_CUED_TRIAL_S = 2.0
"""An event shorter than this is how long the cue was shown, and not the effort."""


def apply_labels(recording: Recording, options: ReadOptions) -> Recording:
    """Rename events as the user asked, give trials their duration, and put them in order."""
    found = {trial.label for trial in recording.trials}
    sources = {name: matching_key(name, options.labels) for name in found}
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
    recording = replace(recording, trials=tuple(sorted(trials)), notes=tuple(notes))
    return pauses_as_rest(recording) if options.pauses_as_rest else recording


def matching_key(name: str, labels: Collection[str]) -> str | None:
    """BrainVision's `Stimulus/S  1` answers to `S1` too, and `1.0` to `1`."""
    if name in labels:
        return name
    ends_in_phase = is_label(name) and name.count("/") > 1  # or a code: neither is an event's name
    forms = (_loosely(name), _loosely(name if ends_in_phase else name.rpartition("/")[2]))
    return next((key for form in forms for key in labels if _loosely(key) == form), None)


def _loosely(name: str) -> str:
    return re.sub(r"\s+|(?<=\d)\.0+$", "", tidy_label(name).casefold())


def usual_spellings(names: Iterable[str]) -> dict[str, str]:
    """For each name that was typed into a table, the commonest way in which it is typed there.

    Capitals are forgiven only in words: `a` and `A` may well be two codes.
    """

    def essence(name: str) -> str:
        plain = unicodedata.normalize("NFKC", name)
        return plain.casefold().rstrip(".") if re.search(r"[^\W\d]{3}", plain) else plain

    usual: dict[str, str] = {}
    return {name: usual.setdefault(essence(name), name) for name, _ in Counter(names).most_common()}


def standard_meaning(event: str) -> str:
    """The label that a standard gives to this event, or nothing."""
    cues = _STANDARD_CUES.items()
    return next((label for form, label in cues if re.fullmatch(form, _loosely(event))), "")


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
            " _events.tsv beside it, or calibrate in Set up."
        )
    cues = [trial for trial in recording.trials if standard_meaning(trial.label)]
    meanings = sorted({f"{cue.label}={standard_meaning(cue.label)}" for cue in cues})
    flags = " ".join(f"--label {pair}" for pair in meanings or ["EVENT=LABEL"])
    if any(trial.duration_s < _SHORTEST_CUED_TRIAL_S for trial in cues or recording.trials):
        flags += " --trial-seconds 4"
    if cues:
        flags += " --pauses-as-rest"
    return (
        f"has no labelled trials, only the events {_count(recording.trials)}: say which of them"
        f" mean {label_forms()}, with flags like {flags}."
    )
