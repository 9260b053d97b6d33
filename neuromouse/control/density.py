"""A probability over the desktop, on a grid whose rows and columns differ in width."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.events import Rect

_LIKELY_MASS = 0.75
_AS_LIKELY = 0.6  # a cell this near the density of a likely one is likely too


@dataclass(frozen=True, eq=False)
class Density:
    masses: Floats
    """(rows, columns)."""
    xs: Floats
    """The columns' edges."""
    ys: Floats

    def along(self, axis: int, rect: Rect) -> tuple[Floats, Floats]:
        """Edges along x (0) or y (1), and the rectangle's mass that lies before each."""
        across = covered(self.xs, rect.x, rect.x + rect.width)
        down = covered(self.ys, rect.y, rect.y + rect.height)
        strip = (self.masses @ across) * down if axis else (down @ self.masses) * across
        edges = (self.xs, self.ys)[axis].clip(rect[axis], rect[axis] + rect[axis + 2])
        return edges, np.append(0.0, strip.cumsum())

    def mass(self, rect: Rect) -> float:
        return float(self.masses_in([rect])[0])

    def masses_in(self, rects: Sequence[Rect]) -> Floats:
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
        """The bounds of the densest cells that hold most of the mass."""
        levels = np.log2(np.maximum(self._per_px2 / self._per_px2.max(), 2.0**-30))
        by_level = np.bincount((-4 * levels).astype(int).ravel(), self.masses.ravel()).cumsum()
        lowest = -(np.searchsorted(by_level, _LIKELY_MASS * by_level[-1]) + 1) / 4
        likely = levels >= lowest + np.log2(_AS_LIKELY)
        rows, columns = np.flatnonzero(likely.any(axis=1)), np.flatnonzero(likely.any(axis=0))
        left, right = self.xs[[columns[0], columns[-1] + 1]].astype(int).tolist()
        top, bottom = self.ys[[rows[0], rows[-1] + 1]].astype(int).tolist()
        return Rect(left, top, right - left, bottom - top)

    @cached_property
    def _per_px2(self) -> Floats:
        return np.asarray(self.masses / np.outer(np.diff(self.ys), np.diff(self.xs)))


def covered(edges: Floats, start: float | Floats, end: float | Floats) -> Floats:
    """The share of each cell that lies between `start` and `end`."""
    inside = np.minimum(edges[1:], end) - np.maximum(edges[:-1], start)
    return np.asarray(np.maximum(inside, 0) / (edges[1:] - edges[:-1]))


def _mean(edges: Floats, masses: Floats) -> float:
    return float(masses @ (edges[1:] + edges[:-1]) / 2 / masses.sum())
