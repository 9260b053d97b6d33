"""The goals of a simulated user, and the right answer to an offer for each."""

from __future__ import annotations

import math

import numpy as np

from neuromouse.control.dock import POINT, SCROLLS, UNFOLD
from neuromouse.control.key_layout import page_of
from neuromouse.control.keyboard import WORD
from neuromouse.control.palette import ACTIONS
from neuromouse.control.shortcuts import shortcuts
from neuromouse.control.watching import CORNERS
from neuromouse.events import MODIFIERS, NAMED_KEYS, REST, DirectionOffer, Offer, Rect, RegionOffer
from neuromouse.language.phrases import NEEDS
from neuromouse.simulation.brain import way_of
from neuromouse.simulation.gaze import Point

WAKE, CANCEL = "wake", "cancel"

Goal = Rect | str
"""A place to act on, an entry of the dock or the palette, a key (`H` shifts by itself), or WAKE."""
Answer = dict[str, float]
"""The effort put into each label."""

RESTING: Answer = {REST: 1.0}

_SHORTCUTS = shortcuts({})
_EDGE_PX = 2
_LEAST_SEEN = 0.15  # of a target, for it to be recognised at the rim of a magnifier
_FULL_EFFORT_PX = 200.0


def random_targets(area: Rect, size_px: int, count: int, seed: int = 0) -> list[Rect]:
    """Squares spread evenly at random, each wholly inside the area."""
    room = (max(area.width - size_px, 0) + 1, max(area.height - size_px, 0) + 1)
    corners = np.random.default_rng(seed).integers(room, size=(count, 2))
    return [Rect(area.x + x, area.y + y, size_px, size_px) for x, y in corners.tolist()]


def answer_regions(
    offer: RegionOffer, goal: Goal, aim: Point = (0.5, 0.5), is_for_a_place: bool = False
) -> Answer:
    """`aim` is the part of a place that they go by, as shares of its width and height."""
    if offer.kind == "wake":
        return _give(next((label for label, rects in offer.regions.items() if rects), None))
    if offer.kind == "reading":
        return _give(_at_the_dock(offer, goal, is_for_a_place))
    if isinstance(goal, Rect) and offer.kind == "zoom":
        return _give(_region_for(offer, goal, aim))
    labels = {choice.name: choice.label for choice in offer.choices}
    if offer.kind == "keyboard" and is_key(goal):
        return _give(labels.get(_toward_key(offer, str(goal))))
    if goal in labels and not (offer.kind == "keyboard" and goal in ACTIONS):
        return _give(labels[str(goal)])
    if offer.kind == "zoom":  # with no menu on offer, silence ends it
        return _give(labels.get("menu"))
    if goal == CANCEL and offer.locked and "lock" in labels:
        return _give(labels["lock"])
    return _give(labels.get(_page_with(goal)) or labels.get("close"))


def sight_of(offer: RegionOffer, goal: Goal, label: str) -> tuple[Point | None, bool]:
    """Where the thing that they look for is drawn, and whether its beacon stands with it."""
    beacon = offer.beacons[label]
    if offer.kind == "reading":
        return goal.centre if isinstance(goal, Rect) else None, True
    cards = [choice for choice in offer.choices if choice.label == label]
    if offer.kind == "zoom" and isinstance(goal, Rect) and not cards:
        carry = offer.magnifier.carry if offer.magnifier else lambda rect: rect
        drawn = carry(goal)
        is_inside = any(carry(rect).overlaps(beacon) for rect in offer.regions.get(label, ()))
        return drawn.centre if drawn.width and drawn.height else None, is_inside
    if offer.kind == "zoom":  # they search the picture in vain, and know where "not here" is
        return None, True
    is_typing = offer.kind == "keyboard" and is_key(goal)
    on_the_way = (_toward_key(offer, str(goal)) if is_typing else goal, _page_with(goal), "close")
    card = next((c.rect for name in on_the_way for c in cards if c.name == name), beacon)
    return card.centre, card.overlaps(beacon)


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
    if isinstance(offer, DirectionOffer):
        return sorted(offer.directions)
    return sorted({*offer.regions, *(choice.label for choice in offer.choices if choice.label)})


def _region_for(offer: RegionOffer, target: Rect, aim: Point) -> str | None:
    """They aim at what they can see of the target. If that is nothing, it is elsewhere."""
    seen = target.within(offer.magnifier.source) if offer.magnifier else target
    is_seen = seen.width * seen.height >= _LEAST_SEEN * target.width * target.height
    elsewhere = next((c.label for c in offer.choices if c.name == "elsewhere"), None)
    if elsewhere and not is_seen:
        return elsewhere
    part = seen if is_seen else target
    x, y = part.x + aim[0] * part.width, part.y + aim[1] * part.height
    holders = (k for k, rects in offer.regions.items() if any(rect.holds(x, y) for rect in rects))
    return next(holders, elsewhere)


def _at_the_dock(offer: RegionOffer, goal: Goal, is_for_a_place: bool) -> str | None:
    labels = {choice.name: choice.label for choice in offer.choices}
    if UNFOLD in labels or isinstance(goal, Rect) or goal == POINT:
        return next(iter(offer.regions), None)
    name = _page_with(goal) or goal
    is_idle = name == "again" and not labels.get(name)
    is_there = name in labels and not is_idle and not (name in SCROLLS and is_for_a_place)
    return labels.get(name if is_there else "menu")


def is_key(goal: Goal | None) -> bool:
    if not isinstance(goal, str) or goal in (*ACTIONS, *_SHORTCUTS):
        return False
    return len(goal) == 1 or goal in (*NAMED_KEYS, *MODIFIERS, "speak") or goal.startswith(WORD)


def _page_with(goal: Goal) -> str:
    """The entry that leads to a goal which is not on the dock or the palette itself."""
    pages = {"shortcuts": [*_SHORTCUTS], "watch": [*CORNERS], "phrases": [*NEEDS]}
    page = next((page for page, names in pages.items() if goal in names), "")
    return "keyboard" if is_key(goal) else page


def _toward_key(offer: RegionOffer, key: str) -> str:
    """The key itself, or Shift if it shows the wrong case, or else the way to its page."""
    faces = {choice.name: choice.text for choice in offer.choices}
    if key.lower() not in faces:
        return page if (page := page_of(key)) in faces else "letters"
    return "shift" if len(key) == 1 and faces[key.lower()] not in ("", key) else key.lower()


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
