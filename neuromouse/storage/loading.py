"""From a stored profile to a running engine."""

from __future__ import annotations

from collections.abc import Sequence

from neuromouse.decoding.decoder import Model
from neuromouse.engine import Engine
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Rect
from neuromouse.settings import Settings
from neuromouse.storage.home import open_store
from neuromouse.storage.standby import for_headset, load_standby
from profiles.store import Store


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

    Its `step` takes (channels, n) unfiltered microvolts and returns events. `mode` is `zoom` or
    `steer`, by default the profile's. `learn=False` says that the EEG does not answer the offers.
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
        )


def load_models(store: Store, name: str, adapted: bool = True) -> dict[str, Model]:
    """The active model of each method: as adapted in use, or else as it was calibrated."""
    calibrations = store.profile(name).calibrations
    return {
        method: Model.from_arrays(calibrations.weights(calibration.id, adapted=adapted))
        for method, calibration in calibrations.active().items()
    }


def load_settings(store: Store, name: str) -> Settings:
    return Settings.from_stored(store.profile(name).settings())
