"""Short visits to the store, so that no window keeps the database open."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from neuromouse.app.home import open_store
from neuromouse.app.translation import tr
from neuromouse.decoders.base import Model
from neuromouse.errors import NeuroMouseError
from neuromouse.settings import METHODS, Settings
from profiles.records import Calibration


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
    from neuromouse.app.loading import load_models  # It brings the whole engine with it.

    with open_store() as store:
        return load_models(store, name)


def pointing_method(settings: Settings, calibrated: Mapping[str, object]) -> str | None:
    """The method that moves the pointer, `switch`, or None while nothing can."""
    if settings.point_by == "switch" or settings.point_by in calibrated:
        return settings.point_by
    return next((method for method in METHODS if method in calibrated), None)


def require_flicker_allowed(settings: Settings, method: str | None) -> None:
    if method == "beacons" and settings.photosensitivity != "cleared":
        raise NeuroMouseError(
            tr(
                "Beacons may not flicker for this person. Choose another method, or answer the "
                "question about seizures in the settings."
            )
        )
