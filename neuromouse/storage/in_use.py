"""The one rule for which weights are in use: whichever serve better on today's trials."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from neuromouse.decoding.decoder import Model, Outcome
from neuromouse.decoding.forecast import is_much_slower, serves_as_well
from neuromouse.eeg.recording import Recording
from neuromouse.language.translation import tr
from neuromouse.methods.registry import kind_named
from neuromouse.storage.profile import add_outcome
from neuromouse.storage.standby import put_in_use
from profiles.store import Store


class Decision(NamedTuple):
    calibration_id: int
    is_in_use: bool
    notes: tuple[str, ...] = ()
    """For the caregiver."""


def keep_the_better(
    store: Store, name: str, outcome: Outcome, recordings: Sequence[Recording], *, simulated: bool
) -> Decision:
    """Store the outcome of these recordings, and use it unless the weights in use do better."""
    calibrations = store.profile(name, create=True).calibrations
    working = calibrations.active().get(outcome.model.method)
    is_in_use, notes = outcome.fit_for_desktop, list[str]()
    if working and working.simulated != simulated:
        is_in_use &= working.simulated  # a simulated head never displaces a real one
    elif working and is_in_use:
        is_in_use, notes = _compare(
            Model.from_arrays(calibrations.weights(working.id)), outcome.model, recordings
        )
    with store.atomic():
        calibration_id = add_outcome(calibrations, outcome, simulated, recordings=recordings)
        if is_in_use:
            put_in_use(calibrations, calibration_id, "calibrated")
    return Decision(calibration_id, is_in_use, tuple(notes))


def _compare(usual: Model, new: Model, recordings: Sequence[Recording]) -> tuple[bool, list[str]]:
    """Whether the new weights win, and what to say of it."""
    usual_kind, new_kind, notes = kind_named(usual.kind), kind_named(new.kind), []
    old = usual_kind.retest(usual, recordings)
    if old and not serves_as_well((new, new_kind), (old, usual_kind)):
        better = (old, usual_kind)
        notes.append(
            tr("The earlier calibration did better on today's signal, so it stays in use.")
        )
    else:
        better = (new, new_kind)
    if is_much_slower(better, (usual, usual_kind)):
        notes.append(
            tr(
                "Clicks would be much slower today than they are used to. Check the electrodes, "
                "let them rest, and try again."
            )
        )
    return better[0] is new, notes
