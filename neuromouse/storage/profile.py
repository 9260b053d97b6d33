"""Reads and writes one profile's settings and calibrations. No call keeps the database open."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from neuromouse.decoding.decoder import Model, Outcome
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.writing import write_recording
from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.methods.registry import may_flicker
from neuromouse.settings import Settings
from neuromouse.storage.home import open_store
from profiles.records import Calibration
from profiles.store import Store


def read_settings(name: str) -> Settings:
    with open_store() as store:
        return Settings.from_stored(store.profile(name).settings())


def change_settings(name: str, changes: Mapping[str, Any]) -> None:
    with open_store() as store:
        store.profile(name).update_settings(changes, Settings().as_dict())


def calibrations_of(name: str) -> list[Calibration]:
    """Newest first."""
    with open_store() as store:
        return store.profile(name).calibrations.all()[::-1]


def active_models(name: str) -> dict[str, Model]:
    from neuromouse.storage.loading import load_models  # It brings the whole engine with it.

    with open_store() as store:
        return load_models(store, name)


def require_flicker_allowed(settings: Settings, method: str | None) -> None:
    if may_flicker(method) and settings.photosensitivity != "cleared":
        raise NeuroMouseError(
            tr(
                "Beacons may not flicker for this person. Choose another method, or answer the "
                "question about seizures in the settings."
            )
        )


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
        calibration_id = calibrations.add(
            method=outcome.model.method,
            kind=outcome.model.kind,
            verdict=outcome.verdict,
            p_value=outcome.p_value,
            figures=outcome.figures,
            advice=outcome.advice,
            details=outcome.details,
            weights=outcome.model.to_arrays(),
            active=active,
            simulated=simulated,
            at=at,
        )
        for recording in recordings:
            with calibrations.new_recording(calibration_id, ".bdf") as path:
                write_recording(recording, path)
    return calibration_id, active
