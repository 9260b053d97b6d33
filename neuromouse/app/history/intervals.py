"""95% confidence intervals, by the textbook's methods."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache, lru_cache
from statistics import NormalDist
from typing import NamedTuple

Z = NormalDist().inv_cdf(0.975)


class Estimate(NamedTuple):
    value: float
    low: float | None = None
    """Both ends are None where there is too little data for an interval."""
    high: float | None = None
    chance: float | None = None

    @property
    def standard_error(self) -> float:
        return 0.0 if self.low is None or self.high is None else (self.high - self.low) / (2 * Z)

    @property
    def beats_chance(self) -> bool:
        return self.low is not None and self.chance is not None and self.low > self.chance


@cache
def t_quantile(freedom: int) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(freedom, 0.975))


def proportion(count: int, total: int) -> Estimate:
    """Wilson's score interval, which stays honest at 0% and 100%."""
    share = min(count / total, 1.0)
    centre = (share + Z**2 / (2 * total)) / (1 + Z**2 / total)
    margin = Z * math.sqrt(share * (1 - share) / total + (Z / total) ** 2 / 4) / (1 + Z**2 / total)
    return Estimate(share, max(min(centre - margin, share), 0), min(max(centre + margin, share), 1))


@lru_cache(maxsize=1024)
def _poisson_limits(count: int) -> tuple[float, float]:
    from scipy.special import gammaincinv

    return float(gammaincinv(count, 0.025)) if count else 0.0, float(gammaincinv(count + 1, 0.975))


def rate(count: int, exposure: float) -> Estimate:
    """Garwood's exact interval for a count of independent events."""
    low, high = _poisson_limits(count)
    return Estimate(count / exposure, low / exposure, high / exposure)


def mean(count: int, total: float, total_of_squares: float) -> Estimate:
    """Student's interval for a quantity that cannot be negative."""
    return _about(total / count, count, total_of_squares - total**2 / count, scale=1.0)


def ratio(count: int, top: float, bottom: float, squares: Sequence[float]) -> Estimate:
    """Σa / Σb over `count` pairs, given Σa², Σab and Σb²: the classical ratio estimator."""
    value = top / bottom
    residual = squares[0] - 2 * value * squares[1] + value**2 * squares[2]
    return _about(value, count, residual, scale=count / bottom)


def _about(value: float, count: int, squared_residuals: float, scale: float) -> Estimate:
    if count < 2:
        return Estimate(value)
    error = scale * math.sqrt(max(squared_residuals, 0) / (count - 1) / count)
    margin = t_quantile(count - 1) * error
    return Estimate(value, min(max(value - margin, 0), value), value + margin)


def average(estimates: Sequence[Estimate]) -> Estimate:
    """Of independent measurements of one thing."""
    count = len(estimates)
    value = sum(each.value for each in estimates) / count
    chances = [each.chance for each in estimates if each.chance is not None]
    chance = sum(chances) / len(chances) if chances else None
    ends = [
        (middle - low, high - middle)
        for middle, low, high, _ in estimates
        if low is not None and high is not None
    ]
    if len(ends) < count:
        return Estimate(value, chance=chance)
    below, above = (math.hypot(*side) / count for side in zip(*ends, strict=True))
    return Estimate(value, value - below, value + above, chance)


def widened(pooled: Estimate, daily_values: Sequence[float], most: float = math.inf) -> Estimate:
    """People vary from day to day. Pooled trials alone would claim more certainty than there is."""
    count = len(daily_values)
    if count < 3:
        return pooled
    centre = sum(daily_values) / count
    squares = sum((value - centre) ** 2 for value in daily_values)
    margin = t_quantile(count - 1) * math.sqrt(squares / (count - 1) / count)
    low = pooled.value - margin if pooled.value < 0 else max(pooled.value - margin, 0)
    high = min(pooled.value + margin, most)
    return pooled._replace(
        low=low if pooled.low is None else min(low, pooled.low),
        high=high if pooled.high is None else max(high, pooled.high),
    )


def bits_a_trial(hit_rate: float, chance: float) -> float:
    """Wolpaw's formula, for 1 / chance equally likely targets. At or below chance it gives 0."""
    if hit_rate <= chance or chance <= 0:
        return 0.0
    bits = hit_rate * math.log2(hit_rate / chance)
    if hit_rate < 1:
        bits += (1 - hit_rate) * math.log2((1 - hit_rate) / (1 - chance))
    return bits
