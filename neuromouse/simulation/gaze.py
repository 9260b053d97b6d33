"""One pair of eyes: where they are, where they go next, and which beacon is under them."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Mapping

import numpy as np

from neuromouse.events import Rect

Point = tuple[float, float]

# These are assumptions of the usual size for eye movements, and were measured on nobody.
_FIXATION_S = 0.25
_FOVEA_PX = 20  # half a degree at 60 cm: a beacon this near to the gaze drives the EEG
_SEARCH_SCATTER_PX = 130  # about the target, for each fixation that is still to come
_WORD_PX, _LINE_PX = 75, 28
_PAGE_MARGIN = 0.1  # of the screen, on each side
_CAUGHT_SHARE = 0.1  # of a reader's glances off the text, which flicker draws to itself
_TRIES = 20


class Gaze:
    """It stays at a place, whatever is drawn there next. With nothing planned, it reads."""

    def __init__(self, rng: np.random.Generator, screen: Rect, glance_share: float) -> None:
        """On `glance_share` of a reader's fixations the eyes leave the text."""
        self._rng, self._glance_share = rng, glance_share
        self.place: Point = screen.centre
        self._word = self.place
        self._beacons: Mapping[str, Rect] = {}
        self._path: deque[tuple[float, Point | str]] = deque()
        self._followed: str | None = None
        self._reads_at_s = 0.0
        self._shuns_beacons = False

    @property
    def label(self) -> str | None:
        """The beacon that is being looked at, wanted or not."""
        return self._beacon_at(self.place)

    @property
    def next_move_s(self) -> float:
        if self._path:
            return self._path[0][0]
        return self._reads_at_s if self._beacons else math.inf

    def show(self, beacons: Mapping[str, Rect], have_glided: bool = False) -> None:
        """The eyes follow a beacon that glides, but not one that is dealt anew."""
        self._beacons = beacons
        if not have_glided:
            self._followed = None
        elif self._followed and self._followed in beacons:
            self.place = beacons[self._followed].centre

    def go(self, to: Point | str, at_s: float, in_turn: bool = False) -> None:
        """Go straight to this place or beacon: instead of what was planned, or in turn after it."""
        earlier = [move for move in self._path if in_turn and move[0] < at_s]
        self._path, self._reads_at_s = deque([*earlier, (at_s, to)]), math.inf

    def search(
        self, target: Point, from_s: float, until_s: float, beacon: str, at_s: float
    ) -> None:
        """Close in on the target, a fixation at a time, and then go to its beacon."""
        self.go(beacon, at_s)
        count = max(round((until_s - from_s) / _FIXATION_S), 1)
        for left in range(count):
            x, y = self._rng.normal(target, left * _SEARCH_SCATTER_PX)
            self._path.appendleft((until_s - (left + 1) * (until_s - from_s) / count, (x, y)))

    def read(self, from_s: float, shuns_beacons: bool) -> None:
        """Someone who means to give no answer keeps off the beacons. A reader pays them no heed."""
        self._path.clear()
        self._reads_at_s, self._shuns_beacons = from_s, shuns_beacons

    def move_until(self, now_s: float, screen: Rect) -> None:
        while self.next_move_s <= now_s:
            to = self._path.popleft()[1] if self._path else self._read_on(now_s, screen)
            self._followed = to if isinstance(to, str) else None
            if not isinstance(to, str):
                self.place = to
            elif to in self._beacons:
                self.place = self._beacons[to].centre

    def _read_on(self, now_s: float, screen: Rect) -> Point:
        rng = self._rng
        self._reads_at_s = now_s + _FIXATION_S * rng.lognormal(0, 0.3)
        if not self._shuns_beacons and rng.random() < self._glance_share:
            if rng.random() < _CAUGHT_SHARE:
                return list(self._beacons.values())[rng.integers(len(self._beacons))].centre
            return screen.x + rng.random() * screen.width, screen.y + rng.random() * screen.height
        for _ in range(_TRIES):
            self._word = _next_word(self._word, screen, _WORD_PX * rng.uniform(0.5, 1.5))
            if not (self._shuns_beacons and self._beacon_at(self._word)):
                break
        return self._word

    def _beacon_at(self, place: Point) -> str | None:
        fovea = Rect(round(place[0]), round(place[1]), 1, 1)
        near = (label for label, rect in self._beacons.items() if rect.overlaps(fovea, _FOVEA_PX))
        return min(near, key=lambda k: math.dist(self._beacons[k].centre, place), default=None)


def _next_word(word: Point, screen: Rect, step_px: float) -> Point:
    left, top = screen.x + _PAGE_MARGIN * screen.width, screen.y + _PAGE_MARGIN * screen.height
    width, height = ((1 - 2 * _PAGE_MARGIN) * side for side in screen[2:])
    lines, across = divmod(word[0] + step_px - left, width)
    return left + across, top + (word[1] + lines * _LINE_PX - top) % height
