"""The stages of practice, which of them suit a decoder, and when a user moves on."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from calibration.tasks import reaching as layouts
from calibration.tasks.base import Task
from calibration.tasks.free import FreePractice
from calibration.tasks.intercept import Intercept
from calibration.tasks.reaching import Reaching
from calibration.tasks.trejo import BLOCK_TRIALS, Following, Rising
from neuromouse.decoding.decoder import Model
from neuromouse.methods.rhythms.directions import SELECT, command_directions, full_axes
from neuromouse.training.practice.starting import starting_labels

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


def _reach(layout: layouts.Layout) -> MakeTask:
    return partial(Reaching, layout)


_TO_TARGET = "Move the cursor to the marked target."
_TO_BAR = "The cursor rises by itself. Steer it to the side of the bar."
_ALL = (
    Stage("vertical", "Up and down", _TO_TARGET, 24, _reach(layouts.VERTICAL), 1),
    Stage("horizontal", "Left and right", _TO_TARGET, 24, _reach(layouts.HORIZONTAL), 0),
    Stage("four_targets", "Four targets", _TO_TARGET, 24, _reach(layouts.FOUR_TARGETS)),
    Stage(
        "select",
        "Move and select",
        "Move to the marked target, then imagine grasping it. At any other target, relax.",
        24,
        _reach(layouts.MOVE_AND_SELECT),
    ),
    Stage("eight_targets", "Eight targets", _TO_TARGET, 24, _reach(layouts.EIGHT_TARGETS)),
    Stage("novel_targets", "New places", _TO_TARGET, 32, _reach(layouts.NOVEL_TARGETS)),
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
    Stage("reach", "Four targets", _TO_TARGET, 24, _reach(layouts.OBSERVATION_TARGETS)),
    Stage(
        TEST,
        "Test for the desktop",
        "Give each command when it is asked for, and hold it. There is no cursor in this test.",
    ),
)
STAGES = {stage.name: stage for stage in _ALL}


def ladder(start: Model | str) -> tuple[Stage, ...]:
    """The stages for a model, or for a kind with starting weights. The test comes last."""
    if isinstance(start, str):
        names = _rhythm_stages(start, starting_labels(start))
    elif start.method == "rhythms":
        names = _rhythm_stages(start.kind, start.labels)
    elif start.method == "observation":
        names = ["free", "reach"]
    else:
        names = ["path"] if len(start.labels) > 4 else []
    return tuple(STAGES[name] for name in (*names, TEST))


def _rhythm_stages(kind: str, labels: Sequence[str]) -> list[str]:
    axes = full_axes(command_directions(labels))
    singly = [("horizontal", "vertical")[axis] for axis in reversed(axes)]
    if not axes:
        return []
    if kind == "target_practice":
        return ["sets", "rising"]
    if kind == "graded":
        return [singly[0], "intercept"]
    if len(axes) == 1:
        return singly
    selecting = ["select"] if SELECT in labels else []
    if kind == "two_dimensions":
        return [*singly, "eight_targets", "novel_targets", *selecting]
    return [*singly, "four_targets", *selecting]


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
