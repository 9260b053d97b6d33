"""Puts the report together: a one-page summary, the figures, then how each is defined."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from neuromouse.app.history import wording
from neuromouse.app.history.document import Report
from neuromouse.app.history.findings import examine
from neuromouse.app.history.reading import POINTING_TEST, History, read_detail, read_history
from neuromouse.app.history.sections import course
from neuromouse.app.history.sections.definitions import definitions
from neuromouse.app.history.sections.record import record_section
from neuromouse.app.history.sections.summary import summary
from neuromouse.app.home import open_store
from neuromouse.errors import NeuroMouseError
from profiles.folder import written_whole
from profiles.records import ALWAYS, Calibration, Period, Run


def build_report(
    name: str,
    period: Period = ALWAYS,
    *,
    anonymous: bool = False,
    also: Sequence[Calibration | Run] = (),
) -> Report:
    """It details the calibrations in use, the latest run and test, and those in `also`."""
    with open_store() as store:
        profile = store.profile(name)
        history = read_history(profile, period)
        history = history.without_name() if anonymous else history
        findings = examine(history)
        records = _worth_detailing(findings.evidence)
        wanted = {(type(record), record.id) for record in also}
        everything: list[Calibration | Run] = [*history.calibrations, *history.runs]
        records += [r for r in everything if (type(r), r.id) in wanted and r not in records]
        details = [read_detail(profile, record) for record in records]
    sections = [summary(findings)]
    if history.days:
        sections += [course.trends(findings), *map(record_section, details), course.log(history)]
    if history.days or history.notes:
        sections += [course.notes(history), definitions()]
    return Report(history.name, subtitle(history), sections)


def subtitle(history: History) -> str:
    first = history.period.first or next(iter(history.days), None)
    last = history.period.last or next(reversed(history.days), None)
    now = datetime.now().astimezone()
    parts = [" to ".join(map(wording.day, sorted({first, last})))] if first and last else []
    if history.days:
        counts = (
            wording.count(len(history.calibrations), "calibration"),
            wording.count(len(history.runs), "cued run"),
            wording.count(len(history.sessions), "session"),
        )
        parts.append(", ".join(counts))
    return " · ".join([*parts, f"written {wording.day(now)}, times in {now:%Z}"])


def _worth_detailing(history: History) -> list[Calibration | Run]:
    latest = {calibration.method: calibration for calibration in history.calibrations}
    in_use = {calibration.method: calibration for calibration in history.in_use}
    tests = [run for run in history.runs if run.task == POINTING_TEST]
    practice = [run for run in history.runs if run.task not in (POINTING_TEST, "morning_check")]
    checks = [run for run in history.runs if run.task == "morning_check"]
    return [*tests[-1:], *list((latest | in_use).values())[:3], *(practice or checks)[-1:]]


@contextmanager
def saved_whole(path: Path) -> Iterator[Path]:
    """A draft to write. An earlier file of that name stays until the new one is complete."""
    try:
        with written_whole(path) as draft:
            yield draft
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise NeuroMouseError(
            f"{path} cannot be written ({cause}): close it, or choose another place."
        ) from error
