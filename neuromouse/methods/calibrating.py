"""From labelled recordings to a judged decoder, one module a method."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module

from threadpoolctl import threadpool_limits

from neuromouse.decoding.outcome import Outcome, Progress
from neuromouse.eeg.contact import assess_contact
from neuromouse.eeg.guard import measure_baseline
from neuromouse.eeg.recording import Recording
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.registry import KINDS

_CONTACT_S = 30.0


def calibrate(
    recordings: Sequence[Recording], progress: Progress | None = None, kind: str | None = None
) -> Outcome:
    """The labels choose the method. `kind` names a decoder in place of the method's default."""
    progress = progress or (lambda share: None)
    method = method_of(recordings)
    if kind is not None and KINDS[kind].method != method:
        raise NeuroMouseError(
            f"The decoder {kind} is for {KINDS[kind].method}, but the recording is labelled for "
            f"{method}: leave out --decoder, or give another recording."
        )
    part = "think_pointer" if kind == "think_pointer" else "calibrating"
    module = import_module(f"neuromouse.methods.{method}.{part}")
    choice = {"kind": kind} if method == "rhythms" else {}
    with threadpool_limits(1):  # on matrices this small, threads only get in each other's way
        outcome: Outcome = module.calibrate(recordings, progress, **choice)
    baseline = measure_baseline(recordings, outcome.model.channels)
    details = {"contact": _contact(recordings[-1]), **outcome.details}
    progress(1.0)
    return replace(outcome, model=replace(outcome.model, baseline=baseline), details=details)


def method_of(recordings: Sequence[Recording]) -> str:
    labels = {trial.label for recording in recordings for trial in recording.trials}
    signs = {
        "beacons": any(label.startswith("ssvep/") for label in labels),
        "rhythms": any(label.startswith("imagery/") for label in labels),
        "observation": any("cursor_x" in recording.extras for recording in recordings),
    }
    found = [method for method, present in signs.items() if present]
    if len(found) > 1:
        raise NeuroMouseError(
            f"The recordings are labelled for {' and '.join(found)}: calibrate one method at a "
            "time, and the profile will keep them all."
        )
    if not found:
        raise NeuroMouseError(
            "No trial is labelled as a command: label some like ssvep/13 or imagery/left, "
            "renaming with --label if need be."
        )
    return found[0]


def _contact(recording: Recording) -> dict[str, str]:
    ending = recording.samples_uv[:, -round(_CONTACT_S * recording.rate_hz) :]
    contacts = assess_contact(ending, recording.rate_hz)
    return {name: one.quality for name, one in zip(recording.channels, contacts, strict=True)}
