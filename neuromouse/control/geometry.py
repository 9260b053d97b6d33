"""Screens, and grids laid over them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from neuromouse.arrays import Bools, Floats
from neuromouse.events import Rect


def screen_near(screens: Sequence[Rect], x: float, y: float) -> Rect:
    return min(screens, key=lambda screen: math.dist(clamp(screen, x, y), (x, y)))


def clamp(rect: Rect, x: float, y: float) -> tuple[float, float]:
    return (
        min(max(x, rect.x), rect.x + rect.width - 1),
        min(max(y, rect.y), rect.y + rect.height - 1),
    )


def nearest_on(screens: Sequence[Rect], x: float, y: float) -> tuple[int, int]:
    """The nearest pixel that some screen shows."""
    x, y = clamp(screen_near(screens, x, y), x, y)
    return math.floor(x), math.floor(y)


@dataclass(frozen=True)
class Grid:
    area: Rect
    cell_px: int

    @property
    def rows(self) -> int:
        return math.ceil(self.area.height / self.cell_px)

    @property
    def columns(self) -> int:
        return math.ceil(self.area.width / self.cell_px)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    def centres(self) -> tuple[Floats, Floats]:
        """The x of each column and the y of each row."""
        return (
            self.area.x + (np.arange(self.columns) + 0.5) * self.cell_px,
            self.area.y + (np.arange(self.rows) + 0.5) * self.cell_px,
        )

    def cell_at(self, x: float, y: float) -> tuple[int, int]:
        x, y = clamp(self.area, x, y)
        return int((y - self.area.y) // self.cell_px), int((x - self.area.x) // self.cell_px)

    def cells_within(self, rect: Rect) -> tuple[slice, slice]:
        """The rows and columns whose centres the rectangle holds."""

        def span(start: int, length: int, count: int) -> slice:
            edges = (math.ceil(at / self.cell_px - 0.5) for at in (start, start + length))
            return slice(*(min(max(edge, 0), count) for edge in edges))

        return (
            span(rect.y - self.area.y, rect.height, self.rows),
            span(rect.x - self.area.x, rect.width, self.columns),
        )

    def shown_on(self, screens: Sequence[Rect]) -> Bools:
        xs, ys = self.centres()
        half, shown = self.cell_px / 2, np.zeros(self.shape, dtype=bool)
        for x, y, width, height in screens:
            across = (xs + half > x) & (xs - half < x + width)
            shown |= np.outer((ys + half > y) & (ys - half < y + height), across)
        return shown
