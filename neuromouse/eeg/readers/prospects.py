"""Which methods a recording could calibrate, and what stands in the way of the others."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from neuromouse.eeg.electrodes import list_names
from neuromouse.eeg.readers.labels import SHORTEST_TRIAL_S, has_cursor
from neuromouse.eeg.readers.limits import SLOWEST_EEG_HZ
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.suitability import Fit, methods_for

_PLACES = {
    "beacons": "at the back of the head",
    "rhythms": "over the motor strip",
    "observation": "over the top of the head",
}
_EXAMPLES = {"beacons": "ssvep/13", "rhythms": "imagery/left"}


class Prospect(NamedTuple):
    possible: bool
    """Whether it has the labels and electrodes. Only calibrating tells if the trials suffice."""
    reason: str


def prospects(recording: Recording) -> dict[str, Prospect]:
    return {
        method: _with_electrodes(_by_labels(recording, method), fit, _PLACES[method])
        for method, fit in methods_for(recording.channels).items()
    }


def _by_labels(recording: Recording, method: str) -> Prospect:
    if recording.rate_hz < SLOWEST_EEG_HZ:
        return Prospect(False, f"{recording.rate_hz:g} samples a second are too few")
    if method == "observation":
        found = has_cursor(recording)
        return Prospect(found, f"it has {'the' if found else 'no'} cursor_x and cursor_y channels")
    family = _EXAMPLES[method].partition("/")[0] + "/"
    trials = [t for t in recording.trials if t.label.startswith(family) or t.label == "rest"]
    counts = Counter(trial.label for trial in trials)
    if not counts.keys() - {"rest"}:
        hint = " (--label renames events)" if len(trials) < len(recording.trials) else ""
        return Prospect(False, f"no trial is labelled like {_EXAMPLES[method]}{hint}")
    if all(trial.duration_s < SHORTEST_TRIAL_S for trial in trials):
        return Prospect(False, "its trials have no duration (--trial-seconds gives one)")
    if len(counts) < 2:
        return Prospect(False, f"it has trials of {next(iter(counts))} only, and needs rest too")
    return Prospect(True, f"it has trials of {list_names(sorted(counts))}")


def _with_electrodes(by_labels: Prospect, fit: Fit, place: str) -> Prospect:
    lack = {
        "yes": "",
        "limited": f"few electrodes lie {place}",
        "no": f"electrodes are missing {place}",
        "unknown": "the electrodes are not named (--electrodes)",
    }[fit]
    if not by_labels.possible:
        return Prospect(False, by_labels.reason + (f", and {lack}" if fit == "no" else ""))
    return Prospect(fit != "no", by_labels.reason + (f", but {lack}" if lack else ""))
