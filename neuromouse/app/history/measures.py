"""Each figure of the history, worked out from one record or pooled over several.

Every function gives None where the records hold too little to say. Stored figures may come from
another release or an imported file, so none is assumed to be there or to be a number.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any

from neuromouse.app.history import intervals
from neuromouse.app.history.intervals import Estimate
from profiles.records import Calibration, Run, Session

LEAST_AWAKE_S = 60.0
# Not `signal_lost`: a headset is silent all night, too.
_FAULTS_OF_THE_SIGNAL = ("bad_signal", "muscle")
_ZOOM_SUMS = attrgetter(
    "zooms", "zoom_bits", "zoom_s", "zoom_bits_squared", "zoom_bits_by_s", "zoom_s_squared"
)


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
    return intervals.proportion(sum(run.hits for run in runs), trials)._replace(chance=chance)


def time_to_target(runs: Sequence[Run]) -> Estimate | None:
    """None where every trial is given the same time, as in a morning check."""
    hits = sum(run.hits for run in runs)
    if not hits or all(map(_has_fixed_times, runs)):
        return None
    return intervals.mean(hits, sum(r.hit_s for r in runs), sum(r.hit_s_squared for r in runs))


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
    return intervals.bits_a_trial(run.hits / run.trials, run.chance) * run.trials / run.time_s


def zoom_bit_rate(sessions: Sequence[Session]) -> Estimate | None:
    zooms, bits, seconds, *squares = map(sum, zip(*map(_ZOOM_SUMS, sessions), strict=True))
    if not zooms or seconds < 0.1:
        return None
    return intervals.ratio(zooms, bits, seconds, squares)


def clicks_an_hour(sessions: Sequence[Session]) -> Estimate | None:
    awake_s = sum(session.awake_s for session in sessions)
    if awake_s < LEAST_AWAKE_S:
        return None
    return intervals.rate(sum(session.clicks for session in sessions), awake_s / 3600)


def cancelled_share(sessions: Sequence[Session]) -> Estimate | None:
    cancels = sum(session.cancels for session in sessions)
    actions = cancels + sum(session.clicks for session in sessions)
    return intervals.proportion(cancels, actions) if actions else None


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
