"""The pointing test's two figures, each with a 95% interval.

A slow pointer gives only a handful of trials, too few to resample. So each interval comes from
drawing the uncertain quantities (shares, mean times, spreads) from their sampling distributions.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from calibration.pointing_test import GRID_SIDE, PARTS, VERSION, Attempt
from calibration.validation import Floats

BITS_A_CELL = math.log2(GRID_SIDE**2 - 1)
_WIDTH_IN_DEVIATIONS = 4.133  # holds 96% of normally scattered clicks
_LEAST_DEVIATION_PX = 1.0
_LEAST_CLICKS = 3
_DRAWS = 4000

_Drawn = tuple[float, Floats]
"""A figure, and values that it might as well have had."""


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
