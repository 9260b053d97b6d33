"""The desktop's known controls. Each is one thing to want, whichever part of it the eyes are on."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.control.geometry import around
from neuromouse.events import Rect

_LARGEST = (600, 120)  # in anything larger, it matters where the click lands
_THINNEST_PX = 6
# In nats, for a border through all of the probability, and for one through nothing.
_CROSSING_COST, _BORDER_COST = 2.0, 0.01


def apart(controls: Iterable[Rect], screens: Sequence[Rect]) -> list[Rect]:
    """Those that are in view. Each gives way to smaller ones, as a tab does to its cross."""
    kept: list[Rect] = []
    for control in sorted(controls, key=_area):
        if control.width > _LARGEST[0] or control.height > _LARGEST[1]:
            continue
        control = max((control.within(screen) for screen in screens), key=_area)
        for other in filter(control.overlaps, kept):
            if other.overlaps(control):
                parts = _beside(other.within(control), control)
                control = max(parts, key=_area, default=Rect(0, 0, 0, 0))
        if min(control[2:]) >= _THINNEST_PX:
            kept.append(control)
    return kept


def shares_in(controls: Floats, rects: Floats) -> Floats:
    """(rects, controls): how much of each control lies in each rectangle."""
    starts = np.maximum(controls[:, :2], rects[:, None, :2])
    ends = np.minimum(controls[:, :2] + controls[:, 2:], (rects[:, :2] + rects[:, 2:])[:, None])
    return np.asarray((np.maximum(ends - starts, 0) / controls[:, 2:]).prod(axis=2))


def as_shown(controls: Floats, source: Rect) -> Floats:
    """Whoever sees most of their control in the magnifier aims at that part of it."""
    starts = np.maximum(controls[:, :2], source[:2])
    ends = np.minimum(controls[:, :2] + controls[:, 2:], np.add(source[:2], source[2:]))
    is_seen = shares_in(controls, np.array([source]))[0] > 0.5
    return np.where(is_seen[:, None], np.hstack([starts, ends - starts]), controls)


def best_borders(
    places: Ints, before: Floats, crossed: Floats, shares: Floats, gap: int
) -> list[int]:
    """Of these places in rising order, those that tell most as borders `gap` or more apart.

    `before` is the share of the probability that lies before each, and `crossed` that of the
    controls which it would cut. `shares` are what the parts should hold, and limit their number.
    """
    running = np.concatenate([[0.0], before, [1.0]])
    masses = np.maximum(running - running[:, None], 1e-12)  # (from, to)
    gains = -masses * np.log(masses) - np.pad(_CROSSING_COST * crossed + _BORDER_COST, 1)
    spots = np.concatenate([[-np.inf], places, [np.inf]])
    gains[spots < spots[:, None] + gap] = gains[:, 0] = gains[-1] = -np.inf
    best, paths, whole = np.where(np.arange(len(spots)), -np.inf, 0.0), [], []
    for share in shares / shares.mean():
        options = best[:, None] + gains + masses * np.log(share)
        best = options.max(axis=0)
        paths.append(options.argmax(axis=0))
        whole.append(best[-1])
    chosen = [len(spots) - 1]
    for path in paths[int(np.argmax(whole)) : 0 : -1]:
        chosen.append(path[chosen[-1]])
    return [int(spots[index]) for index in chosen[:0:-1]]


def _beside(inner: Rect, outer: Rect) -> list[Rect]:
    """The parts of `outer` to each side of `inner`, each as large as it can be."""
    sides = around(inner._replace(y=outer.y, height=outer.height), outer)
    return sides + around(inner._replace(x=outer.x, width=outer.width), outer)


def _area(rect: Rect) -> int:
    return rect.width * rect.height
