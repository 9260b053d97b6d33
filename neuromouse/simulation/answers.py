"""The goals of a simulated user, and the right answer to an offer for each."""

from __future__ import annotations

import math

import numpy as np

from neuromouse.events import REST, DirectionOffer, Offer, Rect, RegionOffer
from neuromouse.simulation.brain import way_of

WAKE = "wake"

Goal = Rect | str
"""A place to act on, the name of a palette entry, tab or key (`H` shifts by itself), or WAKE."""
Answer = dict[str, float]
"""The effort put into each label."""
Point = tuple[float, float]

RESTING: Answer = {REST: 1.0}

_NAMED_KEYS = ("space", "enter", "backspace", "tab")
_EDGE_PX = 2
_FULL_EFFORT_PX = 200.0


def random_targets(area: Rect, size_px: int, count: int, seed: int = 0) -> list[Rect]:
    """Squares spread evenly at random, each wholly inside the area."""
    room = (max(area.width - size_px, 0) + 1, max(area.height - size_px, 0) + 1)
    corners = np.random.default_rng(seed).integers(room, size=(count, 2))
    return [Rect(area.x + x, area.y + y, size_px, size_px) for x, y in corners.tolist()]


def answer_regions(offer: RegionOffer, goal: Goal) -> Answer:
    if offer.kind == "wake":
        return _give(next((label for label, rects in offer.regions.items() if rects), None))
    if isinstance(goal, Rect) and offer.kind == "zoom":
        holders = (
            label
            for label, rects in offer.regions.items()
            if any(rect.holds(*goal.centre) for rect in rects)
        )
        return _give(next(holders, None))
    labels = {choice.name: choice.label for choice in offer.choices}
    if goal in labels:
        return _give(labels[str(goal)])
    if offer.kind == "zoom":
        return _give(labels.get("menu"))
    is_key = isinstance(goal, str) and (len(goal) == 1 or goal in _NAMED_KEYS)
    way_to_key = "keyboard" if offer.kind == "palette" else "shift"
    return _give(labels.get(way_to_key if is_key else "close"))


def answer_directions(
    offer: DirectionOffer, goal: Goal, pointer: Point, expected: Point, screen: Rect
) -> Answer:
    """`expected` is where the pointer will be by the time this answer takes effect."""
    if not isinstance(goal, Rect):
        if pointer[1] <= screen.y + _EDGE_PX:
            return _give(offer.select)
        return _push(offer, 0.0, -_FULL_EFFORT_PX, enough_px=1.0)
    if goal.holds(*expected):
        return _give(offer.select if goal.holds(*pointer) else None)
    dx, dy = goal.centre[0] - expected[0], goal.centre[1] - expected[1]
    return _push(offer, dx, dy, enough_px=min(goal.width, goal.height) / 4)


def commands_of(offer: Offer) -> list[str]:
    return sorted(offer.regions if isinstance(offer, RegionOffer) else offer.directions)


def _push(offer: DirectionOffer, dx: float, dy: float, enough_px: float) -> Answer:
    """Rests when no direction helps, as when the other axis must have its turn."""
    gains_px = {label: x * dx + y * dy for label, (x, y) in offer.directions.items()}
    helpful = {label: gain for label, gain in gains_px.items() if gain >= enough_px}
    if not helpful:
        return RESTING
    if all(way_of(label) for label in helpful):
        distance_px = math.hypot(*helpful.values())
        effort = min(0.5 + 0.5 * distance_px / _FULL_EFFORT_PX, 1.0)
        return {label: effort * gain / distance_px for label, gain in helpful.items()}
    return _give(max(helpful, key=helpful.__getitem__))


def _give(label: str | None) -> Answer:
    return {label: 1.0} if label else RESTING
