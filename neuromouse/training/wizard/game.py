"""A practice run as something for the headset to feed, and the choice of what to play."""

from __future__ import annotations

import secrets

from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Model
from neuromouse.eeg.sources.base import Source
from neuromouse.simulation.person import SimulatedPerson
from neuromouse.storage.home import open_store
from neuromouse.storage.profile import read_settings
from neuromouse.training.practice import (
    Lesson,
    Practice,
    PracticeOutcome,
    plan_practice,
    save_practice,
)
from neuromouse.training.practice.simulated import answer
from neuromouse.training.practice.stages import TEST, ladder
from neuromouse.training.wizard.layouts import can_run

_MISSES_THAT_END_IT = 6
_SAYS_NOTHING = ("rest", "stop", "free")
"""Trials whose outcome does not show whether the user is trying."""


def plan_for(name: str, start: int | str | None = None) -> Lesson:
    with open_store() as store:
        return plan_practice(store, name, start)


def hands_free_plan(name: str) -> Lesson | None:
    """The next game, or None where the Zoom lesson is all that can be played today."""
    plan, settings = plan_for(name), read_settings(name)
    if not isinstance(plan.start, Model) or not settings.source or settings.point_by == "switch":
        return None
    has_games = any(stage.name != TEST for stage in ladder(plan.start))
    return plan if has_games and can_run(plan.start, settings) else None


class Game:
    """With `gives_up`, a row of misses ends it: that is how a user alone says "enough"."""

    def __init__(self, plan: Lesson, source: Source, *, gives_up: bool) -> None:
        self.practice = Practice(
            plan.start,
            plan.stage.name,
            channels=source.channels,
            rate_hz=source.rate_hz,
            carry=plan.carry,
            seed=secrets.randbits(32),
        )
        self.finished = False
        self.is_paused = False
        self._plan, self._gives_up = plan, gives_up
        self._is_broken = False
        self._misses = 0
        self._show()

    def push(self, samples_uv: Floats) -> None:
        if self.is_paused:
            self.gap()
            return
        self._is_broken = False
        for result in self.practice.step(samples_uv):
            if result.target not in _SAYS_NOTHING:
                self._misses = 0 if result.hit else self._misses + 1
        self._show()
        has_had_enough = self._gives_up and self._misses >= _MISSES_THAT_END_IT
        self.finished = self.practice.finished or has_had_enough

    def gap(self) -> None:
        if not self._is_broken:
            self._is_broken = True
            self.practice.gap()

    def prompt(self, person: SimulatedPerson) -> None:
        answer(person, self.practice)

    def keep(self, name: str, *, simulated: bool) -> PracticeOutcome:
        """Judge and store what was played. The headset must have stopped feeding it."""
        outcome = self.practice.outcome()
        with open_store() as store:
            save_practice(store, name, self._plan, outcome, simulated)
        return outcome

    def _show(self) -> None:
        """Copies for the window, which must not ask the run while it is stepping."""
        practice = self.practice
        self.scene, self.label = practice.scene, practice.label
        self.hold, self.directions = practice.hold, practice.directions
