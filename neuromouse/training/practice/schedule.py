"""What to play next, and what fills the rest of today's ten minutes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import takewhile

from neuromouse.training.practice.diary import Played, seconds_on
from neuromouse.training.practice.stages import STAGES, TEST, Stage

DAILY_S = 600.0

_ENOUGH_S = DAILY_S - 60
_LATEST_TEST_S = 450.0
"""A test that began later in the day would find them tired."""
_TRIAL_S, _TEST_S = 6.5, 300.0
_FAILURES_TO_UNDO_A_PASS = 3
_DAYS_TO_TEST_ANYWAY = 4
"""A command can be fit for the desktop in someone who passes no game."""


@dataclass(frozen=True)
class Schedule:
    games: Sequence[Stage]
    diary: Sequence[Played]
    """Oldest first."""
    today: date
    days_between_tests: int | None = None
    """In days of practice. None where a test has nothing to win."""
    has_one_command: bool = False

    @property
    def next_stage(self) -> Stage:
        return STAGES[TEST] if not self.games or self._is_test_due() else self._next_game()

    def rest_of_today(self) -> list[Stage]:
        """If the games that have been passed are passed again, and no others."""
        if not self.games or seconds_on(self.today, self.diary) >= _ENOUGH_S:
            return []
        stage = self.next_stage
        run = Played(stage.name, self.today, self.seconds_for(stage), passed=stage in self._known())
        return [stage, *replace(self, diary=[*self.diary, run]).rest_of_today()]

    def seconds_for(self, stage: Stage) -> float:
        usual_s = _TEST_S if stage.name == TEST else _TRIAL_S * stage.trials
        own_s = [run.duration_s for run in self._whole_runs if run.stage == stage.name]
        return max(own_s[-1], usual_s / 2) if own_s else usual_s

    @property
    def _whole_runs(self) -> list[Played]:
        return [run for run in self.diary if run.finished]

    def _is_test_due(self) -> bool:
        """On a day that is going well, and never twice in a day."""
        if self.days_between_tests is None or seconds_on(self.today, self.diary) > _LATEST_TEST_S:
            return False
        runs = self._whole_runs
        tested_on = max((run.day for run in runs if run.stage == TEST), default=date.min)
        since = [run for run in runs if run.day > tested_on]
        days, todays = len({run.day for run in since}), [r for r in since if r.day == self.today]
        shows_control = any(run.passed and run.stage != "free" for run in todays)
        if shows_control and (days >= self.days_between_tests or tested_on == date.min):
            return True
        return bool(todays) and days >= max(self.days_between_tests, _DAYS_TO_TEST_ANYWAY)

    def _known(self) -> list[Stage]:
        def is_known(game: Stage) -> bool:
            passes = [run.passed for run in self._whole_runs if run.stage == game.name]
            return any(passes[-_FAILURES_TO_UNDO_A_PASS:])

        return [game for game in self.games if is_known(game)]

    def _next_game(self) -> Stage:
        """A day opens with what they can do, and goes back to it when the new game goes badly."""
        known, runs = self._known(), [run for run in self._whole_runs if run.stage != TEST]
        reached = max((game.level for game in known), default=0)
        easier = [game for game in known or self.games if game.level == reached]
        new = [game for game in self.games if game not in known]
        if any(game.level for game in self.games):  # Single commands are then only to fall back on.
            new = [game for game in new if game.level >= max(reached, 1)]
        new = [game for game in new if game.level == new[0].level]

        names = {game.name for game in new}
        failures = len(list(takewhile(lambda run: run.stage in names, reversed(runs))))
        is_opening = not runs or runs[-1].day != self.today
        goes_back = failures >= (1 if self.has_one_command else 2) or (
            is_opening and bool(known or self.has_one_command)
        )
        last_played = {run.stage: index for index, run in enumerate(runs)}
        choice = (easier or new) if goes_back else (new or easier)
        return min(choice, key=lambda game: last_played.get(game.name, -1))
