"""The history's figures over time. Methods, tasks, and real and simulated records never pool."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar

from neuromouse.history import measures, wording
from neuromouse.history import measures as intervals
from neuromouse.history.measures import Estimate
from neuromouse.history.reading import POINTING_TEST, History, Record, day_of
from neuromouse.methods.registry import usual_kinds
from profiles.records import Calibration, Run, Session

LEAST_CHANGE = 0.15
"""As a share of the better level's lead over chance."""
LEAST_CHANGE_IN_CLICKS = 0.4
"""Larger, since the number of clicks also follows what the person is doing."""
_MOST_POINTS = 100
_MOST_GROUPS = 12
"""Of each kind of record. The most recently used are kept."""

_Item = TypeVar("_Item")
_Key = TypeVar("_Key", bound=Hashable)
_Record = TypeVar("_Record", Calibration, Run, Session)


class Point(NamedTuple):
    day: date
    estimate: Estimate


@dataclass(frozen=True, eq=False)
class Trend:
    title: str
    unit: str
    measure: Callable[[Any], Estimate | None]
    by_day: Mapping[date, Sequence[Record]]
    least_change: float | None = LEAST_CHANGE
    """The smallest rise or fall worth a notice. None where more is not simply better."""

    @property
    def _first(self) -> Record:
        return next(iter(self.by_day.values()))[0]

    @property
    def method(self) -> str:
        return self._first.method

    @property
    def is_measured(self) -> bool:
        """On cued trials. In daily use nobody knows the true target."""
        return not isinstance(self._first, Session)

    @property
    def is_simulated(self) -> bool:
        return self._first.simulated

    @cached_property
    def daily(self) -> list[Point]:
        points = ((day, self.measure(records)) for day, records in self.by_day.items())
        return [Point(day, estimate) for day, estimate in points if estimate]

    @cached_property
    def step(self) -> str:
        return step_for([point.day for point in self.daily])

    @cached_property
    def points(self) -> list[Point]:
        """One a day, week or month: as fine as stays readable."""
        pooled = grouped(self.daily, lambda point: start_of(point.day, self.step))
        return [self.pooled(points) for points in pooled.values()]

    def pooled(self, daily: Sequence[Point]) -> Point:
        if len(daily) == 1:
            return daily[0]
        estimate = self.measure([record for point in daily for record in self.by_day[point.day]])
        assert estimate is not None  # each of these days was enough by itself
        values = [point.estimate.value for point in daily]
        most = max(estimate.value, 1.0) if self.unit in ("%", "") else math.inf
        middle = daily[0].day + (daily[-1].day - daily[0].day) / 2
        return Point(middle, intervals.widened(estimate, values, most))


def grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    groups: dict[_Key, list[_Item]] = {}
    for each in items:
        groups.setdefault(key(each), []).append(each)
    return groups


def step_for(days: Sequence[date]) -> str:
    for step in ("day", "week"):
        if len({start_of(day, step) for day in days}) <= _MOST_POINTS:
            return step
    return "month"


def start_of(day: date, step: str) -> date:
    if step == "month":
        return day.replace(day=1)
    return day - timedelta(days=day.weekday()) if step == "week" else day


def find_trends(history: History) -> list[Trend]:
    """Measured ones first."""
    tests = [run for run in history.runs if run.task == POINTING_TEST]
    practice = [run for run in history.runs if run.task != POINTING_TEST]
    trends = [
        *_of_tests(tests),
        *_of_calibrations(history.calibrations),
        *_of_practice(practice),
        *_of_sessions(history.sessions),
    ]
    return [trend for trend in trends if trend.daily]


def _groups(
    records: Sequence[_Record], subject: Callable[[_Record], str]
) -> Iterator[tuple[str, dict[date, list[_Record]]]]:
    """Each subject's records by day."""
    groups = grouped(records, lambda record: (record.simulated, subject(record)))
    latest = sorted(groups, key=lambda key: (not key[0], day_of(groups[key][-1])), reverse=True)
    return ((key[1], grouped(groups[key], day_of)) for key in latest[:_MOST_GROUPS])


def _averaged(measure: Callable[[Any], Estimate | None], records: Sequence[Any]) -> Estimate | None:
    estimates = [estimate for record in records if (estimate := measure(record))]
    return intervals.average(estimates) if estimates else None


def _of_tests(tests: Sequence[Run]) -> Iterator[Trend]:
    def conditions(run: Run) -> str:
        version = run.figures.get("version", 1)
        mode = wording.words(str(run.figures.get("mode", "zoom"))).capitalize()
        return f"{wording.words(run.method)}, {mode}" + ("" if version == 1 else f", v{version}")

    def figure(name: str, run: Run) -> Estimate | None:
        return measures.test_figure(run.figures, name)

    for subject, runs in _groups(tests, conditions):
        for name, title in (("bit_rate", "grid bit rate"), ("throughput", "Fitts throughput")):
            measure = partial(_averaged, partial(figure, name))
            yield Trend(f"Pointing test: {title} ({subject})", "bit/s", measure, runs)


def _of_calibrations(calibrations: Sequence[Calibration]) -> Iterator[Trend]:
    by_r = {wording.words(name) for name, kind in usual_kinds().items() if not kind.has_trials}
    for method, group in _groups(calibrations, wording.method):
        if method not in by_r:
            measure = partial(_averaged, measures.accuracy)
            yield Trend(f"Calibration accuracy ({method})", "%", measure, group)
            continue
        for axis, name in enumerate(("horizontal", "vertical")):
            measure = partial(_averaged, partial(measures.correlation, axis=axis))
            yield Trend(f"Calibration r, {name} ({method})", "", measure, group)


def _of_practice(practice: Sequence[Run]) -> Iterator[Trend]:
    def subject(run: Run) -> str:
        return f"{wording.words(run.task)} ({wording.words(run.method)})"

    for task, runs in _groups(practice, subject):
        yield Trend(f"Hits in {task}", "%", measures.hit_rate, runs)
        yield Trend(f"Time to target in {task}", "s", measures.time_to_target, runs, None)


def _of_sessions(sessions: Sequence[Session]) -> Iterator[Trend]:
    for method, group in _groups(sessions, lambda each: wording.words(each.method)):
        for title, unit, measure, least_change in (
            ("Bit rate of Zoom in daily use", "bit/s", measures.zoom_bit_rate, LEAST_CHANGE),
            ("Clicks an hour awake", "an hour", measures.clicks_an_hour, LEAST_CHANGE_IN_CLICKS),
            ("Actions cancelled", "%", measures.cancelled_share, None),
            ("Time with a usable signal", "%", measures.usable_share, LEAST_CHANGE),
        ):
            yield Trend(f"{title} ({method})", unit, measure, group, least_change)


def electrode_days(history: History) -> dict[str, dict[date, float]]:
    """{electrode: {day: share of good signal}}. Each record counts for as long as it lasted."""
    sums: dict[str, dict[date, list[float]]] = {}

    def add(day: date, shares: dict[str, float], seconds: float) -> None:
        for name, share in shares.items():
            cell = sums.setdefault(name, {}).setdefault(day, [0.0, 0.0])
            cell[0] += share * seconds
            cell[1] += seconds

    for session in history.sessions:
        worn_s = sum(next(iter(session.electrodes.values()), {}).values())
        add(day_of(session), measures.good_shares(session), max(worn_s, 1.0))
    for run in history.runs:
        add(day_of(run), run.contact, max(run.time_s, 1.0))
    for calibration in history.calibrations:
        add(day_of(calibration), calibration.contact, 180.0)  # about what one takes
    return {
        name: {day: good / total for day, (good, total) in sorted(days.items())}
        for name, days in sums.items()
    }
