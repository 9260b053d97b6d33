"""What the tray or `run` asks for, and the plan of live use that the store makes of it."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from neuromouse.control.desktop import Display
from neuromouse.decoding.decoder import Model
from neuromouse.eeg.readers import ReadOptions
from neuromouse.eeg.sources.base import IDENTITY, Chunk, Source
from neuromouse.eeg.sources.link import Clock
from neuromouse.engine import Engine
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Rect
from neuromouse.language.translation import tr
from neuromouse.live.sources import make_source
from neuromouse.methods.registry import pointing_method
from neuromouse.settings import Settings
from neuromouse.simulation.headset import SimulatedSource, stand_in_for
from neuromouse.storage.home import open_store
from neuromouse.storage.loading import load_models, load_settings
from neuromouse.storage.standby import Standby, for_headset, load_standby
from neuromouse.storage.words import read_words
from profiles.errors import StoreError

_STAND_IN_BOARDS = ("brainflow:synthetic", "brainflow:playback", "brainflow:-")

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Plan:
    models: Mapping[str, Model]
    settings: Settings
    source: Source
    """Not yet open."""
    profile: str | None = None
    """Whose history this is. With None, nothing is stored."""
    profile_uid: str | None = None
    source_name: str = ""
    calibrated: Mapping[str, Model] | None = None
    """The weights to fall back on, where `models` have been adapted."""
    standby: Mapping[str, Standby] = field(default_factory=dict)
    awake: bool = False
    learn: bool = True
    click_history: Sequence[tuple[int, int]] = ()
    waits_for_headset: bool = True
    """Otherwise it is an error if the first attempt to connect fails."""
    seconds: float | None = None

    @property
    def is_simulated(self) -> bool:
        """Nobody's head is behind it, so it must change no weights and is marked in the history."""
        return not self.source.is_live or self.source_name.lower().startswith(_STAND_IN_BOARDS)

    @property
    def method(self) -> str:
        """What will point, if the headset can serve it."""
        return pointing_method(self.settings, self.models) or "switch"

    def make_engine(
        self,
        settings: Settings,
        screens: Sequence[Rect],
        awake: bool,
        display: Display | None = None,
    ) -> Engine:
        channels, calibrated = self.source.channels, self.calibrated or self.models
        return Engine(
            for_headset(self.models, self.standby, channels),
            settings,
            channels=channels,
            rate_hz=self.source.rate_hz,
            screens=screens,
            awake=awake,
            learn=self.learn,
            click_history=self.click_history,
            calibrated=for_headset(calibrated, self.standby, channels, adapted=False),
            display=display,
            own_words=read_words(self.profile_uid) if self.profile_uid else None,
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


@dataclass(frozen=True)
class Request:
    """Left empty, it means the profile that was used last, with its last headset."""

    profile: str | None = None
    source: str | None = None
    source_options: Mapping[str, str] = field(default_factory=dict)
    read_options: ReadOptions = field(default_factory=ReadOptions)
    mode: str | None = None
    awake: bool = False
    seconds: float | None = None
    events_path: Path | None = None
    is_restart: bool = False


def make_plan(name: str, request: Request) -> Plan:
    with open_store() as store:
        profile = store.profile(name)
        settings = load_settings(store, name)
        models = {} if settings.point_by == "switch" else load_models(store, name)
        calibrated = load_models(store, name, adapted=False)
        standby = load_standby(profile.calibrations)
        click_history = profile.click_places()
        if not models and settings.point_by != "switch":
            raise NeuroMouseError(
                tr(
                    "The profile {name!r} has no calibration that is fit for the desktop: "
                    "choose Set up in the tray menu, or run `neuromouse calibrate`."
                ).format(name=name)
            )
        source = _source_for(request, settings)
        if isinstance(source, SimulatedSource):
            stand_in_for(source, profile, models)
    return Plan(
        models,
        replace(settings, mode=request.mode or settings.mode),
        source,
        profile=profile.name,
        profile_uid=profile.uid,
        source_name="switch"
        if isinstance(source, NoHeadset)
        else request.source or settings.source,
        calibrated=calibrated,
        standby=standby,
        awake=request.awake and not request.is_restart,
        # A recording cannot be answering today's offers.
        learn=source.is_live or isinstance(source, SimulatedSource),
        click_history=click_history,
        waits_for_headset=request.source is None or (request.is_restart and source.is_live),
        seconds=request.seconds,
    )


def remember(plan: Plan, request: Request) -> None:
    """So that the next start, at login perhaps, needs nobody to choose."""
    try:
        with open_store() as store:
            profile = store.profile(plan.profile or "")
            if request.source is None or not plan.is_simulated:
                profile.mark_used()
            known = ("", plan.settings.source_options.get(IDENTITY))
            is_news = request.source or plan.source.identity not in known
            if is_news and not plan.is_simulated:
                options = _options_for(request, plan.settings)
                if plan.source.identity:
                    options[IDENTITY] = plan.source.identity
                if electrodes := request.read_options.electrodes:
                    options["electrodes"] = ",".join(electrodes)
                headset = {"source": plan.source_name, "source_options": options}
                profile.update_settings(headset, defaults=Settings().as_dict())
    except StoreError as error:
        log.warning("The last profile and headset could not be stored: %s", error)


def _source_for(request: Request, settings: Settings) -> Source:
    if request.source is None and settings.point_by == "switch":
        return NoHeadset()
    if request.source is None and not settings.source:
        raise NeuroMouseError(
            tr("No headset has been chosen for this profile: choose Set up in the tray menu.")
        )
    spec = settings.source if request.source is None else request.source
    return make_source(spec, _options_for(request, settings), request.read_options)


def _options_for(request: Request, settings: Settings) -> dict[str, str]:
    stored = settings.source_options if request.source in (None, settings.source) else {}
    if request.source and not request.is_restart:  # Whoever names a source has chosen anew.
        stored = {key: value for key, value in stored.items() if key != IDENTITY}
    return {**stored, **request.source_options}
