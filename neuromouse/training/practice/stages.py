"""The stages of practice, which of them suit a decoder, and when a user moves on."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from calibration.tasks import reaching
from calibration.tasks.base import Task
from calibration.tasks.free import FreePractice
from calibration.tasks.intercept import Intercept
from calibration.tasks.trejo import BLOCK_TRIALS, Following, Rising
from neuromouse.decoding.decoder import Model
from neuromouse.decoding.kind import FreshStart, Kind
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.registry import KINDS, kind_named

TEST = "test"
SIGNIFICANCE = 0.01

_PASSING_KAPPA = 0.4
_PASSING_SELECTION = 0.7
_PASSING_COVERAGE = 0.6
_FAILURES_TO_STEP_BACK = 3

MakeTask = Callable[[int, int | None, Mapping[str, float]], Task]


class Stage(NamedTuple):
    name: str
    title: str
    instruction: str
    trials: int = 0
    make_task: MakeTask | None = None
    axis: int | None = None
    """The one axis along which the cursor moves, if there is only one."""


def _reach(layout: reaching.Layout) -> MakeTask:
    return partial(reaching.Reaching, layout)


_TO_TARGET = "Move the cursor to the marked target."
_TO_BAR = "The cursor rises by itself. Steer it to the side of the bar."
_ALL = (
    Stage("vertical", "Up and down", _TO_TARGET, 24, _reach(reaching.VERTICAL), 1),
    Stage("horizontal", "Left and right", _TO_TARGET, 24, _reach(reaching.HORIZONTAL), 0),
    Stage("four_targets", "Four targets", _TO_TARGET, 24, _reach(reaching.FOUR_TARGETS)),
    Stage(
        "select",
        "Move and select",
        "Move to the marked target, then imagine grasping it. At any other target, relax.",
        24,
        _reach(reaching.MOVE_AND_SELECT),
    ),
    Stage("eight_targets", "Eight targets", _TO_TARGET, 24, _reach(reaching.EIGHT_TARGETS)),
    Stage("novel_targets", "New places", _TO_TARGET, 32, _reach(reaching.NOVEL_TARGETS)),
    Stage(
        "intercept",
        "Catch the target",
        "Move the cursor to the height of the target, and keep it there until the target arrives.",
        18,
        Intercept,
        1,
    ),
    Stage(
        "sets", "Target Practice in sets", _TO_BAR, BLOCK_TRIALS, partial(Rising, in_sets=True), 0
    ),
    Stage("rising", "Target Practice", _TO_BAR, BLOCK_TRIALS, Rising, 0),
    Stage(
        "path",
        "Follow the path",
        "Look at a beacon to move that way along the line. Look at the middle to stop.",
        20,
        Following,
    ),
    Stage(
        "free",
        "Free practice",
        "Imagine moving the cursor with your finger. Try to visit every part of the square.",
        12,
        FreePractice,
    ),
    Stage("reach", "Four targets", _TO_TARGET, 24, _reach(reaching.OBSERVATION_TARGETS)),
    Stage(
        TEST,
        "Test for the desktop",
        "Give each command when it is asked for, and hold it. There is no cursor in this test.",
    ),
)
STAGES = {stage.name: stage for stage in _ALL}


def fresh_starts() -> dict[str, FreshStart]:
    """The kinds that practice can start without a calibration, the usual one first."""
    starts = [(name, kind.fresh_start) for name, kind in KINDS.items() if kind.fresh_start]
    return dict(sorted(starts, key=lambda pair: pair[1].rank))


def kind_and_labels(start: Model | str) -> tuple[Kind, tuple[str, ...]]:
    """Of a model, or of the fresh start of the kind with this name."""
    if isinstance(start, Model):
        return kind_named(start.kind), start.labels
    if start not in (starts := fresh_starts()):
        raise NeuroMouseError(
            f"The decoder {start!r} has no starting weights: calibrate first, or start from "
            f"{', '.join(starts)}."
        )
    return KINDS[start], starts[start].labels


def ladder(start: Model | str) -> tuple[Stage, ...]:
    """The stages for a model, or for a kind with starting weights. The test comes last."""
    kind, labels = kind_and_labels(start)
    return tuple(STAGES[name] for name in (*kind.stages(labels), TEST))


def is_passed(summary: Mapping[str, Any]) -> bool:
    """Whether a whole run was good enough to move on from."""
    if "coverage" in summary:
        return bool(summary["coverage"] >= _PASSING_COVERAGE)
    lead = summary["hit_rate"] - summary["chance"]
    return bool(
        summary["p_value"] <= SIGNIFICANCE
        and lead >= _PASSING_KAPPA * (1 - summary["chance"])
        and summary.get("selection_accuracy", 1.0) >= _PASSING_SELECTION
    )


def next_stage(
    stages: Sequence[Stage], runs: Sequence[tuple[str, bool]], wants_test: bool
) -> Stage:
    """From each whole run's stage and whether it was passed, oldest first.

    A pass leads one stage up, and three failures in a row one down. With `wants_test`, a pass
    that showed control leads to the test first.
    """
    games = [stage.name for stage in stages if stage.name != TEST]
    if not games or (wants_test and runs and runs[-1][1] and runs[-1][0] not in (TEST, "free")):
        return STAGES[TEST]
    place = failures = 0
    for name, passed in runs:
        if name in games and passed:
            place, failures = min(max(place, games.index(name) + 1), len(games) - 1), 0
        elif name == games[place]:
            failures += 1
            if failures == _FAILURES_TO_STEP_BACK:
                place, failures = max(place - 1, 0), 0
    return STAGES[games[place]]
