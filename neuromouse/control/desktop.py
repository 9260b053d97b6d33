"""The screens, and where on them a click is likely before the user has said anything."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.beacons import Beacons
from neuromouse.control.controls import apart, shares_in
from neuromouse.control.density import covered
from neuromouse.events import Rect, bounds_of
from neuromouse.safety.flicker import USUAL_PX_PER_CM, FlickerLimit
from neuromouse.settings import Settings

CELL_PX, _MOST_CELLS = 12, 15_000
_FLOOR = 0.1  # spread evenly whatever the hints say, so that every pixel stays within reach
_DETAIL_WEIGHT, _CONTROLS_WEIGHT, _HISTORY_WEIGHT = 0.9, 3.0, 0.5
_HISTORY_HALF_WORTH, _CONTROLS_HALF_WORTH = 60, 20  # clicks; controls, since a few are not the page
_HISTORY_KEPT = 500
_HISTORY_BLUR_PX = 16.0


@dataclass(frozen=True, eq=False)
class ScreenHints:
    area: Rect
    detail: Floats | None = None
    """An image of any size over `area`: more where there are edges and text, 0 where blank."""
    controls: tuple[Rect, ...] = ()


@dataclass(frozen=True)
class Display:
    """What the engine must be told of the screens, beyond their places."""

    px_per_cm: tuple[float, ...] = ()
    """Of each screen, in desktop pixels. One that is not given has 96 dots an inch."""
    can_capture: bool = True
    """Otherwise a magnifier has no picture, so it stays small and the beacons keep to the edges."""


class Desktop:
    def __init__(
        self,
        screens: Sequence[Rect],
        clicks: Iterable[tuple[int, int]] = (),
        display: Display | None = None,
    ) -> None:
        self.screens, self.display = tuple(screens), display or Display()
        self.hints: ScreenHints | None = None
        self.clicks = deque(clicks, maxlen=_HISTORY_KEPT)

    @property
    def bounds(self) -> Rect:
        return bounds_of(self.screens)

    @property
    def controls(self) -> list[Rect]:
        return apart(self.hints.controls, self.screens) if self.hints else []

    def px_per_cm(self, screen: Rect) -> float:
        known = dict(zip(self.screens, self.display.px_per_cm, strict=False))
        return known.get(screen, USUAL_PX_PER_CM)

    def beacons(self, screen: Rect, settings: Settings, count: int) -> Beacons:
        limit = FlickerLimit(screen, self.px_per_cm(screen), settings.viewing_distance_cm)
        return Beacons(limit, settings.beacon_size_cm, count)

    def edges(self) -> tuple[Floats, Floats]:
        """Of a first grid's columns and rows. No cell straddles a screen's edge."""
        bounds, axes = self.bounds, []
        cell_px = max(CELL_PX, math.ceil(math.sqrt(bounds.width * bounds.height / _MOST_CELLS)))
        for axis in (0, 1):
            own = [at for s in self.screens for at in (s[axis], s[axis] + s[axis + 2])]
            even = np.arange(bounds[axis], bounds[axis] + bounds[axis + 2], cell_px)
            axes.append(np.union1d(even, own).astype(float))
        return axes[0], axes[1]

    def prior(self, xs: Floats, ys: Floats, controls: Floats) -> tuple[Floats, Floats]:
        """The chance that the next click is for each cell, (rows, columns), or for each control."""
        on_screen = sum(
            np.outer(covered(ys, s.y, s.y + s.height), covered(xs, s.x, s.x + s.width))
            for s in self.screens
        )
        areas = np.outer(np.diff(ys), np.diff(xs)) * np.minimum(on_screen, 1)
        middles = (xs[1:] + xs[:-1]) / 2, (ys[1:] + ys[:-1]) / 2
        x, y, width, height = controls.T[..., None]
        is_free = 1 - covered(ys, y, y + height).T @ covered(xs, x, x + width) > 0.99
        clicks, blur = np.array(self.clicks).reshape(-1, 2), np.array([_HISTORY_BLUR_PX])
        hits = shares_in(np.pad(clicks, ((0, 0), (0, 2)), constant_values=1), controls)
        elsewhere = clicks[~hits.any(axis=0)].T
        habits = _bells(middles, (elsewhere[0], elsewhere[1]), (blur, blur)) * areas

        def over_all(cells: Floats, by_control: Floats | float = 0.0) -> Floats:
            return np.append(cells, np.broadcast_to(by_control, len(controls)))

        even = over_all(areas)
        weight = _CONTROLS_WEIGHT * len(controls) / (len(controls) + _CONTROLS_HALF_WORTH)
        seen = over_all(self.detail(middles[0], middles[1][:, None]) * areas * is_free)
        prior = _mix([(even, _FLOOR), (over_all(0 * areas, 1.0), weight), (seen, _DETAIL_WEIGHT)])
        share = _HISTORY_WEIGHT * len(clicks) / (len(clicks) + _HISTORY_HALF_WORTH)
        prior = _mix([(prior, 1 - share), (over_all(habits, hits.sum(axis=1)), share)])
        prior = _mix([(np.maximum(prior, _FLOOR * even / even.sum()), 1)])
        return prior[: areas.size].reshape(areas.shape), prior[areas.size :]

    def detail(self, xs: Floats, ys: Floats) -> Floats:
        """How much there is to see at these places, which broadcast. 0 where nothing is known."""
        hints = self.hints
        if hints is None or hints.detail is None or not hints.detail.size:
            return np.zeros(np.broadcast(xs, ys).shape)
        area, (height, width) = hints.area, hints.detail.shape
        rows = np.floor((ys - area.y) * height / area.height).astype(int)
        columns = np.floor((xs - area.x) * width / area.width).astype(int)
        is_known = (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)
        seen = np.nan_to_num(hints.detail[rows % height, columns % width])
        return np.asarray(np.maximum(seen, 0) * is_known, dtype=float)


def _mix(parts: Sequence[tuple[Floats, float]]) -> Floats:
    mixed = np.sum([weight * part / part.sum() for part, weight in parts if part.any()], axis=0)
    return np.asarray(mixed / mixed.sum())


def _bells(
    places: tuple[Floats, ...], centres: tuple[Floats, ...], widths: tuple[Floats, ...]
) -> Floats:
    """(rows, columns): the sum of one bell of unit volume for each centre. Each pair is (x, y)."""
    axes = []
    for at, centre, width in zip(places, centres, widths, strict=True):
        distance = np.abs(at - centre[:, None]) / width[:, None]
        axes.append(np.exp(-(np.minimum(distance, 6) ** 2) / 2) * (distance < 6) / width[:, None])
    return np.asarray(axes[1].T @ axes[0] / (2 * math.pi))
