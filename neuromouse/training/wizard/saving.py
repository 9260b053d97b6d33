"""Stores or restores a calibration without ever leaving the person worse off than before."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from neuromouse.decoding.decoder import Model, Outcome
from neuromouse.decoding.forecast import seconds_per_click
from neuromouse.decoding.rungs import forecast
from neuromouse.eeg.electrodes import list_names
from neuromouse.eeg.gestures import gesture_channels
from neuromouse.eeg.recording import Recording
from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.methods.registry import kind_named, may_flicker, pointing_method, usual_kinds
from neuromouse.settings import Settings
from neuromouse.storage import profile
from neuromouse.storage.demonstration import SIMULATED
from neuromouse.storage.home import open_store
from neuromouse.storage.in_use import keep_the_better
from neuromouse.storage.loading import load_models, load_settings
from neuromouse.storage.profile import worn_electrodes
from neuromouse.storage.standby import for_headset, load_standby, put_in_use
from neuromouse.training.wizard.headset import can_run, lacking_from
from neuromouse.training.wizard.wording import method_name
from profiles.records import Calibration


@dataclass(frozen=True)
class Saved:
    outcome: Outcome
    is_active: bool
    earlier_id: int | None
    """The calibration of the same method that was in use before."""
    earlier_settings: Settings
    notes: tuple[str, ...]
    earlier_standby_id: int | None = None


def save(
    name: str,
    outcome: Outcome,
    recordings: Sequence[Recording],
    wanted: Settings,
    headset: tuple[str, dict[str, str]] | None,
) -> Saved:
    """`wanted` are the settings that it was recorded with; `headset` is None for a file."""
    method = outcome.model.method
    is_simulated = headset is not None and headset[0] == SIMULATED
    if headset:
        wanted = replace(wanted, source=headset[0], source_options=headset[1])
    with open_store() as store, store.atomic():
        person, before = store.profile(name), load_settings(store, name)
        earlier = person.calibrations.active().get(method)
        earlier_standby = person.calibrations.standby().get(method)
        decision = keep_the_better(store, name, outcome, recordings, simulated=is_simulated)
        is_active, notes = decision.is_in_use, list(decision.notes)
        for other, calibration in person.calibrations.active().items():
            if calibration.simulated and is_active and not is_simulated:
                person.calibrations.deactivate(other)
        if wanted.source == SIMULATED and is_active and not is_simulated:
            wanted = replace(wanted, source="", source_options={})
        standby = load_standby(person.calibrations)
        models = for_headset(load_models(store, name), standby, worn_electrodes(wanted))
        if is_active and method in standby:
            notes.append(_about_standby(models[method].kind != outcome.model.kind))
        usable = {key: model for key, model in models.items() if can_run(model, wanted)}
        if is_active:
            after = _with_roles(wanted, before, outcome, usable)
            if method not in (after.point_by, after.click_by):
                kept = tr(
                    "“{method}” still moves the pointer. Settings can change or combine them."
                )
                notes.append(kept.format(method=method_name(after.point_by)))
        elif not any(lacking_from(model, wanted) for model in models.values()):
            after = replace(before, source=wanted.source, source_options=wanted.source_options)
        else:
            layout = wanted.source_options.get("electrodes", "") if headset else ""
            after = replace(before, practice_electrodes=layout or before.practice_electrodes)
            notes.append(tr("Put the electrodes back where they were for the calibration in use."))
        person.update_settings(after.as_dict(), Settings().as_dict())
        person.mark_used()
    if is_active and (lacking := lacking_electrodes(name, method, after)):
        notes.append(lacking)
    earlier_id, standby_id = (one.id if one else None for one in (earlier, earlier_standby))
    return Saved(outcome, is_active, earlier_id, before, tuple(notes), standby_id)


def _about_standby(takes_over: bool) -> str:
    if takes_over:
        return tr("The headset's layout lacks its electrodes, so the one on standby will be used.")
    return tr("The other kind of calibration stands by. Settings can go back to it.")


def keep_earlier(name: str, saved: Saved) -> None:
    """Put back the calibration and the settings that `save` replaced."""
    assert saved.earlier_id is not None
    with open_store() as store, store.atomic():
        person = store.profile(name)
        person.calibrations.activate(saved.earlier_id, standby_id=saved.earlier_standby_id)
        person.update_settings(saved.earlier_settings.as_dict(), Settings().as_dict())


def on_their_rung(settings: Settings, model: Model) -> Settings:
    """Someone too slow for a mouse, or who cannot see one, starts in Talk. Others leave it."""
    if settings.by_ear or forecast(model, kind_named(model.kind), settings).rung != "mouse":
        return replace(settings, mode="talk")
    return replace(settings, mode="zoom") if settings.mode == "talk" else settings


def without_gaze(name: str, settings: Settings) -> dict[str, str]:
    """What must change now that they cannot look at beacons, if anything else can point."""
    models = profile.active_models(name)
    others = [one for key, one in models.items() if not may_flicker(key) and can_run(one, settings)]
    if settings.gaze != "fixed" or not may_flicker(pointing_method(settings, models)) or not others:
        return {}
    mode = on_their_rung(settings, others[0]).mode
    click_by = "command" if settings.click_by in usual_kinds() else settings.click_by
    return {"point_by": others[0].method, "click_by": click_by, "mode": mode}


def _with_roles(
    wanted: Settings, before: Settings, outcome: Outcome, usable: dict[str, Model]
) -> Settings:
    """A new method takes over the pointing only from a slower one, or one that cannot run."""
    method = outcome.model.method
    present = pointing_method(before, usable) or method
    if present == "switch":
        keeps_pointing = outcome.verdict != "good"
    else:
        old_s, new_s = (
            seconds_per_click(model, kind_named(model.kind), wanted)
            for model in (usable.get(present, outcome.model), outcome.model)
        )
        keeps_pointing = old_s < new_s or wanted.click_by == method
        if wanted.gaze == "fixed" and may_flicker(present) != may_flicker(method):
            keeps_pointing = may_flicker(method)
    point_by = present if keeps_pointing else method
    cannot_click = (
        wanted.click_by == point_by or wanted.click_by in usual_kinds().keys() - usable.keys()
    )
    click_by = "command" if cannot_click else wanted.click_by
    after = replace(wanted, point_by=point_by, click_by=click_by)
    return on_their_rung(after, outcome.model) if point_by == method else after


def can_restore(calibration: Calibration, others: Sequence[Calibration]) -> bool:
    """Never one that only guesses, and never a simulated one among real ones."""
    is_stranger = calibration.simulated and not all(other.simulated for other in others)
    return calibration.verdict in ("good", "weak") and not calibration.active and not is_stranger


def restore(name: str, calibration: Calibration) -> str:
    """Gives a sentence for the caregiver."""
    with open_store() as store, store.atomic():
        put_in_use(store.profile(name).calibrations, calibration.id, "restored")
    if profile.active_models(name)[calibration.method].kind != calibration.kind:
        return _about_standby(takes_over=True)
    lacking = lacking_electrodes(name, calibration.method, profile.read_settings(name))
    return " ".join(filter(None, (tr("That calibration is now in use."), lacking)))


def forget_learning(name: str, calibration: Calibration) -> str:
    with open_store() as store:
        store.profile(name).calibrations.reset_adapted(calibration.id)
    return tr("It is now as it was when it was made.")


def save_settings(name: str, changes: Mapping[str, Any]) -> None:
    wanted = replace(profile.read_settings(name), **changes)
    if changes.keys() & {"point_by", "click_by"}:
        _require_workable(name, wanted)
    elif "gaze" in changes:
        changes = {**without_gaze(name, wanted), **changes}
    profile.change_settings(name, changes)


def _require_workable(name: str, settings: Settings) -> None:
    method = pointing_method(settings, profile.active_models(name))
    worn = worn_electrodes(settings)
    problem = ""
    if method is None:
        problem = tr(
            "Nothing is calibrated yet, so nothing could point: choose “Set up” in the tray."
        )
    elif method == "switch":
        return
    elif settings.click_by == method:
        problem = tr("{method} already moves the pointer: choose something else to click with.")
        problem = problem.format(method=method_name(method))
    elif settings.click_by == "blink" and worn and not gesture_channels("blink", worn):
        problem = tr("Blinks show only at the forehead, where this headset has no electrode.")
    problem = (
        problem
        or lacking_electrodes(name, method, settings)
        or lacking_electrodes(name, settings.click_by, settings)
    )
    if problem:
        raise NeuroMouseError(problem)
    for used in (method, settings.click_by):
        profile.require_flicker_allowed(settings, used)


def lacking_electrodes(name: str, method: str | None, settings: Settings) -> str:
    model = profile.active_models(name).get(method or "")
    lacking = lacking_from(model, settings) if model else []
    if not model or not lacking:
        return ""
    advice = tr(
        "“{method}” needs electrodes at {names}, which are not in the headset's layout: change the "
        "layout under “Set up” in the tray."
    )
    return advice.format(method=method_name(model.method), names=list_names(lacking))
