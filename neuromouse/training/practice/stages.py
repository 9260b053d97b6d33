"""The stages of practice, which of them suit a decoder, and what passes one."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from calibration.tasks import reaching
from calibration.tasks.base import Task
from calibration.tasks.blending import Blending
from calibration.tasks.free import FreePractice
from calibration.tasks.intercept import Intercept
from calibration.tasks.trejo import BLOCK_TRIALS, Following, Rising
from neuromouse.decoding.decoder import Model
from neuromouse.decoding.kind import FreshStart, Kind
from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.methods.registry import KINDS, kind_named

TEST = "test"
SIGNIFICANCE = 0.01
PASSING_COVERAGE = 0.6

_PASSING_KAPPA = 0.4
_PASSING_SELECTION = 0.7
_PASSING_BLEND = 0.75
_ONE_COMMAND = "one_command"

MakeTask = Callable[[int, int | None, Mapping[str, float]], Task]


class Stage(NamedTuple):
    name: str
    level: int
    """All the games of a level are passed before the next. 0 is for a single command."""
    title: str
    instruction: str
    trials: int = 0
    make_task: MakeTask | None = None
    axis: int | None = None
    """The one axis along which the cursor moves, if there is only one."""
    also_needs: str = ""
    """What a pass needs besides hits."""
    command: str | None = None
    """In a game for one command: it lifts the cursor, and rest lets it sink."""


def _reach(layout: reaching.Layout) -> MakeTask:
    return partial(reaching.Reaching, layout)


_TO_TARGET = "Move the cursor to the marked target."
_TO_BAR = "The cursor rises by itself. Steer it to the side of the bar."
_ALL = (
    Stage(
        _ONE_COMMAND,
        0,
        "One command: {command}",
        "{instruction} to lift the cursor to a target at the top. Relax to let it sink to one at "
        "the bottom.",
        20,
        _reach(reaching.ONE_COMMAND),
        1,
    ),
    Stage("vertical", 1, "Up and down", _TO_TARGET, 24, _reach(reaching.VERTICAL), 1),
    Stage("horizontal", 1, "Left and right", _TO_TARGET, 24, _reach(reaching.HORIZONTAL), 0),
    Stage(
        "blend",
        2,
        "Adding sideways",
        "Move the cursor up or down to the target. With each hit the cursor moves sideways a "
        "little more, and the target gets narrower.",
        24,
        Blending,
        also_needs="A pass also needs three quarters of the full sideways movement.",
    ),
    Stage("four_targets", 3, "Four targets", _TO_TARGET, 24, _reach(reaching.FOUR_TARGETS)),
    Stage(
        "select",
        5,
        "Move and select",
        "Move to the marked target, then imagine grasping it. At any other target, relax.",
        24,
        _reach(reaching.MOVE_AND_SELECT),
        also_needs="A pass also needs 7 selections in 10 to be right.",
    ),
    Stage("eight_targets", 3, "Eight targets", _TO_TARGET, 24, _reach(reaching.EIGHT_TARGETS)),
    Stage("novel_targets", 4, "New places", _TO_TARGET, 32, _reach(reaching.NOVEL_TARGETS)),
    Stage(
        "intercept",
        2,
        "Catch the target",
        "Move the cursor to the height of the target, and keep it there until the target arrives.",
        18,
        Intercept,
        1,
    ),
    Stage(
        "sets",
        1,
        "Target Practice in sets",
        _TO_BAR,
        BLOCK_TRIALS,
        partial(Rising, in_sets=True),
        0,
    ),
    Stage("rising", 2, "Target Practice", _TO_BAR, BLOCK_TRIALS, Rising, 0),
    Stage(
        "path",
        1,
        "Follow the path",
        "Look at a beacon to move that way along the line. Look at the middle to stop.",
        20,
        Following,
    ),
    Stage(
        "free",
        1,
        "Free practice",
        "Imagine moving the cursor with your finger. Try to visit every part of the square.",
        12,
        FreePractice,
    ),
    Stage("reach", 2, "Four targets", _TO_TARGET, 24, _reach(reaching.OBSERVATION_TARGETS)),
    Stage(
        TEST,
        6,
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
    """The stages for a model, or for a kind with starting weights. Any test comes last."""
    kind, labels = kind_and_labels(start)
    commands = dict.fromkeys((*(start.commands if isinstance(start, Model) else ()), *labels[1:]))
    stages: list[Stage] = []
    for name in (*kind.stages(labels), *[TEST] * kind.has_test):
        stages += [_for_one(kind, k) for k in commands] if name == _ONE_COMMAND else [STAGES[name]]
    return tuple(stages)


def _for_one(kind: Kind, command: str) -> Stage:
    stage = STAGES[_ONE_COMMAND]
    return stage._replace(
        name=f"{stage.name}/{kind.short_name(command)}",
        title=tr(stage.title).format(command=kind.label_name(command).lower()),
        instruction=tr(stage.instruction).format(instruction=kind.instruction(command)),
        command=command,
    )


def hits_to_pass(trials: int, chance: float) -> int:
    """The pass mark. It is more than `trials` where luck alone would hit nearly all."""
    from scipy.special import bdtrc

    least = trials * (chance + _PASSING_KAPPA * (1 - chance)) - 1e-9
    enough = (hits for hits in range(1, trials + 1) if hits >= least)
    return next((k for k in enough if bdtrc(k - 1, trials, chance) <= SIGNIFICANCE), trials + 1)


def is_passed(summary: Mapping[str, Any]) -> bool:
    """Whether a whole run was good enough to move on from."""
    if "coverage" in summary:
        return bool(summary["coverage"] >= PASSING_COVERAGE)
    return bool(
        summary["hits"] >= hits_to_pass(summary["trials"], summary["chance"])
        and summary.get("selection_accuracy", 1.0) >= _PASSING_SELECTION
        and summary.get("blend", 1.0) >= _PASSING_BLEND
    )
