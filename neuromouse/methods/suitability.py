"""Where electrodes go for each method, and which methods a headset or recording can serve."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from neuromouse.decoding.kind import Fit, Kind
from neuromouse.eeg.electrodes import UNUSED, list_names, position
from neuromouse.eeg.labels import SHORTEST_TRIAL_S
from neuromouse.eeg.readers import for_calibrating
from neuromouse.eeg.readers.labels import has_cursor
from neuromouse.eeg.readers.limits import SLOWEST_EEG_HZ, UnreadableError
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.repeats import counted_once
from neuromouse.errors import NeuroMouseError
from neuromouse.events import REST
from neuromouse.language.translation import tr
from neuromouse.methods.beacons import preset
from neuromouse.methods.calibrating import kind_for, require_rest
from neuromouse.methods.registry import KINDS, shorten_labels, usual_kinds

_MOST_NAMED = 8
_FURTHER_PLACES = (
    "C3 C4 Cz CP3 CP4 FC3 FC4 Oz O1 O2 POz Pz F7 F8 C1 C2 C5 C6 CPz FCz CP1 CP2 FC1 FC2 CP5 CP6"
    " FC5 FC6 P3 P4 PO3 PO4 PO7 PO8 Fz F3 F4 T7 T8 P7 P8 P1 P2 P5 P6 F1 F2 F5 F6 FT7 FT8 TP7 TP8"
    " AF3 AF4 AF7 AF8 AFz Fpz Iz P9 P10"
)


class Prospect(NamedTuple):
    possible: bool
    """Whether it has the trials and the electrodes. Only calibrating tells if there is control."""
    reason: str


def places_for(method: str) -> tuple[str, ...]:
    """The most useful first, so that any number of electrodes takes the start of the list."""
    return tuple(dict.fromkeys((*usual_kinds()[method].places, *_FURTHER_PLACES.split())))


def ready_layout(method: str, count: int) -> tuple[str, ...]:
    """A name for each of a headset's inputs, in order."""
    return _filled(places_for(method), count)


def ready_layouts(count: int) -> dict[str, tuple[str, ...]]:
    """By title, for a headset with this many inputs."""
    layouts = {k.method.title: ready_layout(name, count) for name, k in usual_kinds().items()}
    in_turn = zip(places_for("rhythms"), places_for("beacons"), strict=False)
    both = tuple(dict.fromkeys(name for pair in in_turn for name in pair))
    if 6 <= count <= len(both):
        layouts[tr("Beacons and imagined movement")] = both[:count]
    if count >= len(preset.ELECTRODES):
        layouts["Think Pointer"] = _filled(preset.ELECTRODES, count)
    return layouts


def layout_for(method: str, count: int, worn: Sequence[str]) -> tuple[str, ...]:
    """Nobody should have to move electrodes that already serve the method."""
    ready = ready_layout(method, count)
    if len(worn) == count and methods_for(worn)[method] in ("yes", methods_for(ready)[method]):
        return tuple(worn)
    return ready


def methods_for(channels: Sequence[str], movable: bool = False) -> dict[str, Fit]:
    """Judged by place alone. `movable` electrodes are judged as laid out for each method."""
    return {
        method: _fit(kind, ready_layout(method, len(channels)) if movable else channels)
        for method, kind in usual_kinds().items()
    }


def prospects(recording: Recording) -> dict[str, Prospect]:
    """Which methods it could calibrate, and what stands in the way of the others."""
    present = {k.method.name: k for k in reversed(KINDS.values()) if k.is_in(recording)}
    return {
        method: _with_electrodes(
            _by_labels(recording, kind), _fit(kind, recording.channels), kind.where
        )
        for method, kind in (usual_kinds() | present).items()
    }


def _filled(places: tuple[str, ...], count: int) -> tuple[str, ...]:
    return places[:count] + (UNUSED,) * (count - len(places))


def _fit(kind: Kind, channels: Sequence[str]) -> Fit:
    return kind.fit_of(channels) if any(map(position, channels)) else "unknown"


def _by_labels(recording: Recording, kind: Kind) -> Prospect:
    if recording.rate_hz < SLOWEST_EEG_HZ:
        return Prospect(False, f"{recording.rate_hz:g} samples a second are too few")
    if kind.label_form is None:
        found = has_cursor(recording)
        return Prospect(found, f"it has {'the' if found else 'no'} cursor_x and cursor_y channels")
    trials = [trial for trial in recording.trials if kind.owns(trial.label) or trial.label == REST]
    counts = Counter(trial.label for trial in trials)
    if not counts.keys() - {REST}:
        hint = " (--label renames events)" if len(trials) < len(recording.trials) else ""
        return Prospect(False, f"no trial is labelled like {kind.label_form.examples[0]}{hint}")
    if all(trial.duration_s < SHORTEST_TRIAL_S for trial in trials):
        return Prospect(False, "its trials have no duration (--trial-seconds gives one)")
    try:
        given = [for_calibrating(recording)]
        kind_for(given)
        require_rest(kind, given)
        kind.require_trials(counted_once(given)[0])
    except UnreadableError as error:
        return Prospect(False, f"it {str(error).rstrip('.')}")
    except NeuroMouseError as error:
        return Prospect(False, str(error)[0].lower() + str(error)[1:].rstrip("."))
    names = [shorten_labels(label) for label in sorted(counts)]
    return Prospect(True, f"it has trials of {list_names(names, _MOST_NAMED)}")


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
