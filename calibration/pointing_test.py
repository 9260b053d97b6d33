"""The standard test of pointing: a grid for the bit rate, then two rings for Fitts's throughput.

Its figures are compared across years. Changing a size or a rule here makes another test: raise
VERSION, and the history keeps the two apart.

A slow pointer gives only a handful of trials, too few to resample. So each interval comes from
drawing the uncertain quantities (shares, mean times, spreads) from their sampling distributions.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from calibration.validation import Floats

Point = tuple[float, float]

VERSION = 2
GRID_SIDE = 6
RING_TARGETS = 9
FIELD_SHARE = 0.6
"""The field's side, as a share of the screen's shorter one. It leaves the edges to the beacons."""
TIMEOUT_S = 90.0
"""The least that it waits for a click."""
PATIENCE = 3.0
"""It waits this many times the person's forecast click, or their slowest hit so far."""
_TIRING_S = 600.0  # after a grid as long as this, the rings are left out
_MIN_TRIALS = 4
_TIMEOUTS_THAT_END_A_PART = 2

BITS_A_CELL = math.log2(GRID_SIDE**2 - 1)
_WIDTH_IN_DEVIATIONS = 4.133  # holds 96% of normally scattered clicks
_LEAST_DEVIATION_PX = 1.0
_LEAST_CLICKS = 3
_DRAWS = 4000

_Drawn = tuple[float, Floats]
"""A figure, and values that it might as well have had."""


class Part(NamedTuple):
    name: str
    least_s: float
    distance_in_widths: float = 0.0
    """From one target of a ring to the next."""


PARTS = (Part("grid", 120.0), Part("wide ring", 60.0, 3.0), Part("narrow ring", 60.0, 11.0))


class Target(NamedTuple):
    """A cell of the grid is square, and a target on a ring is round."""

    centre: Point
    width: float
    is_round: bool

    def holds(self, x: float, y: float) -> bool:
        dx, dy = x - self.centre[0], y - self.centre[1]
        reach = math.hypot(dx, dy) if self.is_round else max(abs(dx), abs(dy))
        return reach <= self.width / 2


@dataclass(frozen=True)
class Attempt:
    part: str
    target: Target
    start: Point
    end: Point | None
    """Where the click fell, or None if time ran out."""
    time_s: float

    @property
    def outcome(self) -> str:
        if self.end is None:
            return "timeout"
        return "hit" if self.target.holds(*self.end) else "wrong"


class PointingTest:
    """One click at each target. A part lasts its least time, and then to the end of a trial."""

    def __init__(
        self, width_px: int, height_px: int, seed: int | None = None, forecast_s: float = 0.0
    ) -> None:
        """`forecast_s` is how long this person's click is expected to take."""
        self.timeout_s = max(TIMEOUT_S, PATIENCE * forecast_s)
        self.side = FIELD_SHARE * min(width_px, height_px)
        self.centre = (width_px / 2, height_px / 2)
        self.attempts: list[Attempt] = []
        self._random = np.random.default_rng(seed)
        self._parts = list(PARTS)
        self._pointer = self._start = self.centre
        self._cued_s = 0.0
        self.target: Target | None = None
        self._cue()

    @property
    def part(self) -> Part | None:
        """None once the test is over."""
        return self._parts[0] if self._parts else None

    @property
    def progress(self) -> float:
        if self.part is None:
            return 1.0
        done = self._attempts_in(self.part)
        within = min(sum(a.time_s for a in done) / self.part.least_s, len(done) / _MIN_TRIALS, 1)
        return (len(PARTS) - len(self._parts) + within) / len(PARTS)

    def targets(self) -> list[Target]:
        """All that the present part shows."""
        if self.part is None:
            return []
        x, y = self.centre
        if not self.part.distance_in_widths:
            cell = self.side / GRID_SIDE
            steps = [(index - (GRID_SIDE - 1) / 2) * cell for index in range(GRID_SIDE)]
            return [Target((x + dx, y + dy), cell, False) for dy in steps for dx in steps]
        # Each move crosses the ring, as in ISO 9241-411, so the list is in the order of the cues.
        turn = 2 * math.pi * (RING_TARGETS // 2) / RING_TARGETS
        width_in_radii = 2 * math.sin(turn / 2) / self.part.distance_in_widths
        radius = self.side / (2 + width_in_radii)
        return [
            Target(
                (x + radius * math.sin(index * turn), y - radius * math.cos(index * turn)),
                radius * width_in_radii,
                True,
            )
            for index in range(RING_TARGETS)
        ]

    def move(self, x: float, y: float) -> None:
        self._pointer = (x, y)

    def click(self, t_s: float, x: float, y: float) -> None:
        self.move(x, y)
        self._end_trial(t_s, (x, y))

    def pass_time(self, t_s: float) -> None:
        if t_s - self._cued_s >= self.timeout_s:
            self._end_trial(t_s, None)

    def _end_trial(self, t_s: float, end: Point | None) -> None:
        if self.part is None or self.target is None or t_s <= self._cued_s:
            return
        self.attempts.append(
            Attempt(self.part.name, self.target, self._start, end, t_s - self._cued_s)
        )
        if self.attempts[-1].outcome == "hit":
            self.timeout_s = max(self.timeout_s, PATIENCE * self.attempts[-1].time_s)
        if _is_over(self.part, self._attempts_in(self.part)):
            # Someone who could not click once, or only very slowly, is spared the rest.
            has_clicked = any(attempt.end for attempt in self.attempts)
            is_tiring = self.part is PARTS[0] and t_s > _TIRING_S
            self._parts = self._parts[1:] if has_clicked and not is_tiring else []
        self._cued_s = t_s
        self._cue()

    def _cue(self) -> None:
        self._start = self._pointer
        if self.part is None:
            self.target = None
        elif self.part.distance_in_widths:
            ring = self.targets()
            if self.target not in ring:  # begin with a full crossing, from wherever the pointer is
                self.target = max(ring, key=lambda target: math.dist(target.centre, self._start))
            else:
                self.target = ring[(ring.index(self.target) + 1) % len(ring)]
        else:
            # Never the cell under the pointer, where clicking on the spot would score.
            cells = [c for c in self.targets() if c != self.target and not c.holds(*self._start)]
            self.target = cells[self._random.integers(len(cells))]

    def _attempts_in(self, part: Part) -> list[Attempt]:
        return [attempt for attempt in self.attempts if attempt.part == part.name]


def expected_length_s(click_s: float) -> float:
    grid_s, *rings_s = (max(part.least_s + click_s / 2, _MIN_TRIALS * click_s) for part in PARTS)
    return grid_s + (0 if grid_s > _TIRING_S else sum(rings_s))


def _is_over(part: Part, attempts: Sequence[Attempt]) -> bool:
    latest = [attempt.outcome for attempt in attempts[-_TIMEOUTS_THAT_END_A_PART:]]
    if latest.count("timeout") == _TIMEOUTS_THAT_END_A_PART:
        return True
    return len(attempts) >= _MIN_TRIALS and sum(a.time_s for a in attempts) >= part.least_s


def score(attempts: Sequence[Attempt]) -> dict[str, Any]:
    """JSON values. `throughput` is None unless both rings had enough clicks to show a spread."""
    random = np.random.default_rng(0)
    grid, *rings = ([a for a in attempts if a.part == part.name] for part in PARTS)
    figures = {"version": VERSION} | _with_interval("bit_rate", *_bit_rate(grid, random))
    throughputs = [found for ring in rings if (found := _throughput(ring, random))]
    if len(throughputs) < len(rings):
        return figures | {"throughput": None}
    values, draws = zip(*throughputs, strict=True)
    return figures | _with_interval("throughput", float(np.mean(values)), np.mean(draws, axis=0))


def _bit_rate(grid: Sequence[Attempt], random: np.random.Generator) -> _Drawn:
    """Each wrong click uses up a right one, as it would take one to undo it."""
    outcomes = [attempt.outcome for attempt in grid]
    counts = np.array([outcomes.count(name) for name in ("hit", "wrong", "timeout")])
    mean_s, means_s = _mean_time(grid, random)
    shares = random.dirichlet(counts + 1 / 3, _DRAWS)
    return (
        BITS_A_CELL * max(int(counts[0] - counts[1]), 0) / len(grid) / mean_s,
        BITS_A_CELL * np.maximum(shares[:, 0] - shares[:, 1], 0) / means_s,
    )


def _throughput(ring: Sequence[Attempt], random: np.random.Generator) -> _Drawn | None:
    """The effective index of difficulty over the time that each usable click took."""
    aimed = [found for attempt in ring if (found := _along_the_move(attempt))]
    if len(aimed) < _LEAST_CLICKS:
        return None
    distances, overshoots = np.array(aimed).T
    distance = float(np.mean(distances + overshoots))
    deviation = max(float(overshoots.std(ddof=1)), _LEAST_DEVIATION_PX)
    freedom = len(aimed) - 1
    deviations = deviation * np.sqrt(freedom / random.chisquare(freedom, _DRAWS))
    mean_s, means_s = _mean_time(ring, random)
    usable = len(aimed) / len(ring)  # strays and timeouts cost their time and earn nothing

    def bits(spread: Any) -> Any:
        return np.log2(distance / (_WIDTH_IN_DEVIATIONS * spread) + 1)

    return float(bits(deviation)) * usable / mean_s, bits(deviations) * usable / means_s


def _along_the_move(attempt: Attempt) -> tuple[float, float] | None:
    """The distance to the target, and how far past its centre the click fell. None for a stray."""
    move = np.subtract(attempt.target.centre, attempt.start)
    distance = float(np.hypot(*move))
    if attempt.end is None or math.dist(attempt.end, attempt.target.centre) >= distance / 2:
        return None
    return distance, float(np.subtract(attempt.end, attempt.target.centre) @ move / distance)


def _mean_time(attempts: Sequence[Attempt], random: np.random.Generator) -> _Drawn:
    times_s = np.array([attempt.time_s for attempt in attempts])
    mean_s = float(times_s.mean())
    relative_error = times_s.std(ddof=1) / mean_s / math.sqrt(len(times_s))
    steps = relative_error * random.standard_t(len(times_s) - 1, _DRAWS)
    return mean_s, mean_s * np.exp(np.clip(steps, -10, 10))


def _with_interval(name: str, value: float, draws: Floats) -> dict[str, Any]:
    low, high = np.quantile(draws, [0.025, 0.975])
    return {name: value, f"{name}_interval": [min(float(low), value), max(float(high), value)]}
