"""Figures over time. Methods, decoders, tasks, and real and simulated records never pool."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar

from neuromouse.history import lived, measures, wording
from neuromouse.history.measures import Estimate
from neuromouse.history.reading import POINTING_TEST, History, Record, day_of, decoder_of
from neuromouse.methods.registry import usual_kinds
from profiles.records import Calibration, Run, Session

LEAST_CHANGE = 0.15
"""As a share of the better level's lead over chance."""
LEAST_CHANGE_IN_CLICKS = 0.4
"""Larger, since the number of clicks or characters also follows what the person is doing."""
LIVED, OTHER, BIT_RATE = range(3)
"""The order in which figures are told: first what the person lives with."""
_MOST_POINTS = 100
_MOST_GROUPS = 12
"""Of each kind of record. The most recently used are kept."""

_Item = TypeVar("_Item")
_Key = TypeVar("_Key", bound=Hashable)
_Record = TypeVar("_Record", Calibration, Run, Session)


class Point(NamedTuple):
    day: date
    estimate: Estimate


class _Part(NamedTuple):
    """One decoder's share of a day."""

    point: Point
    decoder: int | None
    records: list[Record]


@dataclass(frozen=True, eq=False)
class Trend:
    title: str
    unit: str
    measure: Callable[[Any], Estimate | None]
    by_day: Mapping[date, Sequence[Record]]
    least_change: float | None = LEAST_CHANGE
    """The smallest rise or fall worth a notice. None where more is not simply better."""
    rank: int = OTHER
    is_of_checks: bool = False
    in_use: frozenset[int] = frozenset()
    """The ids of the calibrations to mark."""

    @property
    def is_time(self) -> bool:
        """Then less is better."""
        return self.unit == "s"

    @property
    def is_of_calibrations(self) -> bool:
        return isinstance(self._first, Calibration)

    @property
    def _first(self) -> Record:
        return next(iter(self.by_day.values()))[0]

    @property
    def method(self) -> str:
        return self._first.method

    @property
    def is_measured(self) -> bool:
        """On cued trials. In daily use nobody knows the true target."""
        return self.is_of_checks or not isinstance(self._first, Session)

    @property
    def is_simulated(self) -> bool:
        return self._first.simulated

    @cached_property
    def _parts(self) -> list[_Part]:
        return [
            _Part(Point(day, estimate), decoder, own)
            for day, records in self.by_day.items()
            for decoder, own in grouped(records, decoder_of).items()
            if (estimate := self.measure(own))
        ]

    @cached_property
    def daily(self) -> list[Point]:
        """One a day: of the decoder in use if it was made then, or else of the day's last."""
        parts = sorted(self._parts, key=lambda part: (part.point.day, part.decoder in self.in_use))
        return list({part.point.day: part.point for part in parts}.values())

    @cached_property
    def step(self) -> str:
        return "day" if self.is_of_calibrations else step_for([point.day for point in self.daily])

    @cached_property
    def points(self) -> list[Point]:
        """One for each decoder and day, week or month: as fine as stays readable."""
        pools = grouped(self._parts, lambda p: (start_of(p.point.day, self.step), p.decoder))
        return sorted(map(self._pooled, pools.values()), key=lambda point: point.day)

    def is_in_use(self, point: Point) -> bool:
        return any(part.point is point and part.decoder in self.in_use for part in self._parts)

    def _pooled(self, parts: Sequence[_Part]) -> Point:
        daily = [part.point for part in parts]
        if len(daily) == 1:
            return daily[0]
        estimate = self.measure([record for part in parts for record in part.records])
        assert estimate is not None  # each of these days was enough by itself
        values = [point.estimate.value for point in daily]
        most = max(estimate.value, 1.0) if self.unit in ("%", "") else math.inf
        middle = daily[0].day + (daily[-1].day - daily[0].day) / 2
        return Point(middle, measures.widened(estimate, values, most))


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
    tests = [run for run in history.runs if run.task == POINTING_TEST and run.figures]
    practice = [r for r in history.runs if r.task != POINTING_TEST and not measures.put_down_to(r)]
    in_use = frozenset(calibration.id for calibration in history.in_use)
    trends = [
        *_of_tests(tests),
        *(replace(trend, in_use=in_use) for trend in _of_calibrations(history.calibrations)),
        *_of_practice(practice),
        *_of_sessions(history.sessions),
    ]
    return sorted((trend for trend in trends if trend.daily), key=lambda trend: trend.rank)


def _groups(
    records: Sequence[_Record], subject: Callable[[_Record], str]
) -> Iterator[tuple[str, dict[date, list[_Record]]]]:
    """Each subject's records by day."""
    groups = grouped(records, lambda record: (record.simulated, subject(record)))
    latest = sorted(groups, key=lambda key: (not key[0], day_of(groups[key][-1])), reverse=True)
    return ((key[1], grouped(groups[key], day_of)) for key in latest[:_MOST_GROUPS])


def _averaged(measure: Callable[[Any], Estimate | None], records: Sequence[Any]) -> Estimate | None:
    estimates = [estimate for record in records if (estimate := measure(record))]
    return measures.average(estimates) if estimates else None


def conditions_of(test: Run) -> str:
    """Tests compare where these agree. Version 2 differs from 1 only in waiting longer."""
    version = test.figures.get("version", 1)
    mode = wording.words(str(test.figures.get("mode", "zoom"))).capitalize()
    rules = (
        ", cut off at 90 s" * bool(test.timeouts)
        if version == 1
        else f", v{version}" * (version != 2)
    )
    return f"{wording.words(test.method)}, {mode}{rules}"


def _of_tests(tests: Sequence[Run]) -> Iterator[Trend]:
    def figure(name: str, run: Run) -> Estimate | None:
        return measures.test_figure(run.figures, name)

    for subject, runs in _groups(tests, conditions_of):
        where = f"in the pointing test ({subject})"
        yield Trend(f"Seconds a click {where}", "s", lived.tested_click_s, runs, rank=LIVED)
        yield Trend(f"Wrong clicks {where}", "%", lived.wrong_clicks, runs, None, LIVED)
        for name, title in (("bit_rate", "Grid bit rate"), ("throughput", "Fitts throughput")):
            measure = partial(_averaged, partial(figure, name))
            yield Trend(f"{title} {where}", "bit/s", measure, runs, rank=BIT_RATE)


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

    for task, runs in _groups([r for r in practice if r.task != measures.MORNING_CHECK], subject):
        yield Trend(f"Hits in {task}", "%", measures.hit_rate, runs)
        yield Trend(f"Time to target in {task}", "s", measures.time_to_target, runs, None)
    for method, runs in _groups([r for r in practice if r.task == measures.MORNING_CHECK], _method):
        yield Trend(f"Morning check accuracy ({method})", "%", measures.run_accuracy, runs)


def _method(record: Record) -> str:
    return wording.words(record.method)


def _of_sessions(sessions: Sequence[Session]) -> Iterator[Trend]:
    def lost_minutes(own: Sequence[Session]) -> Estimate:
        return Estimate(lived.unusable_s_a_day(own) / 60)

    varied = LEAST_CHANGE_IN_CLICKS
    pointing = [session for session in sessions if not lived.is_talk([session])]
    talking = [session for session in sessions if lived.is_talk([session])]
    for own, title, unit, measure, least_change, rank in (
        (pointing, "Seconds a click in daily use", "s", lived.daily_click_s, LEAST_CHANGE, LIVED),
        (pointing, "Characters a minute", "a minute", lived.characters_a_minute, varied, LIVED),
        (
            talking,
            "Characters a minute in Talk",
            "a minute",
            lived.characters_a_minute,
            varied,
            LIVED,
        ),
        (pointing, "Time without a usable mouse, a day", "min", lost_minutes, None, LIVED),
        (talking, "Time without a way to answer, a day", "min", lost_minutes, None, LIVED),
        (pointing, "Clicks an hour awake", "an hour", measures.clicks_an_hour, varied, OTHER),
        (pointing, "Actions cancelled", "%", measures.cancelled_share, None, OTHER),
        (sessions, "Time with a usable signal", "%", measures.usable_share, LEAST_CHANGE, OTHER),
        (
            pointing,
            "Bit rate of Zoom in daily use",
            "bit/s",
            measures.zoom_bit_rate,
            LEAST_CHANGE,
            BIT_RATE,
        ),
    ):
        for method, group in _groups(own, _method):
            yield Trend(f"{title} ({method})", unit, measure, group, least_change, rank)
    for method, group in _groups([each for each in sessions if "checks" in each.tallies], _method):
        of_checks = partial(Trend, by_day=group, rank=LIVED, is_of_checks=True)
        yield of_checks(f"Seconds an answer ({method})", "s", lived.answer_s)
        yield of_checks(f"Wrong answers ({method})", "%", lived.wrong_answers, least_change=None)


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
