"""The screens as a grid of small square cells, and plain ways to cut it into regions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.control.field import Found, Split
from neuromouse.control.geometry import Grid, nearest_on
from neuromouse.events import Choice, Rect

_CELL_DOUBT = 10.0  # missing by one cell matters this many times less than missing by more
_MOST_STRIPS = 4
_LIKELY_SHARE = 0.25  # of the likeliest cell's probability: what the magnifier must show
_FOCUS_MASS = 0.5
_FOCUS_MARGIN = 2  # cells


class _Box(NamedTuple):
    """In cells, without its right and bottom edges."""

    left: int
    top: int
    right: int
    bottom: int

    def of(self, image: Floats | Ints) -> Floats | Ints:
        return image[self.top : self.bottom, self.left : self.right]


class ScreenField:
    def __init__(
        self, grid: Grid, screens: Sequence[Rect], prior: Floats, controls: Sequence[Rect] = ()
    ) -> None:
        self.grid, self._screens, self._controls = grid, screens, controls
        self.prior = prior.ravel()
        self._whole = _Box(0, 0, grid.columns, grid.rows)
        self._control_of = np.full(grid.shape, -1)
        for index in np.argsort([-rect.width * rect.height for rect in controls]):
            self._control_of[grid.cells_within(controls[index])] = index  # the innermost wins

    def splits(self, p: Floats, shares: Floats) -> list[Split]:
        image, count = p.reshape(self.grid.shape), len(shares)
        sums = np.pad(image.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
        wide = _spread(sums[-1]) >= _spread(sums[:, -1])
        long, short = ("x", "y") if wide else ("y", "x")
        # Strips read fastest, and cutting the long side keeps the likely patch square.
        plans = {long * 3: 0.03, short * 3: 0.0} if count <= _MOST_STRIPS else {}
        if count > 2:
            plans |= {long + short + long: 0.04 if count > 3 else 0.01, short + long + short: 0.0}
        return [
            self._split([[box] for box in _cut(sums, self._whole, shares, axes)], image, plainness)
            for axes, plainness in plans.items()
        ]

    def single_out(self, p: Floats, region: int, count: int) -> Split:
        spot, whole = self._likeliest(p), self._whole
        around = [
            _Box(0, 0, spot.left, whole.bottom),
            _Box(spot.left, 0, spot.right, spot.top),
            _Box(spot.right, 0, whole.right, whole.bottom),
            _Box(spot.left, spot.bottom, spot.right, whole.bottom),
        ]
        groups: list[list[_Box]] = [[] for _ in range(count - 1)]
        for side, box in enumerate(around):
            groups[side * min(count - 1, 4) // 4].append(box)
        groups.insert(region, [spot])
        return self._split(groups, p.reshape(self.grid.shape), 0.0)

    def found(self, p: Floats, doubt: float) -> Found | None:
        cell = int(np.argmax(p))
        control = self._control_of.flat[cell]
        if control >= 0 and p[self._control_of.ravel() == control].sum() >= 1 - doubt:
            inside = self._control_of == control
            x, y = self._controls[control].centre
            if inside[self.grid.cell_at(x, y)]:  # else its middle belongs to another control
                return Found(cell, nearest_on(self._screens, x, y))
        row, column = divmod(cell, self.grid.columns)
        near = _Box(max(column - 1, 0), max(row - 1, 0), column + 2, row + 2)
        if (
            p[cell] < 1 - _CELL_DOUBT * doubt
            or near.of(p.reshape(self.grid.shape)).sum() < 1 - doubt
        ):
            return None
        x, y = self._in_pixels(_Box(column, row, column + 1, row + 1)).centre
        return Found(cell, nearest_on(self._screens, x, y))

    def choices(self, label_of: list[str | None], region_of: Ints) -> tuple[Choice, ...]:
        return ()

    def focus(self, p: Floats) -> Rect:
        level = _LIKELY_SHARE * p.max()
        while p @ (p >= level) < _FOCUS_MASS * p.sum():  # a hint's lone peak is not enough
            level *= _LIKELY_SHARE
        likely = p.reshape(self.grid.shape) >= level
        rows, columns = np.flatnonzero(likely.any(axis=1)), np.flatnonzero(likely.any(axis=0))
        margin = _FOCUS_MARGIN
        return self._in_pixels(
            _Box(
                max(columns[0] - margin, 0),
                max(rows[0] - margin, 0),
                columns[-1] + 1 + margin,
                rows[-1] + 1 + margin,
            )
        )

    def _likeliest(self, p: Floats) -> _Box:
        row, column = divmod(int(np.argmax(p)), self.grid.columns)
        control = self._control_of[row, column]
        if control >= 0:
            rows, columns = self.grid.cells_within(self._controls[control])
            if (self._control_of[rows, columns] == control).all():
                return _Box(columns.start, rows.start, columns.stop, rows.stop)
        return _Box(column, row, column + 1, row + 1)

    def _split(self, groups: list[list[_Box]], image: Floats, plainness: float) -> Split:
        groups = [[b for b in group if b.right > b.left and b.bottom > b.top] for group in groups]

        def region_of() -> Ints:
            painted = np.zeros(self.grid.shape, dtype=np.int8)
            for region, group in enumerate(groups):
                for box in group:
                    box.of(painted)[:] = region
            return painted.ravel()

        masses = np.array([sum(box.of(image).sum() for box in group) for group in groups], float)
        return Split(
            masses,
            region_of,
            lambda: [[self._in_pixels(box) for box in group] for group in groups],
            plainness,
        )

    def _in_pixels(self, box: _Box) -> Rect:
        area, size = self.grid.area, self.grid.cell_px
        left, top = int(box.left * size), int(box.top * size)
        right, bottom = min(box.right * size, area.width), min(box.bottom * size, area.height)
        return Rect(area.x + left, area.y + top, int(right - left), int(bottom - top))


def _cut(sums: Floats, box: _Box, shares: Floats, axes: str) -> list[_Box]:
    """Halve the list of shares and the box with it, along each of `axes` in turn."""
    if len(shares) == 1:
        return [box]
    half = len(shares) // 2
    if axes[0] == "x":
        start, running = box.left, (sums[box.bottom] - sums[box.top])[box.left : box.right + 1]
    else:
        start, running = box.top, (sums[:, box.right] - sums[:, box.left])[box.top : box.bottom + 1]
    wanted = shares[:half].sum() / max(shares.sum(), 1e-12) * (running[-1] - running[0])
    at = start + int(np.argmin(np.abs(running - running[0] - wanted)))
    if axes[0] == "x":
        first, second = box._replace(right=at), box._replace(left=at)
    else:
        first, second = box._replace(bottom=at), box._replace(top=at)
    later = axes[1:] + axes[0]
    return _cut(sums, first, shares[:half], later) + _cut(sums, second, shares[half:], later)


def _spread(running: Floats) -> int:
    low, high = np.searchsorted(running, np.array([0.2, 0.8]) * running[-1])
    return int(high - low)
