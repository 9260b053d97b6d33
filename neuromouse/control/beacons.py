"""How large beacons are, and where they can stand without passing the limit on flicker."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.events import Rect
from neuromouse.safety.flicker import FlickerLimit

FRAME_PX = 6
"""Kept clear round a beacon, for its frame."""

WORDS_PX = 24
LEAST_SIDE_CM = 2.12  # two degrees: no recording vouches for less, so there are fewer instead
_IN_ONE_FIELD = 4  # at a pitch of half a field, no field holds more than two by two

Anchor = tuple[float, float]
"""A place as shares of the screen's width and height."""

_CLOCKWISE: tuple[Anchor, ...] = (
    (0.5, 0), (1, 0), (1, 0.5), (1, 1), (0.5, 1), (0, 1), (0, 0.5), (0, 0),
)  # fmt: skip
# For each number of beacons, the places that lie most nearly the way in which each one steers.
_EDGES = ("", "6", "62", "026", "0246", "02467", "023567", "0134572", "01235674")
_CORNERS = "71350246"


class Beacons:
    """The beacons of one screen."""

    def __init__(self, limit: FlickerLimit, size_cm: float, wanted: int) -> None:
        self.limit, self.screen = limit, limit.screen
        least_px = LEAST_SIDE_CM * limit.px_per_cm
        side_px = min(
            size_cm * limit.px_per_cm,
            math.sqrt((limit.most_in_field_px2 - 1) / min(wanted, _IN_ONE_FIELD)),
            max(math.sqrt(limit.most_on_screen_px2 / wanted), least_px),
            math.sqrt(limit.most_on_screen_px2 / min(wanted, 2)),
        )
        self.side_px = max(math.floor(side_px), 1)
        self.framed_px = self.side_px + 2 * FRAME_PX
        self.pitch_px = max(math.ceil(limit.near_field_px / 2), self.framed_px)
        """Beacons this far apart, in rows this far apart, are within the limit."""
        self.most = min(wanted, max(int(limit.most_on_screen_px2 // self.side_px**2), 1))

    def at(self, x: float, y: float) -> Rect:
        """With its centre as near this place as the screen allows."""
        screen, side = self.screen, self.side_px
        left = min(max(x - side / 2, screen.x), screen.x + screen.width - side)
        top = min(max(y - side / 2, screen.y), screen.y + screen.height - side)
        return Rect(math.floor(left), math.floor(top), side, side)

    def anchored(self, anchor: Anchor, area: Rect | None = None) -> Rect:
        area, inset = area or self.screen, self.framed_px / 2
        return self.at(
            area.x + inset + anchor[0] * (area.width - 2 * inset),
            area.y + inset + anchor[1] * (area.height - 2 * inset),
        )

    def on_card(self, card: Rect) -> Rect:
        """Above the card's words, or beside them where the card is low."""
        is_low = card.height < self.framed_px + WORDS_PX
        return self.anchored((1, 0.5) if is_low else (0.5, 0.15), card)

    def first_free(
        self, places: Iterable[Rect], others: Sequence[Rect], gap_px: int = 2 * FRAME_PX
    ) -> Rect | None:
        for place in places:
            is_crowded = any(place.overlaps(other, gap_px) for other in others)
            if not is_crowded and self.limit.allows([*others, place]):
                return place
        return None

    def off(self, rect: Rect, stood: dict[int, Rect]) -> dict[int, Rect]:
        """The same beacons, but any that covers the rectangle steps aside if it can."""
        stood = dict(stood)
        for key, beacon in stood.items():
            if beacon.overlaps(rect):
                (x, y), others = beacon.centre, [b for k, b in stood.items() if k != key]
                steps = [n * self.side_px for far in range(1, 5) for n in (far, -far)]
                places = (self.at(*at) for step in steps for at in ((x + step, y), (x, y + step)))
                free = self.first_free((one for one in places if not one.overlaps(rect)), others)
                stood[key] = free or beacon
        return stood

    def round_the_edge(
        self, count: int, place: str = "edges", area: Rect | None = None
    ) -> list[Rect]:
        """As many of `count` as there is room for."""
        placed: list[Rect] = []
        for anchor in _anchors(place, count):
            if beacon := self.first_free([self.anchored(anchor, area)], placed):
                placed.append(beacon)
        return placed


def _anchors(place: str, count: int) -> list[Anchor]:
    if place in ("top", "bottom"):
        row = float(place == "bottom")
        return [(index / (count - 1) if count > 1 else 0.5, row) for index in range(count)]
    if count <= len(_CLOCKWISE):
        order = _CORNERS[:count] if place == "corners" else _EDGES[count]
        return [_CLOCKWISE[int(digit)] for digit in order]
    along = 4 * np.arange(count) / count
    across, down = (np.interp(along, range(5), at) for at in ((0, 1, 1, 0, 0), (0, 0, 1, 1, 0)))
    return list(zip(across.tolist(), down.tolist(), strict=True))


def spaced(wanted: Floats, low: Floats, high: Floats, gap: float) -> Floats | None:
    """Places in order and `gap` apart, each within its bounds and near the one wanted."""
    steps = gap * np.arange(len(wanted))
    least = np.maximum.accumulate(low - steps)
    most = np.minimum.accumulate((high - steps)[::-1])[::-1]
    if (least > most).any():
        return None
    packed = wanted - steps
    ordered = (np.maximum.accumulate(packed) + np.minimum.accumulate(packed[::-1])[::-1]) / 2
    return np.asarray(np.clip(ordered, least, most) + steps)
