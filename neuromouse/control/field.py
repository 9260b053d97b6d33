"""What a Zoom searches: the cells of a screen, or the entries of a palette or keyboard."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol

from neuromouse.arrays import Floats, Ints
from neuromouse.events import Choice, Rect


class Split(NamedTuple):
    """One way to divide a field into regions. Most are only weighed, so the rest is put off."""

    masses: Floats
    region_of: Callable[[], Ints]
    rects: Callable[[], list[list[Rect]]]
    plainness: float = 0.0
    """In bits: how much information it is worth giving up to show this split."""


class Found(NamedTuple):
    item: int
    point: tuple[int, int] = (0, 0)
    name: str | None = None


class Field(Protocol):
    prior: Floats

    def splits(self, p: Floats, shares: Floats) -> list[Split]:
        """Ways to give each region about its share of `p`."""

    def single_out(self, p: Floats, region: int, count: int) -> Split:
        """The likeliest item alone in `region`, and everything else in the others."""

    def found(self, p: Floats, doubt: float) -> Found | None:
        """The item, once the chance of a mistake that matters is under `doubt`."""

    def choices(self, label_of: list[str | None], region_of: Ints) -> tuple[Choice, ...]: ...

    def focus(self, p: Floats) -> Rect | None: ...
