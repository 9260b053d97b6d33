"""What a history shows: real rises and falls, and the electrodes that fell with them.

The day is the unit of every test here: a thousand clicks on one bad day are one bad day.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.history.lived import Present, present_of
from neuromouse.history.reading import History
from neuromouse.history.trends import Point, Trend, electrode_days, find_trends
from neuromouse.methods.registry import may_flicker

SIGNIFICANCE = 0.01
LEAST_DAYS = 5
LEAST_ELECTRODE_FALL = 0.1
_DAYS_BEFORE = (6, 14)
"""The short stretch is for someone who had only just learnt, whose earlier days were low too."""
_LEAST_BEFORE, _LEAST_AFTER, _DAYS_NOW = 3, 2, 7

POOR_CONTACT = 0.8
_RECENT_DAYS = 3


@dataclass(frozen=True)
class Shift:
    trend: Trend
    before: Sequence[Point]
    after: Sequence[Point]
    p_value: float

    @property
    def since(self) -> date:
        return self.after[0].day

    @property
    def levels(self) -> tuple[float, float]:
        """The mean of the days before, and of the latest days."""
        return _mean(self.before), _mean(self.after[-_DAYS_NOW:])


class ElectrodeFall(NamedTuple):
    name: str
    before: float
    after: float


def find_fall(trend: Trend) -> Shift | None:
    """Test each day as the start of a lasting fall, corrected for the number of tests."""
    daily = trend.daily
    if len(daily) < LEAST_DAYS:
        return None
    levels, errors = _leads(trend, daily)
    days = range(_LEAST_BEFORE, len(daily) - _LEAST_AFTER + 1)
    tried = {(max(start - length, 0), start) for start in days for length in _DAYS_BEFORE}
    earliest, starts = np.array(sorted(tried)).T
    ends = np.full_like(starts, len(daily))
    higher, lower, p_values = _compare(levels, errors, (earliest, starts), (starts, ends))
    # Bonferroni's correction, weighted so that years of history do not hide this week's fall.
    weights = 1 / (ends - starts)
    p_values = np.minimum(p_values * weights.sum() / weights, 1)
    latest = np.where(ends - starts > 2, levels[-3:].mean(), lower)
    found = (p_values < SIGNIFICANCE) & _is_large(trend, higher, np.maximum(lower, latest))
    if not found.any():
        return None
    # Of the days that pass, the one that splits the trend most cleanly is where the fall began.
    sizes = 1 / (starts - earliest) + 1 / (ends - starts)
    best = int(np.argmax(np.where(found, (higher - lower) ** 2 / sizes, -1)))
    start = starts[best]
    return Shift(trend, daily[earliest[best] : start], daily[start:], float(p_values[best]))


def find_rise(trend: Trend, fall: Shift | None = None) -> Shift | None:
    """The first days against the last ones, or against the last before a fall."""
    daily = [point for point in trend.daily if fall is None or point.day < fall.since]
    if len(daily) < LEAST_DAYS:
        return None
    first = min(max(len(daily) // 3, _LEAST_AFTER), _DAYS_NOW)
    last = len(daily) - min(max(len(daily) // 3, _LEAST_BEFORE), _DAYS_NOW)
    spans = np.array([[[last], [len(daily)]], [[0], [first]]])
    higher, lower, p_values = _compare(*_leads(trend, daily), spans[0], spans[1])
    if p_values[0] < SIGNIFICANCE and _is_large(trend, higher, lower)[0]:
        return Shift(trend, daily[:first], daily[last:], float(p_values[0]))
    return None


def electrodes_that_fell(
    fall: Shift, electrodes: Mapping[str, Mapping[date, float]]
) -> list[ElectrodeFall]:
    """Those whose share of good signal dropped between the same two stretches, worst first."""
    fallen = []
    first, since, last = fall.before[0].day, fall.since, fall.after[-1].day
    for name, days in electrodes.items():
        before = [share for day, share in days.items() if first <= day < since]
        after = [share for day, share in days.items() if since <= day <= last]
        if min(len(before), len(after)) < _LEAST_AFTER:
            continue
        shares = np.array(before + after)
        spans = np.array([[[0], [len(before)]], [[len(before)], [len(shares)]]])
        p_value = _compare(shares, np.zeros_like(shares), spans[0], spans[1])[2][0]
        found = ElectrodeFall(name, float(np.mean(before)), float(np.mean(after[-_DAYS_NOW:])))
        if found.before - found.after >= LEAST_ELECTRODE_FALL and p_value < 0.05:
            fallen.append(found)
    return sorted(fallen, key=lambda each: each.after - each.before)


def _mean(points: Sequence[Point]) -> float:
    return sum(point.estimate.value for point in points) / len(points)


def _leads(trend: Trend, daily: Sequence[Point]) -> tuple[Floats, Floats]:
    """How far each day is from chance towards perfect, so that more commands are not a fall."""
    values, chances, errors = np.array(
        [(e.value, min(e.chance or 0.0, 0.99), e.standard_error) for _, e in daily]
    ).T
    if trend.is_time:
        return 1 / values, errors / values**2  # as speeds
    return (values - chances) / (1 - chances), errors / (1 - chances)


def _is_large(trend: Trend, higher: Floats, lower: Floats) -> Any:
    return (higher > 0) & (higher - lower >= (trend.least_change or 0) * higher)


def _compare(values: Floats, errors: Floats, first: Any, second: Any) -> tuple[Any, Any, Any]:
    """Means of each pair of (start, stop) spans, and one-sided p that the first is no higher.

    The t-test takes the larger of the pooled and the separate standard error. Days that happen to
    agree closely are not taken to be more certain than their own trials allow.
    """
    from scipy.special import stdtr

    sums = np.cumsum(np.pad([values, values**2, errors**2], ((0, 0), (1, 0))), axis=1)

    def moments(start: Any, stop: Any) -> tuple[Any, Any, Any]:
        count = stop - start
        total, squares, sampling = sums[:, stop] - sums[:, start]
        between_days = (squares - total**2 / count) / (count - 1)
        return count, total / count, np.maximum(between_days, sampling / count).clip(1e-8)

    (n1, mean1, variance1), (n2, mean2, variance2) = moments(*first), moments(*second)
    freedom = n1 + n2 - 2
    pooled = ((n1 - 1) * variance1 + (n2 - 1) * variance2) / freedom * (1 / n1 + 1 / n2)
    error = np.sqrt(np.maximum(pooled, variance1 / n1 + variance2 / n2))
    return mean1, mean2, stdtr(freedom, (mean2 - mean1) / error)


@dataclass(frozen=True, eq=False)
class Findings:
    history: History
    evidence: History
    """The real records, or the simulated ones if there are no others."""
    trends: list[Trend]
    judged: list[Trend]
    """The trends of performance in the evidence."""
    falls: list[Shift]
    rises: list[Shift]
    electrodes: dict[str, dict[date, float]]
    fallen_electrodes: list[ElectrodeFall]

    @cached_property
    def present(self) -> Present:
        return present_of(self.evidence)

    @property
    def has_electrode_trend(self) -> bool:
        return any(len(days) > 1 for days in self.electrodes.values())

    @property
    def fall_of_gaze(self) -> Shift | None:
        """A lasting fall with beacons, which the electrodes do not explain."""
        is_explained = self.fallen_electrodes or self.poor_electrodes()
        falls = (fall for fall in self.falls if may_flicker(fall.trend.method))
        return None if is_explained else next(falls, None)

    def fall_of(self, trend: Trend) -> Shift | None:
        return next((fall for fall in self.falls if fall.trend is trend), None)

    def poor_electrodes(self) -> dict[str, float]:
        """The share of good signal of those that were poor on the last days of use."""
        recent = sorted({day for days in self.electrodes.values() for day in days})[-_RECENT_DAYS:]
        shares = {
            name: sum(known) / len(known)
            for name, days in self.electrodes.items()
            if (known := [days[day] for day in recent if day in days])
        }
        return {
            n: shares[n] for n in sorted(shares, key=shares.__getitem__) if shares[n] < POOR_CONTACT
        }


def examine(history: History) -> Findings:
    evidence = history.only(simulated=history.is_all_simulated)
    trends = find_trends(history)
    judged = [t for t in trends if t.least_change and t.is_simulated == history.is_all_simulated]
    falls, rises = [], []
    for trend in (each for each in judged if _is_current(each, evidence)):
        if fall := find_fall(trend):
            falls.append(fall)
        if rise := find_rise(trend, fall):
            rises.append(rise)
    for shifts in (falls, rises):
        shifts.sort(
            key=lambda shift: (shift.trend.rank, not shift.trend.is_measured, shift.p_value)
        )
    electrodes = electrode_days(evidence)
    fallen: dict[str, ElectrodeFall] = {}
    for fall in falls:
        for electrode in electrodes_that_fell(fall, electrodes):
            fallen.setdefault(electrode.name, electrode)
    return Findings(
        history, evidence, trends, judged, falls, rises, electrodes, list(fallen.values())
    )


def _is_current(trend: Trend, evidence: History) -> bool:
    """A task or a method that was given up months ago says nothing of today."""
    return (evidence.days[-1] - trend.daily[-1].day).days <= 90
