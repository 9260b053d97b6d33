"""Reads and writes one profile's settings and calibrations. No call keeps the database open."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from neuromouse.decoding.decoder import Model, Outcome
from neuromouse.eeg.boards import find_board, find_relay
from neuromouse.eeg.electrodes import split_names
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.writing import write_recording
from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.methods.registry import may_flicker
from neuromouse.settings import Settings
from neuromouse.storage.answers import settings_of, store_settings
from neuromouse.storage.home import open_store
from neuromouse.storage.standby import for_headset, load_standby, put_in_use
from profiles.calibrations import Calibrations
from profiles.records import Calibration
from profiles.store import Store


def read_settings(name: str) -> Settings:
    with open_store() as store:
        return settings_of(store.profile(name))


def change_settings(name: str, changes: Mapping[str, Any]) -> None:
    with open_store() as store:
        store_settings(store.profile(name), changes)


def calibrations_of(name: str) -> list[Calibration]:
    """Newest first."""
    with open_store() as store:
        return store.profile(name).calibrations.all()[::-1]


def worn_electrodes(settings: Settings) -> tuple[str, ...]:
    """Empty where only connecting would tell."""
    kind, _, name = settings.source.partition(":")
    named = split_names(settings.source_options.get("electrodes", ""))
    return named or (
        find_board(name).electrodes if kind == "brainflow" and not find_relay(name) else ()
    )


def active_models(name: str) -> dict[str, Model]:
    """What each method would run on the profile's own headset."""
    from neuromouse.storage.loading import load_models  # It brings the whole engine with it.

    with open_store() as store:
        models, standby = load_models(store, name), load_standby(store.profile(name).calibrations)
    return for_headset(models, standby, worn_electrodes(read_settings(name))) if standby else models


def require_flicker_allowed(settings: Settings, method: str | None) -> None:
    if may_flicker(method) and settings.photosensitivity != "cleared":
        raise NeuroMouseError(
            tr(
                "Beacons may not flicker for this person. Choose another method, or answer the "
                "question about seizures in the settings."
            )
        )


def add_outcome(
    calibrations: Calibrations,
    outcome: Outcome,
    simulated: bool,
    at: datetime | None = None,
    recordings: Sequence[Recording] = (),
) -> int:
    """Its id. It is stored with the EEG that it came from, but not yet in use."""
    calibration_id = calibrations.add(
        method=outcome.model.method,
        kind=outcome.model.kind,
        verdict=outcome.verdict,
        p_value=outcome.p_value,
        figures=outcome.figures,
        advice=outcome.advice,
        details=outcome.details,
        weights=outcome.model.to_arrays(),
        active=False,
        simulated=simulated,
        at=at,
    )
    for recording in recordings:
        with calibrations.new_recording(calibration_id, ".bdf") as path:
            write_recording(recording, path)
    return calibration_id


def save_calibration(
    store: Store,
    name: str,
    outcome: Outcome,
    keep_weak: bool = False,
    simulated: bool = False,
    recordings: Sequence[Recording] = (),
    at: datetime | None = None,
) -> tuple[int, bool]:
    """Its id, and whether it became active. One unfit for the desktop is kept for practice."""
    active = outcome.fit_for_desktop or keep_weak
    with store.atomic():
        calibrations = store.profile(name, create=True).calibrations
        calibration_id = add_outcome(calibrations, outcome, simulated, at, recordings)
        if active:
            put_in_use(calibrations, calibration_id, "calibrated", at)
    return calibration_id, active
