"""What the practice window plays: a game that the headset feeds, or the Zoom tutorial."""

from __future__ import annotations

import random
import secrets

from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Model
from neuromouse.eeg.sources.base import Source
from neuromouse.events import Click, Event, Rect, RegionOffer
from neuromouse.language.translation import tr
from neuromouse.simulation.person import SimulatedPerson
from neuromouse.storage.home import open_store
from neuromouse.storage.profile import read_settings
from neuromouse.training.practice.judging import PracticeOutcome
from neuromouse.training.practice.keeping import Lesson, plan_practice, save_practice
from neuromouse.training.practice.run import Practice
from neuromouse.training.practice.simulated import answer
from neuromouse.training.practice.stages import TEST, ladder
from neuromouse.training.wizard.headset import can_run
from neuromouse.training.wizard.wording import without_labels
from profiles.records import TrialRecord

SIZES = (0.3, 0.22, 0.15, 0.1, 0.07)
"""Of the tutorial's targets, as shares of the screen's height."""
_TIMEOUTS_THAT_END_IT = 2
_MISSES_THAT_END_IT = 6
_SAYS_NOTHING = ("rest", "stop", "free")
"""Trials whose outcome does not show whether the user is trying."""


def lesson_for(name: str, start: int | str | None = None) -> Lesson:
    with open_store() as store:
        return plan_practice(store, name, start)


def hands_free_lesson(name: str) -> Lesson | None:
    """The next game, or None where the Zoom tutorial is all that can be played today."""
    lesson, settings = lesson_for(name), read_settings(name)
    if not isinstance(lesson.start, Model) or not settings.source or settings.point_by == "switch":
        return None
    has_games = any(stage.name != TEST for stage in ladder(lesson.start))
    return lesson if has_games and can_run(lesson.start, settings) else None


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
            save_practice(store, name, self._lesson, outcome, simulated)
        return outcome

    def _show(self) -> None:
        """Copies for the window, which must not ask the run while it is stepping."""
        practice = self.practice
        self.scene, self.label = practice.scene, practice.label
        self.hold, self.directions = practice.hold, practice.directions


class ZoomTargets:
    """The Zoom tutorial: a few targets, each smaller than the last."""

    def __init__(self, width: int, height: int, seed: int | None = None) -> None:
        rng = random.Random(seed)
        self.trials: list[TrialRecord] = []
        self.answer: str | None = None
        """The command whose region holds the target now."""
        self._area = width * height
        self._targets = []
        for number, share in enumerate(SIZES):
            # On alternate sides, and clear of the beacons and the words along the edges.
            across = rng.uniform(0.22, 0.4) if number % 2 else rng.uniform(0.6, 0.78)
            side, down = round(share * height), rng.uniform(0.38, 0.62)
            corner = round(across * width - side / 2), round(down * height - side / 2)
            self._targets.append(Rect(*corner, side, side))
        self._offer: RegionOffer | None = None
        self._now_s = self._began_s = 0.0

    @property
    def target(self) -> Rect | None:
        """None once the tutorial is over."""
        latest = [trial.outcome for trial in self.trials[-_TIMEOUTS_THAT_END_IT:]]
        if len(self.trials) == len(SIZES) or latest == ["timeout"] * _TIMEOUTS_THAT_END_IT:
            return None
        return self._targets[len(self.trials)]

    @property
    def hits(self) -> list[TrialRecord]:
        return [trial for trial in self.trials if trial.outcome == "hit"]

    def see(self, event: Event) -> None:
        self._now_s = event.t
        if isinstance(event, RegionOffer):
            self._offer = event
        elif isinstance(event, Click) and self.target:
            outcome = "hit" if self.target.holds(event.x, event.y) else "wrong"
            self._end_trial(self.target, outcome, event.t - self._began_s)
        self._find_answer()

    def time_out(self, waited_s: float) -> None:
        if self.target:
            self._now_s = max(self._now_s, self._began_s + waited_s)
            self._end_trial(self.target, "timeout", waited_s)
            self._find_answer()

    def keep(self, name: str, method: str, *, simulated: bool) -> None:
        if not self.trials:
            return
        played = self._targets[: len(self.trials)]
        chance = sum(target.width * target.height for target in played) / len(played) / self._area
        with open_store() as store, store.atomic():
            runs = store.profile(name).runs
            run_id = runs.start("zoom_tutorial", method=method, chance=chance, simulated=simulated)
            for trial in self.trials:
                runs.add_trial(run_id, trial)

    def _end_trial(self, target: Rect, outcome: str, time_s: float) -> None:
        name = f"target {len(self.trials) + 1}"
        self.trials.append(TrialRecord(name, outcome, time_s, target_xy=target.centre))
        self._began_s = self._now_s

    def _find_answer(self) -> None:
        self.answer = None
        if self.target and self._offer and self._offer.kind == "zoom":
            for label, rects in self._offer.regions.items():
                if any(rect.holds(*self.target.centre) for rect in rects):
                    self.answer = label


def practice_in_words(outcome: PracticeOutcome) -> tuple[str, str]:
    """A heading and a message."""
    summary = outcome.summary
    heading = tr("{hits} hits out of {trials}").format(**summary)
    lines = [
        tr("Luck alone would give about {count:.0f}.").format(
            count=summary["chance"] * summary["trials"]
        )
    ]
    if "coverage" in summary:
        heading, lines = tr("{coverage:.0%} of the square visited").format(**summary), []
    elif not summary["chance"]:
        lines = []
    if outcome.promoted:
        heading = tr("The test is passed")
    if not outcome.finished:
        lines.append(tr("The game ended early."))
    return heading, " ".join([*lines, *(without_labels(tr(line)) for line in outcome.advice)])
