"""Takes up a calibration that `neuromouse calibrate` made while the loop was running."""

from __future__ import annotations

from dataclasses import replace

from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.live.instance import RECALIBRATED, take_request
from neuromouse.live.loop import LiveLoop
from neuromouse.storage.home import open_store
from neuromouse.storage.loading import load_models
from neuromouse.storage.standby import load_standby
from profiles.errors import StoreError

_EVERY_S = 1.0


class Renewal:
    def __init__(self, loop: LiveLoop) -> None:
        self._loop, self._uid, self._due_s = loop, loop.plan.profile_uid or "", 0.0
        take_request(RECALIBRATED + self._uid)  # The plan has only just been read.
        loop.chores.append(self._look)

    def _look(self) -> None:
        loop = self._loop
        if loop.engine is not None and loop.clock.now_s() >= self._due_s:
            self._due_s = loop.clock.now_s() + _EVERY_S
            if take_request(RECALIBRATED + self._uid):
                loop.clock.run_aside(self._renew)

    def _renew(self) -> None:
        loop = self._loop
        try:
            with open_store() as store:
                profile = store.profile_with(self._uid)
                plan = replace(
                    loop.plan,
                    models=load_models(store, profile.name),
                    calibrated=load_models(store, profile.name, adapted=False),
                    standby=load_standby(profile.calibrations),
                )
            loop.change_plan(plan)
            text = None
        except (NeuroMouseError, StoreError) as error:
            text = tr("The new calibration is not in use yet. {cause}").format(cause=error)
        loop.ask(lambda _: loop.notice("calibration", text))
