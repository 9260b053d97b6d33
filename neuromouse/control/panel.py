"""Rows of named buttons to Zoom among: the palette and the keyboard are both panels."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.control.field import Found, Split
from neuromouse.events import Choice, Rect, bounds_of

_MARGIN_PX = 150  # beacons stand at the screen's edges
_FORGIVING = 1.25  # a wrong entry is put right more easily than a wrong click


class Panel:
    """Regions are runs of buttons in reading order, so each is at most a rectangle a row."""

    def __init__(
        self,
        rows: Sequence[Sequence[str]],
        weights: Mapping[str, float],
        area: Rect,
    ) -> None:
        self._names = [name for row in rows for name in row]
        self._rects: list[Rect] = []
        height = area.height // len(rows)
        for index, row in enumerate(rows):
            edges = np.linspace(area.x, area.x + area.width, len(row) + 1).astype(int).tolist()
            top = area.y + index * height
            self._rects += [Rect(a, top, b - a, height) for a, b in pairwise(edges)]
        prior = np.array([weights.get(name, 1.0) for name in self._names])
        self.prior: Floats = prior / prior.sum()

    def splits(self, p: Floats, shares: Floats) -> list[Split]:
        middles = (np.cumsum(p) - p / 2) / p.sum()
        return [
            self._split(
                np.searchsorted(np.cumsum(shares)[:-1] / shares.sum(), middles), p, len(shares)
            )
        ]

    def single_out(self, p: Floats, region: int, count: int) -> Split:
        best = int(np.argmax(p))
        others = [other for other in range(count) if other != region]
        region_of = np.where(np.arange(len(p)) < best, others[0], others[-1])
        region_of[best] = region
        return self._split(region_of, p, count)

    def found(self, p: Floats, doubt: float) -> Found | None:
        best = int(np.argmax(p))
        return Found(best, name=self._names[best]) if p[best] >= 1 - _FORGIVING * doubt else None

    def choices(self, label_of: list[str | None], region_of: Ints) -> tuple[Choice, ...]:
        buttons = zip(self._names, region_of, self._rects, strict=True)
        return tuple(Choice(name, label_of[region], rect) for name, region, rect in buttons)

    def focus(self, p: Floats) -> None:
        return None

    def _split(self, region_of: Ints, p: Floats, count: int) -> Split:
        def rects() -> list[list[Rect]]:
            regions: list[list[Rect]] = [[] for _ in range(count)]
            buttons = zip(region_of.tolist(), self._rects, strict=True)
            for (region, _), run in groupby(buttons, lambda button: (button[0], button[1].y)):
                regions[region].append(bounds_of([rect for _, rect in run]))
            return regions

        return Split(np.bincount(region_of, p, count).astype(float), lambda: region_of, rects)


def panel_area(screen: Rect, width: int, height: int, away_from_y: int | None = None) -> Rect:
    """A place for a panel of this size at 1080 lines: central, or clear of a given height."""
    scale = max(screen.height / 1080, 0.8)
    margin = min(round(_MARGIN_PX * scale), screen.width // 6, screen.height // 6)
    width = min(round(width * scale), screen.width - 2 * margin)
    height = min(round(height * scale), screen.height - 2 * margin)
    top = (screen.height - height) // 2
    if away_from_y is not None:
        top = margin if away_from_y > screen.centre[1] else screen.height - margin - height
    return Rect(screen.x + (screen.width - width) // 2, screen.y + top, width, height)
