"""The one rule for which weights are in use: whichever serve better on today's trials."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from calibration.validation import verdict_of
from neuromouse.decoding.decoder import Model, Outcome
from neuromouse.decoding.forecast import Fitted, is_much_slower, serves_as_well
from neuromouse.decoding.top_up import top_up
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.repeats import counted_once
from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.methods.calibrating import kind_for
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


def top_up_in_use(store: Store, name: str, recordings: Sequence[Recording]) -> tuple[Outcome, bool]:
    """How the weights now in use did on these trials, and whether they were topped up."""
    calibrations, labelled = store.profile(name).calibrations, kind_for(recordings)
    running = calibrations.running().values()
    working = next(
        (one for one in running if any(map(kind_named(one.kind).is_in, recordings))), None
    )
    if working is None or working.simulated:
        raise NeuroMouseError(
            f"{name} has no real calibration in use for these {labelled.method.name} labels, so "
            "there is nothing to top up: leave out --top-up."
        )
    usual, kind = Model.from_arrays(calibrations.weights(working.id)), kind_named(working.kind)
    _, _, topped_up, today, validation = top_up(usual, kind, counted_once(recordings)[0])
    if topped_up:
        calibrations.save_adapted(working.id, topped_up.to_arrays(), "topped_up")
        note = tr("The calibration has been topped up with these trials.")
    else:
        note = tr("These trials would not make the calibration better, so it stays as it was.")
    advice = (note, *_if_much_slower((today, kind), (usual, kind)))
    outcome = Outcome(today, verdict_of(validation), validation.p_value, validation.figures, advice)
    return outcome, topped_up is not None


def _compare(usual: Model, new: Model, recordings: Sequence[Recording]) -> tuple[bool, list[str]]:
    """Whether the new weights win, and what to say of it."""
    kind, offered = kind_named(usual.kind), (new, kind_named(new.kind))
    old = kind.retest(usual, recordings) if recordings else None
    if old is None or serves_as_well(offered, (old, kind)):
        return True, _if_much_slower(offered, (usual, kind))
    stays = tr("The earlier calibration did better on today's signal, so it stays in use.")
    return False, [stays, *_if_much_slower((old, kind), (usual, kind))]


def _if_much_slower(today: Fitted, usual: Fitted) -> list[str]:
    note = tr(
        "Clicks would be much slower today than they are used to. Check the electrodes, let them "
        "rest, and try again."
    )
    return [note] if is_much_slower(today, usual) else []
