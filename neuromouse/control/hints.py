"""Where on the screen a click is likely, before the user has said anything."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.geometry import Grid
from neuromouse.control.screen_field import ScreenField
from neuromouse.events import Rect, bounds_of

CELL_PX = 12

_FLOOR = 0.1  # spread evenly whatever the hints say, so that every pixel stays within reach
_DETAIL_WEIGHT, _CONTROLS_WEIGHT, _HISTORY_WEIGHT = 0.9, 3.0, 0.5
_HISTORY_HALF_WORTH = 60  # clicks
_HISTORY_KEPT = 500
_HISTORY_BLUR_PX = 16.0
_LARGEST_CONTROL = (600, 120)  # in anything larger, it matters where the click lands


@dataclass(frozen=True, eq=False)
class ScreenHints:
    area: Rect
    detail: Floats | None = None
    """An image of any size over `area`: more where there are edges and text, 0 where blank."""
    controls: tuple[Rect, ...] = ()


class Desktop:
    """The screens and all that is known of where they get clicked."""

    def __init__(self, screens: Sequence[Rect], clicks: Iterable[tuple[int, int]] = ()) -> None:
        self.screens = tuple(screens)
        self.hints: ScreenHints | None = None
        self.clicks = deque(clicks, maxlen=_HISTORY_KEPT)

    def field(self, spot_px: int) -> ScreenField:
        grid = Grid(bounds_of(self.screens), max(spot_px, CELL_PX))
        shown = grid.shown_on(self.screens)
        hints = self.hints or ScreenHints(grid.area)
        width, height = _LARGEST_CONTROL
        controls = [c for c in hints.controls if 0 < c.width <= width and 0 < c.height <= height]
        guesses = [
            (_detail(grid, hints), _DETAIL_WEIGHT),
            (_middles(grid, controls), _CONTROLS_WEIGHT),
        ]
        prior = _mix([(shown * 1.0, _FLOOR), *((guess * shown, w) for guess, w in guesses)])
        share = _HISTORY_WEIGHT * len(self.clicks) / (len(self.clicks) + _HISTORY_HALF_WORTH)
        prior = _mix([(prior, 1 - share), (self._habits(grid) * shown, share)])
        even = shown / shown.sum()
        return ScreenField(
            grid, self.screens, _mix([(np.maximum(prior, _FLOOR * even), 1)]), controls
        )

    def close_up(self, point: tuple[int, int], spot_px: int) -> ScreenField:
        """The cells around a point that a first Zoom found, for spots finer than a cell."""
        reach = 3 * CELL_PX // 2
        grid = Grid(Rect(point[0] - reach, point[1] - reach, 2 * reach, 2 * reach), spot_px)
        prior = np.full(grid.shape, 0.05)
        half = CELL_PX // 2
        prior[grid.cells_within(Rect(point[0] - half, point[1] - half, CELL_PX, CELL_PX))] = 1
        return ScreenField(grid, self.screens, _mix([(prior * grid.shown_on(self.screens), 1)]))

    def _habits(self, grid: Grid) -> Floats:
        xs, ys = grid.centres()
        clicks = np.array(self.clicks).reshape(-1, 2)
        across = _bells(xs, clicks[:, 0], np.array(_HISTORY_BLUR_PX))
        return np.asarray(_bells(ys, clicks[:, 1], np.array(_HISTORY_BLUR_PX)).T @ across)


def _mix(parts: Sequence[tuple[Floats, float]]) -> Floats:
    mixed = np.sum([weight * part / part.sum() for part, weight in parts if part.any()], axis=0)
    return np.asarray(mixed / mixed.sum())


def _bells(places: Floats, centres: Floats, widths: Floats) -> Floats:
    """(centres, places): one bell a centre, each of about unit area."""
    widths = widths.reshape(-1, 1)
    distance = np.abs(places - centres[:, None]) / widths
    return np.asarray(np.exp(-(np.minimum(distance, 6) ** 2) / 2) * (distance < 6) / widths)


def _middles(grid: Grid, controls: Sequence[Rect]) -> Floats:
    """Every control is as likely as any other, and people aim at its middle."""
    xs, ys = grid.centres()
    x, y, width, height = np.array(controls, dtype=float).reshape(-1, 4).T
    least = grid.cell_px / 2
    across = _bells(xs, x + width / 2, np.maximum(width / 5, least))
    return np.asarray(_bells(ys, y + height / 2, np.maximum(height / 5, least)).T @ across)


def _detail(grid: Grid, hints: ScreenHints) -> Floats:
    """The mean of the detail image over each cell."""
    cells = np.zeros(grid.shape)
    rows, columns = grid.cells_within(hints.area)
    if hints.detail is None or not hints.detail.size or not cells[rows, columns].size:
        return cells
    image = np.maximum(np.nan_to_num(hints.detail), 0)
    xs, ys = grid.centres()
    spans = (
        (ys[rows] - hints.area.y, hints.area.height),
        (xs[columns] - hints.area.x, hints.area.width),
    )
    for axis, (centres, length) in enumerate(spans):
        count = image.shape[axis]
        starts = np.clip(((centres - grid.cell_px / 2) * count / length).astype(int), 0, count - 1)
        sizes = np.maximum(np.diff(starts, append=count), 1)
        image = np.add.reduceat(image, starts, axis=axis) / np.expand_dims(sizes, 1 - axis)
    cells[rows, columns] = image
    return cells
