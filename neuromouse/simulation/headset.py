"""The simulated person as a headset that can drive any profile."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from neuromouse.decoding.decoder import Model
from neuromouse.eeg.electrodes import canonical_name, find_channels
from neuromouse.eeg.readers import read_labelled
from neuromouse.eeg.sources.base import Chunk, Source
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Connected, DirectionOffer, Event, Rect, RegionOffer
from neuromouse.simulation.answers import random_targets
from neuromouse.simulation.head import FULL_CAP
from neuromouse.simulation.person import KeepsTime, Person, SimulatedPerson
from neuromouse.simulation.replay import ReplayedPerson
from neuromouse.simulation.user import SimulatedUser
from profiles.profile import Profile

_LONGEST_READ_S = 4.0
_ROAMING_TARGET_PX = 120


class SimulatedSource(Source):
    """Gives the person's EEG as the clock runs, `speed` times as fast as life.

    The defaults are the same head on every run, so a profile calibrated on it keeps working.
    With `roam`, the user picks a new target whenever they have none.
    """

    is_live = False

    def __init__(
        self,
        channels: Sequence[str] | None = None,
        rate_hz: float = 256.0,
        skill: float = 0.8,
        seed: int = 0,
        day: int = 1,
        *,
        speed: float = 1.0,
        clock: Callable[[], float] = time.monotonic,
        roam: bool = False,
        person: Person | None = None,
    ) -> None:
        self._traits = (rate_hz, skill, seed, day)
        self._speed, self._clock, self._roams = speed, clock, roam
        self._is_open = self._unplugged = self._has_offer = False
        self._last_read = self._owed = 0.0
        self._targets_picked = 0
        self._given_person = person is not None
        self.seat(person or SimulatedPerson(channels or FULL_CAP, *self._traits))

    def seat(self, person: Person) -> None:
        """Put the headset on someone else. Call it before `open`: it replaces `user` too."""
        self.person, self.user = person, SimulatedUser(person)
        self.channels, self.rate_hz = person.channels, person.rate_hz

    def offer_channels(self, names: Sequence[str]) -> None:
        """Wear these electrodes too. Call it before `open`: it may replace `person` and `user`."""
        worn = {canonical_name(name) for name in self.channels}
        missing = [name for name in dict.fromkeys(names) if canonical_name(name) not in worn]
        if missing and not self._given_person:
            self.seat(SimulatedPerson((*self.channels, *missing), *self._traits))

    def see(self, event: Event) -> None:
        """Show the user one of the engine's events."""
        if isinstance(event, Connected) and isinstance(self.person, KeepsTime):
            self.person.start_cycles(self.person.t - event.t)  # a new engine has a new clock
        self.user.see(event)
        if self._roams:
            self._roam(event)

    def unplug(self) -> None:
        """Fall silent without an error, as a headset does."""
        self._unplugged = True

    def plug_in(self) -> None:
        self._unplugged = False

    def open(self) -> None:
        self._is_open, self._last_read, self._owed = True, self._clock(), 0.0

    def read(self) -> Chunk:
        now, before = self._clock(), self._last_read
        self._last_read = now
        if self._unplugged or not self._is_open:
            return Chunk(self.person.generate(0))
        # After a stall the person waits for the reader, and does not run ahead unseeing.
        self._owed += min((now - before) * self._speed, _LONGEST_READ_S) * self.rate_hz
        count = int(self._owed + 1e-6)
        self._owed -= count
        return Chunk(self.user.generate(count))

    def close(self) -> None:
        self._is_open = False

    def _roam(self, event: Event) -> None:
        if isinstance(event, RegionOffer) and event.kind in ("reading", "zoom", "wake"):
            self._notice_screen([rect for rects in event.regions.values() for rect in rects])
        self._has_offer |= isinstance(event, RegionOffer | DirectionOffer)
        if self._has_offer and self.user.goal is None:
            # The middle of the screen, away from title bars, panels and their buttons.
            x, y, width, height = self.user.screen
            middle = Rect(x + width // 4, y + height // 4, width // 2, height // 2)
            self.user.want(*random_targets(middle, _ROAMING_TARGET_PX, 1, self._targets_picked))
            self._targets_picked += 1

    def _notice_screen(self, rects: Sequence[Rect]) -> None:
        """Offers reveal the desktop's size, if nobody has said it."""
        if rects and not self._targets_picked:
            left, top = min(rect.x for rect in rects), min(rect.y for rect in rects)
            right = max(rect.x + rect.width for rect in rects)
            bottom = max(rect.y + rect.height for rect in rects)
            self.user.screen = Rect(left, top, right - left, bottom - top)


def stand_in_for(source: SimulatedSource, profile: Profile, models: Mapping[str, Model]) -> None:
    """Call before the source is opened.

    A decoder fitted to a real head makes nothing of a simulated one, so the user then answers
    with the trials of that calibration. Otherwise the simulated head wears its electrodes.
    """
    channels = [channel for model in models.values() for channel in model.channels]
    commands = {command for model in models.values() for command in model.commands}
    for calibration in profile.calibrations.active().values():
        for path in (
            () if calibration.simulated else profile.calibrations.recordings(calibration.id)
        ):
            with suppress(NeuroMouseError):
                recording = read_labelled(path)
                find_channels(channels, recording.channels)
                if commands <= {trial.label for trial in recording.trials}:
                    return source.seat(ReplayedPerson(recording))
    return source.offer_channels(channels)
