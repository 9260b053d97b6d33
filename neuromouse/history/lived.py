"""What the person lives with: the time that things take, the mistakes, and the time lost."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from neuromouse.history import measures, tallies
from neuromouse.history.measures import Estimate
from neuromouse.history.questions import CHECKS
from neuromouse.history.reading import POINTING_TEST, History, day_of
from profiles.records import Run, Session

RECENT = timedelta(days=30)
WEEK = timedelta(days=7)
_LEAST_TYPING_S = 30.0


def tested_click_s(tests: Sequence[Run]) -> Estimate | None:
    """All the time, over the targets hit. With no hit it is the whole time, which is too little."""
    trials, hits, time_s, hit_s, squares = (
        sum(getattr(run, name) for run in tests)
        for name in ("trials", "hits", "time_s", "hit_s", "time_s_squared")
    )
    if not hits:
        return Estimate(time_s) if time_s else None
    return measures.ratio(trials, time_s, hits, (squares, hit_s, hits))


def wrong_clicks(tests: Sequence[Run]) -> Estimate | None:
    clicks = sum(run.hits + run.wrong for run in tests)
    return measures.proportion(sum(run.wrong for run in tests), clicks) if clicks else None


def daily_click_s(sessions: Sequence[Session]) -> Estimate | None:
    """Of finished Zooms alone, so a click takes longer than this."""
    zooms, time_s = sum(s.zooms for s in sessions), sum(s.zoom_s for s in sessions)
    if not zooms or not time_s:
        return None
    return measures.mean(zooms, time_s, sum(s.zoom_s_squared for s in sessions))


def characters_a_minute(sessions: Sequence[Session]) -> Estimate | None:
    typing_s = total(sessions, "typing", "seconds")
    if typing_s < _LEAST_TYPING_S:
        return None
    return Estimate(60 * sum(map(tallies.characters, sessions)) / typing_s)


def check_counts(sessions: Sequence[Session]) -> Counter[str]:
    return Counter({outcome: round(total(sessions, "checks", outcome)) for outcome in CHECKS})


def answer_s(sessions: Sequence[Session]) -> Estimate | None:
    """All the time of the checks, over the right answers. With none it is the whole time."""
    time_s = total(sessions, "checks", "seconds")
    return Estimate(time_s / max(check_counts(sessions)["right"], 1)) if time_s else None


def wrong_answers(sessions: Sequence[Session]) -> Estimate | None:
    counts = check_counts(sessions)
    return measures.proportion(counts["wrong"], counts.total()) if counts.total() else None


def unusable_by_cause(sessions: Sequence[Session]) -> list[tuple[str, float]]:
    """Seconds, the longest first."""
    totals: dict[str, float] = {}
    for session in sessions:
        for cause, seconds in tallies.unusable_s(session).items():
            totals[cause] = totals.get(cause, 0.0) + seconds
    return sorted(totals.items(), key=lambda entry: -entry[1])


def unusable_s_a_day(sessions: Sequence[Session]) -> float:
    return sum(seconds for _, seconds in unusable_by_cause(sessions)) / days_in(sessions)


def awake_s_a_day(sessions: Sequence[Session]) -> float:
    return sum(session.awake_s for session in sessions) / days_in(sessions)


def days_in(sessions: Sequence[Session]) -> int:
    return len(set(map(day_of, sessions)))


def total(sessions: Sequence[Session], subject: str, name: str) -> float:
    return sum(tallies.tally(session, subject, name) for session in sessions)


def is_talk(sessions: Sequence[Session]) -> bool:
    awake_s = sum(session.awake_s for session in sessions)
    return (
        sum(map(tallies.talk_s, sessions)) > awake_s / 2 if awake_s else sessions[-1].mode == "talk"
    )


@dataclass(frozen=True)
class Present:
    """The records that speak for today."""

    week: list[Session]
    """Of the seven days up to the last day of use."""
    test: Run | None
    """The latest whole pointing test, if it is recent and of the method in use."""
    is_in_talk: bool

    @property
    def last_day(self) -> date | None:
        return day_of(self.week[-1]) if self.week else None

    @property
    def tested_click_s(self) -> Estimate | None:
        return tested_click_s([self.test]) if self.test else None

    @property
    def daily_click_s(self) -> Estimate | None:
        return daily_click_s([s for s in self.week if s.method == self.week[-1].method])

    @property
    def click_s(self) -> float | None:
        """The slower of the two. None too where the test hit nothing."""
        if self.test and not self.test.hits:
            return None
        return max((e.value for e in (self.tested_click_s, self.daily_click_s) if e), default=None)


def present_of(history: History) -> Present:
    last = history.sessions[-1] if history.sessions else None
    week = [s for s in history.sessions if last and day_of(last) - day_of(s) < WEEK]
    tests = [
        run
        for run in history.runs
        if run.task == POINTING_TEST and run.figures and is_recent(history, day_of(run))
        if not last or run.method == last.method or run.started_at > last.started_at
    ]
    is_in_talk = is_talk(week) if week else history.mode == "talk"
    return Present(week, next(reversed(tests), None), is_in_talk)


def is_recent(history: History, day: date) -> bool:
    return history.days[-1] - day <= RECENT
