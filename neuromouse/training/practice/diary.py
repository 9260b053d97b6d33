"""The runs of practice so far, as the plan and the learning curve need them."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from neuromouse.history.measures import number
from neuromouse.training.practice.stages import PASSING_COVERAGE, TEST, hits_to_pass
from profiles.records import Run

_BETWEEN_TRIALS_S = 3.0
"""For runs that were stored without their length."""


class Score(NamedTuple):
    """Shares from 0 to 1."""

    reached: float
    luck: float
    pass_mark: float
    trials: int
    """0 where the score is not a share of trials."""

    def lead(self, share: float) -> float:
        """0 for luck and 1 for perfect, which puts all games on one scale."""
        return (share - self.luck) / (1 - self.luck)


class Played(NamedTuple):
    stage: str
    day: date
    duration_s: float
    finished: bool = True
    passed: bool = False
    score: Score | None = None
    """Of a finished game."""


def is_practice(run: Run) -> bool:
    """Its task is `kind/stage`."""
    return "/" in run.task


def read_diary(runs: Iterable[Run]) -> list[Played]:
    return [_played(run) for run in runs if is_practice(run)]


def seconds_on(day: date, diary: Iterable[Played]) -> float:
    return sum(played.duration_s for played in diary if played.day == day)


def _played(run: Run) -> Played:
    stage, finished = run.task.partition("/")[2], bool(run.figures.get("finished"))
    return Played(
        stage,
        run.started_at.astimezone().date(),
        number(run.figures.get("duration_s")) or run.time_s + _BETWEEN_TRIALS_S * run.trials,
        finished,
        bool(run.figures.get("passed")),
        _score(run) if finished and stage != TEST else None,
    )


def _score(run: Run) -> Score | None:
    if (coverage := number(run.figures.get("coverage"))) is not None:
        return Score(coverage, 0.0, PASSING_COVERAGE, 0)
    hit_rate, luck = number(run.figures.get("hit_rate")), run.chance or 0.0
    if hit_rate is None or not run.trials or not 0 <= luck < 1:
        return None
    return Score(hit_rate, luck, hits_to_pass(run.trials, luck) / run.trials, run.trials)
