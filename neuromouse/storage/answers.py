"""Changes of settings that could harm the user or strand them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from neuromouse.language.translation import tr
from neuromouse.safety.hands import hands
from neuromouse.safety.protections import CALL, SEIZURES
from neuromouse.settings import Settings
from neuromouse.storage.home import protections
from profiles.profile import Profile

_HARMLESS = {
    "mode", "caution", "spot_px", "dock_edge", "steer_speed_px_s", "dwell_s", "sleep_after_s",
    "flicker_rest_s", "learn", "use_screen_hints", "sounds", "language",
}  # fmt: skip
"""Whatever their values, the user can change them back. Any other setting needs a hand."""


def settings_of(profile: Profile) -> Settings:
    settings = Settings.from_stored(profile.settings())
    is_at_risk = protections().stands(SEIZURES + profile.uid)
    return replace(settings, photosensitivity="at_risk") if is_at_risk else settings


def note_seizures(profile: Profile) -> None:
    """A yes holds from now on, even if the database cannot take it or is later put back."""
    protections().place(SEIZURES + profile.uid)
    if hands.is_users_doing:
        protections().place(CALL)  # They may be feeling one come, and will have no beacons.


def store_settings(profile: Profile, changes: Mapping[str, Any]) -> None:
    answer = changes.get("photosensitivity")
    is_yes = answer == "at_risk"
    if is_yes:
        note_seizures(profile)
    if changes.keys() - _HARMLESS - ({"photosensitivity"} if is_yes else set()):
        hands.require(tr("This change of settings"))
    profile.update_settings(changes, Settings().as_dict())
    if answer and not is_yes:
        protections().lift(SEIZURES + profile.uid)
