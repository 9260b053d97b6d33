"""Each figure of the history with its 95% interval, from one record or pooled over several.

Every function gives None where the records hold too little to say. Stored figures may come from
another release or an imported file, so none is assumed to be there or to be a number.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from operator import attrgetter
from statistics import NormalDist
from typing import Any, NamedTuple

from profiles.records import Calibration, Run, Session

Z = NormalDist().inv_cdf(0.975)

MORNING_CHECK = "morning_check"
LEAST_AWAKE_S = 60.0
# Not `signal_lost`: a headset is silent all night, too.
_FAULTS_OF_THE_SIGNAL = ("bad_signal", "muscle")
_ZOOM_SUMS = attrgetter(
    "zooms", "zoom_bits", "zoom_s", "zoom_bits_squared", "zoom_bits_by_s", "zoom_s_squared"
)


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


def proportion(count: float, total: int) -> Estimate:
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


def number(value: Any) -> float | None:
    return float(value) if type(value) in (int, float) else None


def item(values: Any, index: int) -> Any:
    return values[index] if isinstance(values, list) and index < len(values) else None


def stored(value: Any, interval: Any = None, chance: Any = None) -> Estimate | None:
    middle, low, high = number(value), number(item(interval, 0)), number(item(interval, 1))
    if middle is None:
        return None
    if low is None or high is None:
        return Estimate(middle, chance=number(chance))
    return Estimate(middle, min(low, middle), max(high, middle), number(chance))


def accuracy(calibration: Calibration) -> Estimate | None:
    figures = calibration.figures
    return stored(figures.get("accuracy"), figures.get("interval"), figures.get("chance"))


def correlation(calibration: Calibration, axis: int) -> Estimate | None:
    return stored(
        *(item(calibration.figures.get(key), axis) for key in ("r", "r_interval", "null_r"))
    )


def test_figure(figures: Mapping[str, Any], name: str) -> Estimate | None:
    """`bit_rate` or `throughput` of a pointing test. Clicking at random scores nothing."""
    return stored(figures.get(name), figures.get(f"{name}_interval"), 0.0)


def hit_rate(runs: Sequence[Run]) -> Estimate | None:
    trials = sum(run.trials for run in runs)
    if not trials:
        return None
    chance = None
    if all(run.chance is not None for run in runs):
        chance = sum((run.chance or 0) * run.trials for run in runs) / trials
    return proportion(sum(run.hits for run in runs), trials)._replace(chance=chance)


def run_accuracy(runs: Sequence[Run]) -> Estimate | None:
    """Of morning checks, the share that the caregiver was shown. Of other runs, the hits."""
    shown = [estimate for run in runs if (estimate := _recognised(run))]
    return average(shown) if shown else hit_rate(runs)


def _recognised(run: Run) -> Estimate | None:
    found = stored(run.figures.get("accuracy"), run.figures.get("interval"), run.chance)
    if run.task != MORNING_CHECK or found is None or not 0 <= found.value <= 1:
        return None
    if found.low is None and run.trials:  # early checks kept no interval, and this is the widest
        return proportion(found.value * run.trials, run.trials)._replace(chance=run.chance)
    return found


def put_down_to(run: Run) -> str | None:
    """`eyes` or `muscle`, where they explained a run of practice."""
    return next(
        (cause for cause in ("eyes", "muscle") if run.figures.get("verdict") == cause), None
    )


def artifact_shares(details: Mapping[str, Any]) -> dict[str, float]:
    """Of `muscle` and `eye`, where they were checked: the largest share in any control signal."""
    shares = details.get("shares")
    rows = [r for r in shares.values() if isinstance(r, dict)] if isinstance(shares, dict) else []
    return {
        source: max(found)
        for source in ("muscle", "eye")
        if (found := [share for row in rows if (share := number(row.get(source))) is not None])
    }


def time_to_target(runs: Sequence[Run]) -> Estimate | None:
    """None where every trial is given the same time, as in a morning check."""
    hits = sum(run.hits for run in runs)
    if not hits or all(map(_has_fixed_times, runs)):
        return None
    return mean(hits, sum(r.hit_s for r in runs), sum(r.hit_s_squared for r in runs))


def _has_fixed_times(run: Run) -> bool:
    if not run.hits:
        return True
    mean_s = run.time_s / run.trials
    return run.trials > 1 and math.isclose(run.hit_s_squared / run.hits, mean_s**2, rel_tol=1e-6)


def run_bit_rate(run: Run) -> float | None:
    if (given := number(run.figures.get("bit_rate"))) is not None:
        return given
    if not run.chance or run.chance >= 1 or not run.time_s:
        return None
    return bits_a_trial(run.hits / run.trials, run.chance) * run.trials / run.time_s


def zoom_bit_rate(sessions: Sequence[Session]) -> Estimate | None:
    zooms, bits, seconds, *squares = map(sum, zip(*map(_ZOOM_SUMS, sessions), strict=True))
    if not zooms or seconds < 0.1:
        return None
    return ratio(zooms, bits, seconds, squares)


def clicks_an_hour(sessions: Sequence[Session]) -> Estimate | None:
    awake_s = sum(session.awake_s for session in sessions)
    if awake_s < LEAST_AWAKE_S:
        return None
    return rate(sum(session.clicks for session in sessions), awake_s / 3600)


def cancelled_share(sessions: Sequence[Session]) -> Estimate | None:
    cancels = sum(session.cancels for session in sessions)
    actions = cancels + sum(session.clicks for session in sessions)
    return proportion(cancels, actions) if actions else None


def usable_share(sessions: Sequence[Session]) -> Estimate | None:
    """Time awake, as a share of that and the time paused for a bad signal."""
    awake_s = sum(session.awake_s for session in sessions)
    lost_s = sum(
        seconds
        for session in sessions
        for reason, seconds in session.states.get("paused", {}).items()
        if reason in _FAULTS_OF_THE_SIGNAL
    )
    return Estimate(awake_s / (awake_s + lost_s)) if awake_s + lost_s >= LEAST_AWAKE_S else None


def good_shares(session: Session) -> dict[str, float]:
    """For each electrode, the share of the time for which its signal was good."""
    return {
        name: seconds.get("good", 0.0) / total
        for name, seconds in session.electrodes.items()
        if (total := sum(seconds.values())) > 0
    }


def time_by_reason(sessions: Sequence[Session]) -> dict[tuple[str, str], float]:
    """Seconds asleep or paused by (state, reason), longest first."""
    totals: dict[tuple[str, str], float] = {}
    for session in sessions:
        for state in ("paused", "asleep"):
            for reason, seconds in session.states.get(state, {}).items():
                totals[state, reason] = totals.get((state, reason), 0.0) + seconds
    return dict(sorted(totals.items(), key=lambda entry: -entry[1]))
