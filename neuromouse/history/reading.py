"""One profile's history over a range of days, read once for the window, the report and exports."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from typing import Any

from neuromouse.history.measures import artifact_shares
from neuromouse.history.questions import count_questions
from profiles.profile import Profile
from profiles.records import ALWAYS, Calibration, Change, Note, Period, Run, Session, TrialRecord

POINTING_TEST = "pointing_test"


@dataclass(frozen=True)
class History:
    name: str | None
    """None where it is left out."""
    period: Period
    calibrations: list[Calibration]
    runs: list[Run]
    sessions: list[Session]
    changes: list[Change]
    notes: list[Note]
    in_use: list[Calibration]
    """What drove the desktop at the period's end, however long before it was made."""
    questions: Counter[str] = field(default_factory=Counter)
    shares: dict[int, dict[str, float]] = field(default_factory=dict)
    """By the id of each calibration in use: how much of it muscle and the eyes could explain."""
    mode: str = "zoom"
    """As it is set now."""

    @cached_property
    def days(self) -> list[date]:
        """Those on which anything was recorded, in order."""
        records: list[Record] = [*self.calibrations, *self.runs, *self.sessions]
        return sorted({day_of(record) for record in records})

    @cached_property
    def simulated_count(self) -> int:
        records: list[Record] = [*self.calibrations, *self.runs, *self.sessions]
        return sum(record.simulated for record in records)

    @property
    def is_all_simulated(self) -> bool:
        """Only then is anything concluded from simulated records."""
        count = len(self.calibrations) + len(self.runs) + len(self.sessions)
        return count > 0 and self.simulated_count == count

    def only(self, *, simulated: bool) -> History:
        return replace(
            self,
            calibrations=[each for each in self.calibrations if each.simulated == simulated],
            runs=[each for each in self.runs if each.simulated == simulated],
            sessions=[each for each in self.sessions if each.simulated == simulated],
            in_use=[each for each in self.in_use if each.simulated == simulated],
        )

    def without_name(self) -> History:
        """Notes go too, as free text can name anyone. Advice can quote a file named after them."""
        words = re.findall(r"[^\W_]{2,}", self.name or "") or [self.name or "\0"]
        pattern = re.compile(
            rf"(?<![^\W\d_])(?:{'|'.join(map(re.escape, words))})(?![^\W\d_])", re.IGNORECASE
        )

        def masked(calibration: Calibration) -> Calibration:
            advice = tuple(pattern.sub("[name]", sentence) for sentence in calibration.advice)
            return replace(calibration, advice=advice)

        return replace(
            self,
            name=None,
            notes=[],
            calibrations=[masked(each) for each in self.calibrations],
            in_use=[masked(each) for each in self.in_use],
        )


Record = Calibration | Run | Session


@dataclass(frozen=True)
class Detail:
    """The bulky part of one calibration or run, read only when it is to be drawn."""

    record: Calibration | Run
    details: dict[str, Any]
    trials: list[TrialRecord]


def read_history(profile: Profile, period: Period = ALWAYS) -> History:
    until_then = profile.calibrations.all(Period(None, period.last))
    in_use = {c.method: c for c in until_then if c.active}
    for method, active in profile.calibrations.active().items():
        earlier = [c for c in until_then if c.method == method and c.verdict in ("good", "weak")]
        if active not in until_then and earlier:
            in_use[method] = earlier[-1]
    return History(
        name=profile.name,
        period=period,
        calibrations=[c for c in until_then if day_of(c) >= (period.first or date.min)],
        runs=profile.runs.all(period),
        sessions=profile.sessions.all(period),
        changes=profile.changes.all(period, routine=False),
        notes=profile.notes.all(period),
        in_use=list(in_use.values()),
        questions=count_questions(profile, period),
        shares={c.id: artifact_shares(profile.calibrations.details(c.id)) for c in in_use.values()},
        mode=str(profile.settings().get("mode", "zoom")),
    )


def read_detail(profile: Profile, record: Calibration | Run) -> Detail:
    if isinstance(record, Calibration):
        return Detail(record, profile.calibrations.details(record.id), [])
    return Detail(record, profile.runs.details(record.id), profile.runs.trials(record.id))


def time_of(record: Record) -> datetime:
    """By this computer's clock."""
    moment = record.created_at if isinstance(record, Calibration) else record.started_at
    return moment.astimezone()


def decoder_of(record: Record) -> int | None:
    """The id of the calibration that it tried. A session does not say."""
    return record.id if isinstance(record, Calibration) else getattr(record, "calibration_id", None)


def day_of(record: Record) -> date:
    return time_of(record).date()
