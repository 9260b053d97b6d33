"""A probability over the desktop: on a grid of uneven rows and columns, and on known controls."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from neuromouse.arrays import Bools, Floats
from neuromouse.events import Rect, bounds_of

_LIKELY_MASS = 0.75
_NEARLY_ALL = 0.85  # of the mass: if the controls have it, or the cells, the others are left out
_AS_LIKELY = 0.6  # a cell this near the density of a likely one is likely too


@dataclass(frozen=True, eq=False)
class Density:
    masses: Floats
    """(rows, columns)."""
    xs: Floats
    """The columns' edges."""
    ys: Floats
    controls: Floats
    """(n, 4). A control's mass counts as lying at its middle, since no border tells it in two."""
    on_controls: Floats

    def along(self, axis: int, rect: Rect) -> tuple[Floats, Floats]:
        """Edges along x (0) or y (1), and the rectangle's mass that lies before each."""
        across = covered(self.xs, rect.x, rect.x + rect.width)
        down = covered(self.ys, rect.y, rect.y + rect.height)
        strip = (self.masses @ across) * down if axis else (down @ self.masses) * across
        edges = (self.xs, self.ys)[axis].clip(rect[axis], rect[axis] + rect[axis + 2])
        running = np.append(0.0, strip.cumsum())
        if not (is_in := self.holds([rect])[0]).any():
            return edges, running
        middles = self._middles[is_in, axis]
        finer = np.union1d(edges, [middles - 0.25, middles + 0.25])
        passed = (finer[:, None] > middles) @ self.on_controls[is_in]
        return finer, np.interp(finer, edges, running) + passed

    def holds(self, rects: Sequence[Rect]) -> Bools:
        """(rects, controls)."""
        table = np.array(rects).reshape(-1, 1, 4)
        offsets = self._middles - table[..., :2]
        return np.asarray(((offsets >= 0) & (offsets < table[..., 2:])).all(axis=2))

    def mass(self, rect: Rect) -> float:
        return float(self.masses_in([rect])[0])

    def masses_in(self, rects: Sequence[Rect]) -> Floats:
        on_grid = self.on_grid(rects)
        return on_grid + self.holds(rects) @ self.on_controls if len(self.controls) else on_grid

    def on_grid(self, rects: Sequence[Rect] | Floats) -> Floats:
        x, y, width, height = np.array(rects, dtype=float).reshape(-1, 4).T[:, :, None]
        across, down = covered(self.xs, x, x + width), covered(self.ys, y, y + height)
        return np.asarray((down @ self.masses * across).sum(axis=1))

    def peak(self) -> tuple[float, float]:
        row, column = np.unravel_index(self._per_px2.argmax(), self.masses.shape)
        return float(self.xs[column : column + 2].mean()), float(self.ys[row : row + 2].mean())

    def middle(self, x: float, y: float, reach_px: float) -> tuple[float, float]:
        """Of the mass about this place."""
        across = covered(self.xs, x - reach_px, x + reach_px)
        down = covered(self.ys, y - reach_px, y + reach_px)
        by_column, by_row = (down @ self.masses) * across, (self.masses @ across) * down
        return _mean(self.xs, by_column), _mean(self.ys, by_row)

    def likely_box(self) -> Rect:
        """The bounds of the densest cells, and the likeliest controls, that hold most mass."""
        share, boxes = self.on_controls.sum(), []
        if share < _NEARLY_ALL:
            levels = np.log2(np.maximum(self._per_px2 / self._per_px2.max(), 2.0**-30))
            likely = _are_likely(levels, self.masses)
            rows, columns = np.flatnonzero(likely.any(axis=1)), np.flatnonzero(likely.any(axis=0))
            left, right = self.xs[[columns[0], columns[-1] + 1]].astype(int).tolist()
            top, bottom = self.ys[[rows[0], rows[-1] + 1]].astype(int).tolist()
            boxes.append(Rect(left, top, right - left, bottom - top))
        if share > 1 - _NEARLY_ALL:
            levels = np.log2(np.maximum(self.on_controls / self.on_controls.max(), 2.0**-30))
            likely = _are_likely(levels, self.on_controls)
            boxes += [Rect(*row) for row in self.controls[likely].astype(int).tolist()]
        return bounds_of(boxes)

    @cached_property
    def _middles(self) -> Floats:
        return self.controls[:, :2] + self.controls[:, 2:] / 2

    @cached_property
    def _per_px2(self) -> Floats:
        return np.asarray(self.masses / np.outer(np.diff(self.ys), np.diff(self.xs)))


def covered(edges: Floats, start: float | Floats, end: float | Floats) -> Floats:
    """The share of each cell that lies between `start` and `end`."""
    inside = np.minimum(edges[1:], end) - np.maximum(edges[:-1], start)
    return np.asarray(np.maximum(inside, 0) / (edges[1:] - edges[:-1]))


def _are_likely(levels: Floats, masses: Floats) -> Bools:
    by_level = np.bincount((-4 * levels).astype(int).ravel(), masses.ravel()).cumsum()
    lowest = -(np.searchsorted(by_level, _LIKELY_MASS * by_level[-1]) + 1) / 4
    return np.asarray(levels >= lowest + np.log2(_AS_LIKELY))


def _mean(edges: Floats, masses: Floats) -> float:
    return float(masses @ (edges[1:] + edges[:-1]) / 2 / masses.sum())
