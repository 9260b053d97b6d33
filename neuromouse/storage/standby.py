"""Time-locked beacons need more of a headset and a screen than free-running ones do.

So a method keeps the last calibration of each sort: one is active, and the other stands by.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from neuromouse.decoding.decoder import Model
from neuromouse.eeg.electrodes import find_channels
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.registry import KINDS
from neuromouse.storage.soundness import sound_model
from profiles.calibrations import Calibrations
from profiles.errors import StoreError
from profiles.records import Calibration


class Standby(NamedTuple):
    adapted: Model
    calibrated: Model


def put_in_use(
    calibrations: Calibrations, calibration_id: int, reason: str, at: datetime | None = None
) -> None:
    """Make it active. The one that it displaces stands by, if that is of the other sort."""
    chosen = calibrations.get(calibration_id)
    earlier = (calibrations.active().get(chosen.method), calibrations.standby().get(chosen.method))
    kept = next((one.id for one in earlier if one and _can_stand_by(one, chosen)), None)
    calibrations.activate(calibration_id, reason, at, standby_id=kept)


def load_standby(calibrations: Calibrations) -> dict[str, Standby]:
    """One whose weights cannot run is left out: it must not stop the active one."""
    standby = {}
    for method, one in calibrations.standby().items():
        with suppress(ValueError, StoreError):
            calibrated = sound_model(calibrations.weights(one.id, adapted=False))
            standby[method] = Standby(calibrated, calibrated)
            standby[method] = Standby(sound_model(calibrations.weights(one.id)), calibrated)
    return standby


def for_headset(
    models: Mapping[str, Model],
    standby: Mapping[str, Standby],
    channels: Sequence[str],
    adapted: bool = True,
) -> dict[str, Model]:
    """Where the headset has the electrodes of the standby alone, that takes over."""
    return dict(models) | {
        method: spare.adapted if adapted else spare.calibrated
        for method, spare in standby.items()
        if method in models
        and _is_served(spare.adapted, channels)
        and not _is_served(models[method], channels)
    }


def _can_stand_by(one: Calibration, active: Calibration) -> bool:
    if one.simulated != active.simulated or not {one.kind, active.kind} <= KINDS.keys():
        return False
    return KINDS[one.kind].is_time_locked != KINDS[active.kind].is_time_locked


def _is_served(model: Model, channels: Sequence[str]) -> bool:
    try:
        find_channels(model.channels, channels)
    except NeuroMouseError:
        return False
    return True
