"""What a Zoom searches: the places on the screens, or the entries of a panel."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from neuromouse.arrays import Floats
from neuromouse.events import Magnifier, Rect


class Division(NamedTuple):
    """A field cut into numbered regions, as it is drawn. A region with no rectangle is unused."""

    regions: list[list[Rect]]
    beacons: dict[int, Rect]
    choices: tuple[tuple[str, int, Rect], ...] = ()
    """Each named thing, with its region and its place."""
    magnifier: Magnifier | None = None
    focus: Rect | None = None
    confirms: bool = False
    """Region 0 holds the front runner alone."""
    keeps_order: bool = False
    """The beacons have fixed places, so each region must keep its command."""


class Found(NamedTuple):
    chance: float
    """That acting on it is right, with the worst mistakes counted more than once."""
    point: tuple[int, int] = (0, 0)
    name: str | None = None
    is_harmless: bool = False
    """It only opens or closes something, so needs no proof that the user is answering."""


class Field(Protocol):
    """Its probabilities are arrays of (..., items)."""

    prior: Floats
    bits: float
    """How much there is to find out."""
    doubt_factor: float
    """How much more readily than a wrong click a mistake here is put up with."""
    unmeant_factor: float
    """The same for the chance that the user meant nothing at all."""

    def divide(
        self, joint: Floats, shares: Floats, avoid: Rect | None, unproven: float
    ) -> tuple[Floats, Division]:
        """Give each region about its share of `joint`. Beacons keep off `avoid` where they can.

        Items may be split into smaller ones, in `prior` and in the `joint` that comes back.
        `unproven` is the odds that the answers are random, while those forbid acting.
        """

    def masses(self, p: Floats) -> Floats:
        """From (n, items) to (n, regions), under the latest division."""

    def mass_in(self, p: Floats, rects: Sequence[Rect]) -> float:
        """The share of the items' probabilities that lies in the regions of any division."""

    def spread(self, values: Floats) -> Floats:
        """From (n, regions) to (n, items): each item gets the value of its region."""

    def best(self, p: Floats) -> Found: ...
