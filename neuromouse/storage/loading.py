"""From a stored profile to a running engine."""

from __future__ import annotations

import logging
from collections.abc import Sequence

from neuromouse.decoding.decoder import Model
from neuromouse.engine import Engine
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Rect
from neuromouse.settings import Settings
from neuromouse.storage.answers import settings_of
from neuromouse.storage.home import open_store
from neuromouse.storage.soundness import sound_model
from neuromouse.storage.standby import for_headset, load_standby
from neuromouse.storage.words import read_words
from profiles.errors import StoreError
from profiles.store import Store

log = logging.getLogger(__name__)


def load_engine(
    profile: str,
    channels: Sequence[str],
    rate_hz: float,
    screen: tuple[int, int] = (1920, 1080),
    mode: str | None = None,
    awake: bool = False,
    learn: bool = True,
) -> Engine:
    """An engine for this profile, which from then on touches nothing outside itself.

    Its `step` takes (channels, n) unfiltered microvolts and returns events. `mode` is `zoom`,
    `steer` or `talk`, by default the profile's. `learn=False` says that the EEG does not answer
    the offers.
    """
    with open_store() as store:
        models, settings = load_models(store, profile), load_settings(store, profile)
        if not models and settings.point_by != "switch":
            raise NeuroMouseError(
                f"The profile {profile!r} has no calibration that is fit for the desktop: "
                "calibrate it first."
            )
        standby = load_standby(store.profile(profile).calibrations)
        calibrated = load_models(store, profile, adapted=False)
        return Engine(
            for_headset(models, standby, channels),
            settings,
            channels=channels,
            rate_hz=rate_hz,
            screens=[Rect(0, 0, *screen)],
            mode=mode,
            awake=awake,
            learn=learn,
            click_history=store.profile(profile).click_places(),
            calibrated=for_headset(calibrated, standby, channels, adapted=False),
            own_words=read_words(store.profile(profile).uid),
        )


def load_models(store: Store, name: str, adapted: bool = True) -> dict[str, Model]:
    """The active model of each method: as adapted in use, or else as it was calibrated.

    Adapted weights that cannot run give way to the calibrated ones. Those are refused only when
    asked for, as every engine does, so that the wizard can still replace them.
    """
    calibrations = store.profile(name).calibrations
    models = {}
    for method, calibration in calibrations.active().items():
        try:
            models[method] = sound_model(calibrations.weights(calibration.id, adapted=adapted))
        except (ValueError, StoreError) as error:
            if not adapted and isinstance(error, StoreError):
                raise
            if not adapted:
                raise NeuroMouseError(
                    f"The calibration of {method} in the profile {name!r} is damaged ({error}): "
                    "restore an earlier calibration, or calibrate again."
                ) from error
            log.warning("The weights of %s in use were passed over: %s", method, error)
            models[method] = Model.from_arrays(calibrations.weights(calibration.id, adapted=False))
    return models


def load_settings(store: Store, name: str) -> Settings:
    return settings_of(store.profile(name))
