"""Named buttons to Zoom among: the palette and the dock are panels."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from itertools import groupby, pairwise

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.beacons import Beacons
from neuromouse.control.field import Division, Found
from neuromouse.events import Rect, bounds_of


class Panel:
    """Regions are runs of buttons in reading order, so each is at most a rectangle a row."""

    doubt_factor = 0.7  # there is no near miss, which makes up much of a click's doubt
    unmeant_factor = 1.0

    def __init__(
        self,
        buttons: Mapping[str, Rect],
        weights: Mapping[str, float],
        beacons: Beacons | None,
        harmless: Collection[str] = (),
    ) -> None:
        self._names, self._rects = list(buttons), list(buttons.values())
        self._beacons, self._harmless = beacons, harmless
        prior = np.array([weights.get(name, 1.0) for name in self._names])
        self.prior: Floats = prior / prior.sum()
        self.bits = max(math.log2(len(prior)), 1.0)

    def divide(
        self, joint: Floats, shares: Floats, avoid: Rect | None, unproven: float
    ) -> tuple[Floats, Division]:
        p = joint.sum(axis=0) / joint.sum()
        count = min(len(shares), max(self._beacons.most, 2)) if self._beacons else len(shares)
        runs, leader = runs_of(p, count), int(p.argmax())
        confirms = bool(p[leader] > 0.5)
        if confirms and [leader] not in runs:
            runs = [[leader], [item for item in range(len(p)) if item != leader]]
        runs.sort(key=lambda run: confirms and run != [leader])
        stood = self._stand_beacons(runs, p)
        division = self._division(runs, len(shares))
        return joint, division._replace(beacons=dict(enumerate(stood)), confirms=confirms)

    def masses(self, p: Floats) -> Floats:
        return p @ self._members.T

    def mass_in(self, p: Floats, rects: Sequence[Rect]) -> float:
        return float(p @ [any(r.holds(*button.centre) for r in rects) for button in self._rects])

    def spread(self, values: Floats) -> Floats:
        return values @ self._members

    def best(self, p: Floats) -> Found:
        name = self._names[p.argmax()]
        return Found(float(p.max()), name=name, is_harmless=name in self._harmless)

    def _division(self, runs: list[list[int]], count: int) -> Division:
        self._members: Floats = np.zeros((count, len(self._names)))
        for region, run in enumerate(runs):
            self._members[region, run] = 1
        regions = [self._rects_of(run) for run in runs] + [[]] * (count - len(runs))
        choices = zip(self._names, self._members.argmax(axis=0).tolist(), self._rects, strict=True)
        return Division(regions, {}, tuple(choices))

    def _stand_beacons(self, runs: list[list[int]], p: Floats) -> list[Rect]:
        """Each on its run's likeliest button. A run with no room for one joins its neighbour."""
        if self._beacons is None:
            return []
        stood: dict[int, Rect] = {}
        for index in sorted(range(len(runs)), key=lambda index: -p[runs[index]].sum()):
            likeliest_first = sorted(runs[index], key=lambda item: -p[item])
            places = (self._beacons.on_card(self._rects[item]) for item in likeliest_first)
            if beacon := self._beacons.first_free(places, list(stood.values())):
                stood[index] = beacon
        for index in set(range(len(runs))) - set(stood):
            nearest = min(stood, key=lambda other: (abs(other - index), p[runs[other]].sum()))
            runs[nearest] = sorted(runs[nearest] + runs[index])
        runs[:] = [runs[index] for index in sorted(stood)]
        return [stood[index] for index in sorted(stood)]

    def _rects_of(self, run: list[int]) -> list[Rect]:
        rows = groupby(enumerate(run), lambda pair: (pair[1] - pair[0], self._rects[pair[1]].y))
        return [bounds_of([self._rects[item] for _, item in row]) for _, row in rows]


def runs_of(p: Floats, count: int) -> list[list[int]]:
    """Halve the heaviest run, again and again."""
    runs = [list(range(len(p)))]
    while len(runs) < min(count, len(p)):
        run = max((run for run in runs if len(run) > 1), key=lambda run: p[run].sum())
        running = p[run].cumsum()
        # Where there will be three, the first cut takes a third.
        share = 1 / 3 if count == 3 and len(runs) == 1 and p.max() <= 0.5 else 1 / 2
        cut = int(np.abs(running[:-1] - share * running[-1]).argmin()) + 1
        runs[runs.index(run) : runs.index(run) + 1] = [run[:cut], run[cut:]]
    return runs


def laid_out(rows: Sequence[Sequence[str]], area: Rect) -> dict[str, Rect]:
    height, buttons = area.height // len(rows), {}
    for index, row in enumerate(rows):
        edges = np.linspace(area.x, area.x + area.width, len(row) + 1).astype(int).tolist()
        for name, (left, right) in zip(row, pairwise(edges), strict=True):
            buttons[name] = Rect(left, area.y + index * height, right - left, height)
    return buttons
