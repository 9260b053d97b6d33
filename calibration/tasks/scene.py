"""What passes between a task and the world: controls in, a scene and results out.

Places lie in a unit square, y downward.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

Point = tuple[float, float]
Role = Literal["goal", "other", "touched", "selected", "hit", "missed"]
Prompt = Literal[
    "", "ready", "move", "select", "reject", "hit", "miss", "rest", "stop", "explore", "command"
]

CENTRE: Point = (0.5, 0.5)
STILL: Point = (0.0, 0.0)
WAYS: dict[str, Point] = {
    "up": (0.0, -1.0),
    "down": (0.0, 1.0),
    "left": (-1.0, 0.0),
    "right": (1.0, 0.0),
}


Selection = Literal["right", "missed", "wrong"]


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    @classmethod
    def around(cls, centre: Point, width: float, height: float) -> Box:
        return cls(centre[0] - width / 2, centre[1] - height / 2, width, height)

    @property
    def centre(self) -> Point:
        return self.x + self.width / 2, self.y + self.height / 2

    def touches(self, cursor: Point, cursor_size: float) -> bool:
        x, y = self.centre
        return (
            abs(cursor[0] - x) <= (self.width + cursor_size) / 2
            and abs(cursor[1] - y) <= (self.height + cursor_size) / 2
        )


class Target(NamedTuple):
    box: Box
    role: Role


@dataclass(frozen=True)
class Scene:
    """One frame. `route` is a line to follow; `trail` is where the cursor has been."""

    cursor: Point | None = None
    cursor_size: float = 0.04
    targets: tuple[Target, ...] = ()
    trail: tuple[Point, ...] = ()
    route: tuple[Point, ...] = ()
    prompt: Prompt = ""
    trial: int = 0
    """Counted from 1."""
    trials: int = 0
    hits: int = 0
    square: bool = False


class Demand(NamedTuple):
    """What the scene asks of the user just now."""

    push: Point = STILL
    """The effort that would serve best, at most 1 on each axis."""
    select: bool | None = None
    """Whether to select, while that is being asked."""
    goal: tuple[float | None, float | None] | None = None
    """While the cursor moves: the target's place from -1 to 1, None on an axis not in play."""
    label: str | None = None
    """A command that is asked for by name."""


class Control(NamedTuple):
    """What a decoder makes of the user."""

    velocity: Point = STILL
    select: float = 0.0
    """Above zero selects."""
    label: str | None = None
    """The likeliest command."""


@dataclass(frozen=True)
class TrialResult:
    target: str
    hit: bool
    time_s: float
    """How long the cursor moved."""
    path: tuple[Point, ...] = ()
    target_place: Point | None = None
    selection: Selection | None = None
    """The right target was selected, none was, or a wrong one was."""
    measures: dict[str, float] = field(default_factory=dict)
    """Whatever else this task's paper reports of a trial."""


def summarise(results: Sequence[TrialResult], chance: float) -> dict[str, Any]:
    """JSON values. `p_value` is the chance of this many hits or more with no control at all."""
    from scipy.special import bdtrc

    times_s = [result.time_s for result in results if result.hit]
    summary: dict[str, Any] = {
        "trials": len(results),
        "hits": len(times_s),
        "hit_rate": len(times_s) / len(results) if results else 0.0,
        "chance": chance,
        "p_value": float(bdtrc(len(times_s) - 1, len(results), chance)) if times_s else 1.0,
        "mean_time_s": float(np.mean(times_s)) if times_s else None,
        "median_time_s": float(np.median(times_s)) if times_s else None,
    }
    selections = [result.selection for result in results if result.selection]
    if selections:
        summary |= {name: selections.count(name) for name in ("right", "missed", "wrong")}
    for name in sorted({name for result in results for name in result.measures}):
        values = [result.measures[name] for result in results if name in result.measures]
        summary[name] = float(np.mean(values))
    return summary


def r_squared(first: Sequence[float], second: Sequence[float]) -> float:
    """The share of one's variance that the other explains; 0 where either does not vary."""
    if len(first) < 3 or not np.ptp(first) or not np.ptp(second):
        return 0.0
    return float(np.corrcoef(first, second)[0, 1] ** 2)
