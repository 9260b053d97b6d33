"""The profile of the simulated person, who shows how things work and is nobody's mouse."""

from __future__ import annotations

from itertools import count

from neuromouse.language.translation import tr
from neuromouse.settings import Settings
from neuromouse.storage.home import open_store
from profiles.profile import Profile
from profiles.values import as_seen

SIMULATED = "simulated"
"""The simulated person, as a source."""


def is_demonstration(profile: Profile) -> bool:
    """It goes by the headset, since the first release tried things out under people's own names."""
    settings = Settings.from_stored(profile.settings())
    return settings.source == SIMULATED and settings.point_by != "switch"


def names_demonstration(name: str | None) -> bool:
    with open_store() as store:
        return name in store.names() and is_demonstration(store.profile(name))


def is_made_to_demonstrate(profile: Profile) -> bool:
    is_real = not all(each.simulated for each in profile.calibrations.all())
    return profile.name.startswith(_title()) and is_demonstration(profile) and not is_real


def demonstration_profile() -> str:
    """Its name. It is made if need be, and never takes over a real person's of that name."""
    with open_store() as store, store.atomic():
        names = store.names()
        if known := [name for name in names if is_made_to_demonstrate(store.profile(name))]:
            return known[0]
        wanted = (f"{_title()} {number}" if number > 1 else _title() for number in count(1))
        made = store.create(next(one for one in wanted if as_seen(one) not in map(as_seen, names)))
        made.update_settings({"source": SIMULATED, "gaze": "moves"}, Settings().as_dict())
        return made.name


def _title() -> str:
    return tr("Demonstration")
