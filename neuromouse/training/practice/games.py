"""The practice window's game, which the headset feeds."""

from __future__ import annotations

import secrets
from dataclasses import replace

from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Model
from neuromouse.eeg.sources.base import Source
from neuromouse.simulation.person import SimulatedPerson
from neuromouse.storage.home import open_store
from neuromouse.storage.profile import read_settings
from neuromouse.training.practice.judging import PracticeOutcome
from neuromouse.training.practice.keeping import save_practice
from neuromouse.training.practice.planning import Lesson, plan_practice, worth_practising
from neuromouse.training.practice.run import Practice
from neuromouse.training.practice.simulated import answer
from neuromouse.training.wizard.headset import can_run
from profiles.records import Calibration

_MISSES_THAT_END_IT = 6
_SAYS_NOTHING = ("rest", "stop", "free")
"""Trials whose outcome does not show whether the user is trying."""


def lesson_for(name: str, start: int | str | None = None) -> Lesson:
    with open_store() as store:
        return plan_practice(store, name, start)


def calibrations_to_practise(name: str) -> list[Calibration]:
    with open_store() as store:
        profile = store.profile(name)
        return worth_practising(profile.calibrations.all(), profile.runs.all())


def hands_free_lesson(name: str) -> Lesson | None:
    """The next game, or None where the tutorial is all that can be played today."""
    lesson, settings = lesson_for(name), read_settings(name)
    if not isinstance(lesson.start, Model) or not settings.source or settings.point_by == "switch":
        return None
    return lesson if lesson.schedule.games and can_run(lesson.start, settings) else None


class Game:
    """With `gives_up`, a row of misses ends it: that is how a user alone says "enough"."""

    def __init__(self, lesson: Lesson, source: Source, *, gives_up: bool) -> None:
        self.practice = Practice(
            lesson.start,
            lesson.stage.name,
            channels=source.channels,
            rate_hz=source.rate_hz,
            carry=lesson.carry,
            seed=secrets.randbits(32),
        )
        self.finished = False
        self.is_paused = False
        self._lesson, self._gives_up = lesson, gives_up
        self._is_broken = False
        self._misses = 0
        self._show()

    def set_time(self, start_s: float) -> None:
        self.practice.time_s = start_s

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
        person.start_cycles(round(person.t - self.practice.time_s, 6))
        answer(person, self.practice)

    def keep(self, name: str, *, simulated: bool) -> PracticeOutcome:
        """Judge and store what was played. The headset must have stopped feeding it."""
        outcome = self.practice.outcome()
        with open_store() as store:
            notes = save_practice(store, name, self._lesson, outcome, simulated)
        return replace(outcome, advice=(*outcome.advice, *notes))

    def _show(self) -> None:
        """Copies for the window, which must not ask the run while it is stepping."""
        practice = self.practice
        self.scene, self.label = practice.scene, practice.label
        self.hold, self.directions = practice.hold, practice.directions
