"""The places on the screens as a field: where the target's middle may be, and how large it is.

The user wants a button, not a pixel, and may answer with any part of it. Its size is unknown, so
there are four: the smallest that must be hit, an ordinary one, a wide one and a large one. Answers
that waver about a border speak for a larger one, which is then safe to click sooner. A known
control has its own place and size, so each is one more thing that may be wanted.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from neuromouse.arrays import Floats
from neuromouse.control.beacons import Beacons
from neuromouse.control.controls import as_shown, shares_in
from neuromouse.control.cutting import Cutter
from neuromouse.control.density import Density, covered
from neuromouse.control.desktop import CELL_PX, Desktop
from neuromouse.control.field import Division, Found
from neuromouse.control.geometry import grown, nearest_on, screen_near
from neuromouse.decoding.commands import CommandSet
from neuromouse.events import Rect
from neuromouse.settings import Settings

# For each shape of target: its width and height in spots, its share of all targets, and how much it
# counts in laying borders, since those for a small one serve all.
_SHAPES = np.array(
    [(1, 1, 0.3, 1.0), (3, 3, 0.56, 0.1), (12, 3, 0.07, 0.05), (14, 14, 0.07, 0.03)], dtype=float
)
_SIDES, _SHARES, _LAID_FOR = _SHAPES[:, :2], _SHAPES[:, 2], _SHAPES[:, 3]
_AIM_SPREADS = np.where(_SIDES[1] < _SIDES, 0.2, 0.1)  # of a side: aim is looser along a long one
_STILL_SEEN = 0.3  # of its side: a target whose middle is this far outside a magnifier shows in it
_CELLS_ACROSS = 32  # of the likely part of the screen
# A wild miss counts as this many near ones: more where errors come in runs that Zoom cannot see.
_FAR_COST, _LASTING_FAR_COST = 1.5, 4.0
# A place is so many answers away that stray ones seldom get there. A known control is not.
_PLACE_UNMEANT_FACTOR = 10.0
_NEAR = 2.0  # in spots: a miss by more than this is of another kind


class _Aim(NamedTuple):
    point: tuple[int, int]
    spot: Rect
    """The control that the click is for, or else a small square about it."""
    near: float
    """The chance of a near miss."""
    far: float


class Places:
    """Its items are (sizes, rows, columns) of a grid that grows finer, and then the controls."""

    doubt_factor = 1.0

    def __init__(self, desktop: Desktop, settings: Settings, command_set: CommandSet) -> None:
        self._desktop, self._settings = desktop, settings
        self._beacon_count = command_set.rest * command_set.by_gaze
        self._far_cost = _LASTING_FAR_COST if command_set.errors_last else _FAR_COST
        self._sizes_px = settings.spot_px * _SIDES
        self._xs, self._ys = desktop.edges()
        self._controls: Floats
        self.unmeant_factor: float
        self.prior = self._prior()
        area_px2 = sum(screen.width * screen.height for screen in desktop.screens)
        self.bits = max(math.log2(area_px2 / settings.spot_px**2), 1.0)
        self._division = Division([], {})

    def take_hints(self, joint: Floats) -> Floats:
        """`joint` under the new prior. A control fares as an ordinary target in its place did."""
        gains = self._planes(joint / np.maximum(self.prior, 1e-300))
        self.prior = self._prior()
        x, y = (self._controls[:, :2] + self._controls[:, 2:] / 2).T
        rows, columns = self._ys.searchsorted(y) - 1, self._xs.searchsorted(x) - 1
        after = self.prior * np.hstack([gains.reshape(len(joint), -1), gains[:, 1, rows, columns]])
        self._chart()
        return np.asarray(after * (joint.sum() / after.sum()))

    def divide(
        self, joint: Floats, shares: Floats, avoid: Rect | None, unproven: float
    ) -> tuple[Floats, Division]:
        p = joint.sum(axis=0) / joint.sum()
        # Borders are laid mostly for the small target, since any that serve it serve the other.
        planes = self._planes(p)
        for_small = planes * _LAID_FOR[:, None, None]
        for_small *= planes.sum() / for_small.sum()
        density = self._density(np.append(for_small, self._on_controls(p)))
        cutter = Cutter(density, self._desktop, self._settings, self._beacons_on, shares, avoid)
        _, spot, near, far = self._aim(p)
        # Ask about whichever doubt is greater: that it is just beside the spot, or far from it.
        confirm = spot if near + far < 0.5 and near < _FAR_COST * far else None
        if near + far < 0.5 and unproven > far and near < _FAR_COST * unproven:
            confirm = grown(spot, round(_NEAR * self._settings.spot_px))  # room for a loose aim
        self._division = cutter.divide(self._division if self._division.regions else None, confirm)
        joint = self._refined(joint)
        self._chart()
        return joint, self._division

    def masses(self, p: Floats) -> Floats:
        by_rect = ((self._down @ self._planes(p)) * self._across).sum(axis=(1, 3))
        by_rect += self._on_controls(p) @ self._control_shares.T
        masses = by_rect @ self._members
        masses[:, -1] += p.sum(axis=1) - by_rect.sum(axis=1)
        return np.asarray(masses)

    def mass_in(self, p: Floats, rects: Sequence[Rect]) -> float:
        return float(self._density(p).masses_in(rects).sum())

    def spread(self, values: Floats) -> Floats:
        outside = values[:, -1:]
        by_rect = (values - outside) @ self._members.T
        items: Floats = np.empty((len(values), len(self.prior)))
        np.matmul(self._down.mT * by_rect[:, None, None, :], self._across, out=self._planes(items))
        self._on_controls(items)[:] = by_rect @ self._control_shares
        items += outside  # in place, since fresh arrays of this size cost more than the sums
        return items.clip(0, None, out=items)

    def best(self, p: Floats) -> Found:
        point, _, near, far = self._aim(p)
        return Found(1 - near - self._far_cost * far, point)

    def _aim(self, p: Floats) -> _Aim:
        """The click most likely to hit."""
        planes, density, spot_px = self._planes(p), self._density(p), self._settings.spot_px
        x, y = density.peak()
        for _ in range(3):  # climb from the densest cell to the middle of its mound
            x, y = density.middle(x, y, _NEAR * spot_px)
        screens = self._desktop.screens
        point = _onto_edges(screen_near(screens, x, y), *nearest_on(screens, x, y), spot_px)

        def within(rect: Rect, reach_px: Floats) -> float:
            """The chance that the target's middle is this near the rectangle, by its size."""
            wide, high = reach_px.T[..., None]
            across = covered(self._xs, rect.x - wide, rect.x + rect.width + wide)
            down = covered(self._ys, rect.y - high, rect.y + rect.height + high)
            return float(np.einsum("sy,sy->", down, (planes @ across[:, :, None])[..., 0]))

        chance = within(Rect(*point, 1, 1), (self._sizes_px - 1) / 2)
        shares = planes.sum(axis=(1, 2))
        # The spot is for a long target once that is the likelier.
        sides_px = self._sizes_px[shares.argmax() if shares[2:].sum() > 0.5 else 0]
        wide, high = np.ceil(0.6 * sides_px).astype(int).tolist()
        spot = Rect(point[0] - wide, point[1] - high, 2 * wide + 1, 2 * high + 1)

        def on_control(point: tuple[int, int]) -> float:
            is_hit = shares_in(self._controls, np.array([[*point, 1, 1]]))[0] > 0
            return float(density.on_controls @ is_hit)

        if len(self._controls):
            # A place within a control is served by a click on it.
            wholes = density.on_controls + density.on_grid(self._controls)
            control = Rect(*self._controls[wholes.argmax()].astype(int).tolist())
            chance += on_control(point)
            if wholes.max() + 1e-3 >= chance:
                point, spot, chance = nearest_on(screens, *control.centre), control, wholes.max()
        about = within(spot, np.maximum(_NEAR * spot_px, (self._sizes_px - spot[2:]) / 2))
        far = max(1 - about - on_control(point), 0.0)
        return _Aim(point, spot, max(1 - float(chance) - far, 0.0), far)

    def _refined(self, joint: Floats) -> Floats:
        """Every border becomes an edge of the grid, and the likely part gets more edges between."""
        division, both = self._division, np.vstack([joint, self.prior])
        planes, on_controls = self._planes(both), self._on_controls(both)
        rects = np.array([rect for own in division.regions for rect in own])
        box, axes = division.focus or self._desktop.bounds, []
        for axis, edges in enumerate((self._xs, self._ys)):
            step = 2 ** max(math.ceil(math.log2(box[axis + 2] / _CELLS_ACROSS)), 0)
            start, end = box[axis] // step - 4, (box[axis] + box[axis + 2]) // step + 5
            between = step * np.arange(start, end) if step < CELL_PX else ()
            added = np.clip([*rects[:, axis], *between], edges[0], edges[-1])
            finer = np.union1d(edges, added)
            parent = np.searchsorted(edges, finer[:-1], "right") - 1
            shares = np.diff(finer) / np.diff(edges)[parent]
            planes = planes.take(parent, axis=-1 - axis) * (shares[:, None] if axis else shares)
            axes.append(finer)
        both = np.hstack([planes.reshape(len(both), -1), on_controls])
        (self._xs, self._ys), self.prior = axes, both[-1]
        return both[:-1]

    def _chart(self) -> None:
        """For each size and rectangle, the chance that each column's and row's aim lies in it."""
        division, bounds = self._division, self._desktop.bounds
        regions = division.regions[:-1] if division.choices else division.regions
        rects = [(region, rect) for region, own in enumerate(regions) for rect in own]
        self._members: Floats = np.eye(len(division.regions))[[region for region, _ in rects]]
        corners = np.array([rect for _, rect in rects], dtype=float)
        source = division.magnifier.source if division.magnifier and division.choices else bounds
        aims = []
        for axis, edges in enumerate((self._xs, self._ys)):
            sizes_px, ends = self._sizes_px[:, axis, None, None], []
            for at, outward in ((corners[:, axis], -1), (corners[:, axis::2].sum(axis=1), 1)):
                is_far = outward > 0
                at_rim = at[:, None] == source[axis] + is_far * source[axis + 2]
                at_end = at[:, None] == bounds[axis] + is_far * bounds[axis + 2]
                end = at[:, None] + outward * (
                    at_rim * _STILL_SEEN * sizes_px + at_end * 100 * sizes_px
                )
                ends.append(_share_before(end, edges, _AIM_SPREADS[:, axis, None, None] * sizes_px))
            aims.append(ends[1] - ends[0])
        self._across, self._down = aims
        self._control_shares = shares_in(as_shown(self._controls, source), corners)

    def _beacons_on(self, screen: Rect) -> Beacons | None:
        count = self._beacon_count
        return self._desktop.beacons(screen, self._settings, count) if count else None

    def _prior(self) -> Floats:
        self._controls = np.array(self._desktop.controls, dtype=float).reshape(-1, 4)
        self.unmeant_factor = 1.0 if len(self._controls) else _PLACE_UNMEANT_FACTOR
        cells, controls = self._desktop.prior(self._xs, self._ys, self._controls)
        return np.append(np.outer(_SHARES, cells), controls)

    def _planes(self, p: Floats) -> Floats:
        shape = (len(_SIDES), len(self._ys) - 1, len(self._xs) - 1)
        return p[..., : math.prod(shape)].reshape(*p.shape[:-1], *shape)

    def _on_controls(self, p: Floats) -> Floats:
        return p[..., p.shape[-1] - len(self._controls) :]

    def _density(self, p: Floats) -> Density:
        cells, controls = self._planes(p).sum(axis=0), self._on_controls(p)
        total = cells.sum() + controls.sum()
        return Density(cells / total, self._xs, self._ys, self._controls, controls / total)


def _share_before(border: Floats, edges: Floats, spread: Floats) -> Floats:
    """For a target anywhere in each cell, the chance that the aim at it falls before the border."""
    z = (border - edges) / spread
    integral = z * ndtr(z) + np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
    return np.asarray(np.clip(-np.diff(integral) * spread / np.diff(edges), 0, 1))


def _onto_edges(screen: Rect, x: int, y: int, spot_px: int) -> tuple[int, int]:
    """A screen's very edges and corners do things, so a click that near goes all the way."""

    def pulled(at: int, first: int, last: int) -> int:
        return first if at - first < spot_px / 4 else last if last - at < spot_px / 4 else at

    return (
        pulled(x, screen.x, screen.x + screen.width - 1),
        pulled(y, screen.y, screen.y + screen.height - 1),
    )
