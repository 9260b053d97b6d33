"""Cuts a view into bands of rectangles in several ways, and says how much time each would save."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.beacons import spaced
from neuromouse.control.controls import best_borders, shares_in
from neuromouse.control.density import Density
from neuromouse.control.standing import Rows
from neuromouse.events import Magnifier, Rect

_FINE_ENOUGH, FINEST = 0.8, 0.5  # a region's side, in spots
_SMALLEST_SHARE = 0.02  # of a fair one: a region with less is not worth its border
_NOTABLE_CONTROL = 0.001  # of the probability: borders are not laid for a control with less
_ALONE = 0.8  # of a region's: the answer for such a control may well be the last
_CROSSING_BITS = 3.0  # a border through the wanted control spoils most of the answer
# In answers: what a new picture costs to search, and what is saved when no further one is needed.
_NEW_VIEW_COST, _FINISH_WORTH = 0.25, 0.5
_OBLONG_COST_BITS = 0.1  # for each doubling of a region's length over its width
_WIDER_BITS = 0.3  # a region shaped like the screen can be magnified most


class View(NamedTuple):
    magnifier: Magnifier | None
    source: Rect
    reach: Rect
    """What the regions cover between them."""
    regions: int

    @property
    def scale(self) -> float:
        return self.magnifier.shown.width / self.source.width if self.magnifier else 1.0

    def drawn(self, rect: Rect) -> Rect:
        return self.magnifier.carry(rect) if self.magnifier else rect.within(self.source)


class Bands:
    def __init__(
        self,
        density: Density,
        box: Rect,
        shares: Floats,
        count: int,
        spot_px: int,
        thin_px: int,
        pitch_px: int,
    ) -> None:
        """`box` is the likely part of the screen, and `count` the commands that can be offered.

        As drawn, no region is thinner than `thin_px`, and beacons in a grid are `pitch_px` apart.
        """
        self._density, self._box, self._shares, self._count = density, box, shares, count
        self._spot_px, self._thin_px, self._pitch_px = spot_px, thin_px, pitch_px
        self._is_notable = density.on_controls >= _NOTABLE_CONTROL

    def layouts(self, view: View) -> Iterator[Rows]:
        """Bands across the view, each cut into as many regions as its mass deserves."""
        count = view.regions
        most_rows = min(count, round(view.source.height * view.scale / self._pitch_px) + 1, 6)
        shapes = {
            (rows, min(count, rows * columns))
            for rows in range(1, most_rows + 1)
            for columns in (2, 3, count)
            if rows * count > 1 and (columns == count or rows <= 3) and count <= 10 * rows
        }
        # A list's lines lie closer than a grid's. Unmagnified, their beacons would hide them.
        if view.magnifier and self._is_notable.any():
            most = min(count, int(view.source.height * view.scale / self._thin_px))
            shapes |= {(most, used) for used in (most, min(2 * most, count)) if most > most_rows}
        for rows, used in sorted(shapes):
            shares = self._shares[:used]
            wanted = np.array([part.sum() for part in np.array_split(shares, rows)])
            bands = self._cut(view, view.reach, 1, wanted, is_close=rows > most_rows)
            masses = np.append(0.0, self._density.masses_in(bands).cumsum())
            # Each band gets one region, and the others go by mass.
            firsts = np.round(masses / masses[-1] * used).astype(int)
            firsts = spaced(firsts, np.zeros(len(firsts)), np.full(len(firsts), used), 1)
            assert firsts is not None
            layout = [
                self._cut(view, band, 0, shares[int(first) : int(last)])
                for band, (first, last) in zip(bands, pairwise(firsts), strict=True)
            ]
            if sum(map(len, layout)) > 1:
                yield layout

    def _cut(
        self, view: View, rect: Rect, axis: int, shares: Floats, is_close: bool = False
    ) -> list[Rect]:
        """Along x (0) or y (1), into at most as many parts as there are shares."""
        low, length = view.source[axis], view.source[axis + 2]
        # The outer beacons can stand far out, but the inner parts must hold theirs a pitch apart.
        thin_px = self._pitch_px - (self._pitch_px - self._thin_px) / max(len(shares) - 2, 1)
        thin_px = self._thin_px if is_close else thin_px
        gap = max(math.ceil((thin_px + 1) / view.scale), round(FINEST * self._spot_px))
        shares = shares[: max(length // gap, 1)]
        edges, running = self._density.along(axis, rect)
        wanted = np.interp(shares.cumsum()[:-1] / shares.sum() * running[-1], running, edges)
        bounds = np.full(len(wanted), low + gap), np.full(len(wanted), low + length - gap)
        places = spaced(wanted, *bounds, gap)
        cuts = [] if places is None else np.floor(places + 0.5).astype(int).tolist()
        if (is_in := self._density.holds([rect])[0] & self._is_notable).any() and cuts:
            starts, sides = self._density.controls[is_in][:, axis::2].T
            near = np.unique(np.concatenate([cuts, starts, starts + sides]).astype(int))
            near = near[(low + gap <= near) & (near <= low + length - gap)]
            is_crossed = (starts < near[:, None]) & (near[:, None] < starts + sides)
            crossed = is_crossed @ self._density.on_controls[is_in] / running[-1]
            before = np.interp(near, edges, running) / running[-1]
            cuts = best_borders(near, before, crossed, shares, gap)
        kept, least = [rect[axis]], _SMALLEST_SHARE * running[-1] / len(shares)
        for cut in cuts:
            last, here = np.interp([kept[-1], cut], edges, running)
            kept += [cut] if min(here - last, running[-1] - here) >= least else []
        spans = pairwise([*kept, rect[axis] + rect[axis + 2]])
        if axis:
            return [rect._replace(y=start, height=end - start) for start, end in spans]
        return [rect._replace(x=start, width=end - start) for start, end in spans]

    def worth(self, view: View, rows: Rows, is_new_view: bool) -> float:
        """In bits: what the answer tells, without what is finer than a click needs."""
        rects = [rect for row in rows for rect in row]
        density = self._density
        on_grid, held = density.on_grid(rects) + 1e-12, density.holds(rects) * density.on_controls
        masses = on_grid + held.sum(axis=1)
        total = masses.sum()
        fine_px = max(_FINE_ENOUGH * self._spot_px, 1)
        sides = np.array([rect.within(self._box)[2:] for rect in rects]).clip(1)
        left_bits = np.log2(sides / fine_px)
        wasted = np.maximum(-left_bits, 0).sum(axis=1)
        oblong = np.abs(np.diff(np.maximum(left_bits - (_WIDER_BITS, 0), 0)))[:, 0]
        finished = (left_bits <= 0).all(axis=1)
        answer_bits = math.log2(self._count)
        for_places = answer_bits * _FINISH_WORTH * finished - wasted - _OBLONG_COST_BITS * oblong
        bits = masses @ -np.log2(masses / total) + on_grid @ for_places
        if len(density.controls):
            is_alone = held.max(axis=1) > _ALONE * masses
            is_cut = (shares_in(density.controls, np.array(rects)) > 0).sum(axis=0) > 1
            bits += answer_bits * _FINISH_WORTH * held.max(axis=1) @ is_alone
            bits -= _CROSSING_BITS * density.on_controls @ is_cut
        return float(bits / total - answer_bits * _NEW_VIEW_COST * is_new_view)
