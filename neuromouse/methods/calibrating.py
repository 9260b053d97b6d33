"""From labelled recordings to a judged decoder of any kind."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from calibration.dealing import in_blocks
from neuromouse.decoding.decoder import Outcome, Progress
from neuromouse.decoding.kind import Kind
from neuromouse.eeg.contact import assess_contact
from neuromouse.eeg.guard import measure_baseline
from neuromouse.eeg.labels import FORMS
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.repeats import counted_once
from neuromouse.errors import NeuroMouseError
from neuromouse.events import REST
from neuromouse.methods.registry import KINDS

_CONTACT_S = 30.0
_BLOCKED = (
    "Cues came in long blocks of one kind, where a slow change in the signal can pass for control, "
    "so each block counts as one trial at most. Record again with the cues in mixed order."
)


def calibrate(
    recordings: Sequence[Recording], progress: Progress | None = None, kind: str | None = None
) -> Outcome:
    """The labels choose the kind of decoder, unless `kind` names one."""
    progress = progress or (lambda share: None)
    found = kind_for(recordings)
    named = KINDS[kind] if kind else None
    if named and not any(map(named.is_in, recordings)):
        wanted, given = _tell_apart([named, found])
        raise NeuroMouseError(
            f"The decoder {kind} is for {wanted}, but the recording is labelled for "
            f"{given}: leave out --decoder, or give another recording."
        )
    require_rest(named or found, recordings)
    recordings, notes = counted_once(recordings)
    with _adding(notes), threadpool_limits(1):  # on small matrices, threads only get in the way
        outcome = (named.calibrate if named else found.calibrate_best)(recordings, progress)
    baseline = measure_baseline(recordings, outcome.model.channels)
    details = {"contact": _contact(recordings[-1]), **outcome.details}
    progress(1.0)
    advice = (*outcome.advice, *notes)
    if outcome.verdict == "chance" and not found.is_time_locked and _has_blocks(recordings):
        advice = (_BLOCKED, *advice)
    model = replace(outcome.model, baseline=baseline)
    return replace(outcome, model=model, advice=advice, details=details)


def _has_blocks(recordings: Sequence[Recording]) -> bool:
    labels = [trial.label for recording in recordings for trial in sorted(recording.trials)]
    return bool(labels) and bool(in_blocks(np.unique(labels, return_inverse=True)[1]).any())


def require_rest(kind: Kind, recordings: Sequence[Recording]) -> None:
    """Time-locked beacons know what to expect, and so its absence. Other kinds must learn rest."""
    has_rest = any(trial.label == REST for recording in recordings for trial in recording.trials)
    if kind.has_trials and not kind.is_time_locked and not has_rest:
        raise NeuroMouseError(
            "No trial is labelled as rest: if the person rested between the trials, say so with "
            "--pauses-as-rest; if an event marks the rest, say which with --label."
        )


@contextmanager
def _adding(notes: Sequence[str]) -> Iterator[None]:
    """To a refusal, whose counts would otherwise not be those of the files."""
    try:
        yield
    except NeuroMouseError as error:
        if not notes:
            raise
        raise NeuroMouseError(" ".join([str(error), *notes])) from error


def kind_for(recordings: Sequence[Recording]) -> Kind:
    """The first of the kinds that these recordings are labelled for."""
    found: dict[object, Kind] = {}
    for kind in KINDS.values():
        if any(map(kind.is_in, recordings)):
            found.setdefault((kind.method, kind.label_form), kind)
    kinds = list(found.values())
    if len(kinds) > 1:
        remedy = "calibrate one method at a time, and the profile will keep them all"
        if len({kind.method for kind in kinds}) < len(kinds):
            forms = " or ".join(kind.label_form.shown_as for kind in kinds if kind.label_form)
            remedy = f"calibrate on one form of label at a time, {forms}"
        raise NeuroMouseError(
            f"The recordings are labelled for {' and '.join(_tell_apart(kinds))}: {remedy}."
        )
    if not kinds:
        examples = " or ".join(form.examples[0] for form in FORMS.values())
        raise NeuroMouseError(
            f"No trial is labelled as a command: label some like {examples}, "
            "renaming with --label if need be."
        )
    return kinds[0]


def _tell_apart(kinds: Sequence[Kind]) -> list[str]:
    """Their methods' names, or their own where they share a method."""
    methods = [kind.method.name for kind in kinds]
    return methods if len(set(methods)) == len(kinds) else [kind.name for kind in kinds]


def _contact(recording: Recording) -> dict[str, str]:
    ending = recording.samples_uv[:, -round(_CONTACT_S * recording.rate_hz) :]
    contacts = assess_contact(ending, recording.rate_hz)
    return {name: one.quality for name, one in zip(recording.channels, contacts, strict=True)}
