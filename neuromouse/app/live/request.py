"""What the tray or the `run` command asks for, and the plan that the store makes of it."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from neuromouse.app.home import open_store
from neuromouse.app.live.plan import NoHeadset, Plan
from neuromouse.app.loading import load_models, load_settings
from neuromouse.app.stand_in import stand_in_for
from neuromouse.app.translation import tr
from neuromouse.eeg.readers import ReadOptions
from neuromouse.eeg.sources.base import Source
from neuromouse.eeg.sources.opening import make_source
from neuromouse.eeg.sources.simulated import SimulatedSource
from neuromouse.errors import NeuroMouseError
from neuromouse.settings import Settings
from profiles.errors import StoreError

log = logging.getLogger(__name__)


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
        source_name="switch"
        if isinstance(source, NoHeadset)
        else request.source or settings.source,
        calibrated=calibrated,
        awake=request.awake and not request.is_restart,
        # A recording cannot be answering today's offers.
        learn=source.is_live or isinstance(source, SimulatedSource),
        click_history=click_history,
        waits_for_headset=request.source is None or (request.is_restart and source.is_live),
        is_restart=request.is_restart,
        seconds=request.seconds,
    )


def remember(plan: Plan, request: Request) -> None:
    """So that the next start, at login perhaps, needs nobody to choose."""
    try:
        with open_store() as store:
            profile = store.profile(plan.profile or "")
            if request.source is None or not plan.is_simulated:
                profile.mark_used()
            if request.source and not plan.is_simulated:
                options = _options_for(request, plan.settings)
                if electrodes := request.read_options.electrodes:
                    options["electrodes"] = ",".join(electrodes)
                headset = {"source": request.source, "source_options": options}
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
    return {**stored, **request.source_options}
