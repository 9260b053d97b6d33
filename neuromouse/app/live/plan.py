"""Everything that one stretch of live use starts from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from neuromouse.app.live.clock import Clock
from neuromouse.decoders.base import Model
from neuromouse.eeg.sources.base import Chunk, Source
from neuromouse.engine import Engine
from neuromouse.events import Rect
from neuromouse.settings import METHODS, Settings

_STAND_IN_BOARDS = ("brainflow:synthetic", "brainflow:playback", "brainflow:-")


@dataclass(frozen=True, eq=False)
class Plan:
    models: Mapping[str, Model]
    settings: Settings
    source: Source
    """Not yet open."""
    profile: str | None = None
    """Whose history this is. With None, nothing is stored."""
    source_name: str = ""
    calibrated: Mapping[str, Model] | None = None
    """The weights to fall back on, where `models` have been adapted."""
    awake: bool = False
    learn: bool = True
    click_history: Sequence[tuple[int, int]] = ()
    waits_for_headset: bool = True
    """Otherwise it is an error if the first attempt to connect fails."""
    is_restart: bool = False
    """Someone was probably using it a moment ago, so a missing headset is cause for alarm."""
    seconds: float | None = None

    @property
    def is_simulated(self) -> bool:
        """Nobody's head is behind it, so it must change no weights and is marked in the history."""
        return not self.source.is_live or self.source_name.lower().startswith(_STAND_IN_BOARDS)

    @property
    def method(self) -> str:
        """What will point, if the headset can serve it."""
        if self.settings.point_by == "switch" or self.settings.point_by in self.models:
            return self.settings.point_by
        return next((method for method in METHODS if method in self.models), "switch")

    @property
    def uses_beacons(self) -> bool:
        return "beacons" in self.models and "beacons" in (self.method, self.settings.click_by)

    def make_engine(self, settings: Settings, screens: Sequence[Rect], awake: bool) -> Engine:
        return Engine(
            self.models,
            settings,
            channels=self.source.channels,
            rate_hz=self.source.rate_hz,
            screens=screens,
            awake=awake,
            learn=self.learn,
            click_history=self.click_history,
            calibrated=self.calibrated,
        )


class NoHeadset(Source):
    """For someone with only a switch: no channels, but the engine's time must pass."""

    rate_hz = 128.0

    def __init__(self, clock: Clock | None = None) -> None:
        self._clock = clock or Clock()
        self._read_to_s = 0.0

    def open(self) -> None:
        self._read_to_s = self._clock.now_s()

    def read(self) -> Chunk:
        count = int((self._clock.now_s() - self._read_to_s) * self.rate_hz)
        self._read_to_s += count / self.rate_hz
        return Chunk(np.empty((0, count)))

    def close(self) -> None:
        pass
