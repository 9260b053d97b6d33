"""What a decoder adds to learn from practice, where the target of every trial is known."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol, runtime_checkable

from neuromouse.arrays import Floats


class Goal(NamedTuple):
    """What each control signal should have been, from -1 to 1. None where nothing was asked."""

    x: float | None = None
    y: float | None = None
    select: float | None = None


@runtime_checkable
class Coached(Protocol):
    drive: Floats
    """The latest (x, y, select), as in the papers: not held back when the user seems to rest."""

    def learn_trial(self, features: Sequence[Floats], goal: Goal, label: str | None) -> None:
        """`label` is the one command that the trial asked for, if there was one."""
