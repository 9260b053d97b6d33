"""Changes to a profile that could cost the user their pointer, and so are checked first."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from neuromouse.app.home import open_store
from neuromouse.app.translation import tr
from neuromouse.app.wizard import profile
from neuromouse.app.wizard.layouts import lacking_from, worn_electrodes
from neuromouse.app.wizard.wording import method_name
from neuromouse.eeg.electrodes import list_names
from neuromouse.eeg.gestures import gesture_channels
from neuromouse.errors import NeuroMouseError
from neuromouse.settings import Settings
from profiles.records import Calibration


def can_restore(calibration: Calibration, others: Sequence[Calibration]) -> bool:
    """Never one that only guesses, and never a simulated one among real ones."""
    is_stranger = calibration.simulated and not all(other.simulated for other in others)
    return calibration.verdict in ("good", "weak") and not calibration.active and not is_stranger


def restore(name: str, calibration: Calibration) -> str:
    """Gives a sentence for the caregiver."""
    with open_store() as store:
        store.profile(name).calibrations.activate(calibration.id)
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
    profile.change_settings(name, changes)


def _require_workable(name: str, settings: Settings) -> None:
    method = profile.pointing_method(settings, profile.active_models(name))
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
