"""Stands each beacon of a Zoom inside its own region."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.beacons import FRAME_PX, Beacons, spaced
from neuromouse.events import Rect

Rows = list[list[Rect]]
"""Rectangles in bands from the top, each band from the left."""

_STEPS = np.array([0.0, -0.6, 0.6, -1.2, 1.2])  # in beacons' sides


def stand_in_rows(
    beacons: Beacons, rows: Rows, likely: Rect, fixed: list[Rect]
) -> list[Rect] | None:
    """Each near the likely part of its rectangle, or None if the limit on flicker forbids it."""

    def along(axis: int, rects: list[Rect], pitch_px: int, shift_px: int = 0) -> Floats | None:
        low = np.array([rect[axis] for rect in rects], dtype=float)
        high = low + [rect[axis + 2] for rect in rects]
        near = np.clip([[likely[axis]], [likely[axis] + likely[axis + 2]]], low, high).mean(axis=0)
        inset = beacons.side_px / 2 + FRAME_PX
        return spaced(near + shift_px, low + inset, high - inset, pitch_px)

    firsts, pitch_px, stagger_px = [row[0] for row in rows], beacons.pitch_px, 0
    if (ys := along(1, firsts, pitch_px)) is None:  # close rows keep apart by zigzagging
        ys, pitch_px, stagger_px = along(1, firsts, beacons.framed_px), 2 * pitch_px, pitch_px
    by_row = [along(0, row, pitch_px, index % 2 * stagger_px) for index, row in enumerate(rows)]
    stood = []
    for row, xs in enumerate(by_row):
        if ys is None or xs is None:
            return None
        stood += [beacons.at(x, ys[row]) for x in xs]
    return stood if beacons.limit.allows([*stood, *fixed]) else None


def step_aside(
    beacons: Beacons,
    stood: list[Rect],
    homes: list[Rect],
    fixed: list[Rect],
    hidden: Callable[[list[Rect]], Floats] | None,
    avoid: Rect | None,
) -> list[Rect]:
    """Move each to the emptiest place nearby, and off the place where the eyes have just been."""

    def costs_of(places: list[Rect]) -> list[tuple[bool, float]]:
        hides = hidden(places).tolist() if hidden else [0.0] * len(places)
        are_under_eyes = (bool(avoid and place.overlaps(avoid)) for place in places)
        return list(zip(are_under_eyes, hides, strict=True))

    stood = list(stood)
    shifts = sorted(((x, y) for x in _STEPS for y in _STEPS), key=lambda shift: np.hypot(*shift))
    for index, (home, now) in enumerate(zip(homes, costs_of(stood), strict=True)):
        beacon = stood[index]
        if not any(now):
            continue
        low = np.add(home[:2], FRAME_PX)
        high = np.maximum(np.add(home[:2], home[2:]) - beacons.side_px - FRAME_PX, low)
        corners = np.clip(np.add(beacon[:2], np.multiply(shifts, beacons.side_px)), low, high)
        places = list(dict.fromkeys(Rect(int(x), int(y), *beacon[2:]) for x, y in corners))
        costs = dict(zip(places, costs_of(places), strict=True))
        better = sorted((place for place in places if costs[place] < now), key=costs.__getitem__)
        others = [*stood[:index], *stood[index + 1 :], *fixed]
        # A neighbour at the edge of the gaze shows in the EEG too, so they keep well apart.
        stood[index] = beacons.first_free(better, others, beacons.side_px) or beacon
    return stood
