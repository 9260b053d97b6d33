"""What passes between a task and the world. Places lie in a unit square, y downward."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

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


class Cue(NamedTuple):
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
