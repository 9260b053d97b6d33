"""Puts the report together: a one-page summary, the course over time, records and definitions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from neuromouse.errors import NeuroMouseError
from neuromouse.history import measures, wording
from neuromouse.history.definitions import definitions
from neuromouse.history.document import Block, Heading, Paragraph, Report, Section, Table
from neuromouse.history.figures import over_time
from neuromouse.history.findings import Findings, examine
from neuromouse.history.reading import POINTING_TEST, History, read_detail, read_history, time_of
from neuromouse.history.record import record_section
from neuromouse.history.summary import KEY, summary
from neuromouse.history.trends import Trend
from neuromouse.storage.home import open_store
from profiles.folder import written_whole
from profiles.records import ALWAYS, Calibration, Period, Run

_MOST_ROWS = 20


def course_section(findings: Findings) -> Section:
    blocks: list[Block] = [Paragraph(KEY, is_aside=True)]
    for heading, is_measured, otherwise in (
        ("Measured on cued trials", True, "No calibration, practice or test on these days."),
        ("Estimated from daily use", False, "Too little daily use on these days."),
    ):
        found = [trend for trend in findings.trends if trend.is_measured == is_measured]
        charts: list[Block] = [
            over_time.stack(findings, [over_time.trend_panel(findings, trend)])
            for trend in found
            if len(trend.daily) > 1
        ]
        if once := [row for trend in found if len(trend.daily) == 1 for row in _single_day(trend)]:
            charts.append(Table({"On one day only": 0.44, "Day": 0.14, "Result": 0.42}, once))
        blocks += [Heading(heading), *(charts or [Paragraph(otherwise, is_aside=True)])]
    if findings.has_electrode_trend:
        panel = over_time.electrode_panel(findings, most=32)
        blocks += [Heading("Signal quality"), over_time.stack(findings, [panel])]
    if findings.evidence.sessions:
        chart = over_time.stack(findings, [over_time.use_panel(findings)])
        blocks += [Heading("Time asleep and paused"), chart, _reasons(findings.evidence)]
    return Section("Trends", blocks)


def _single_day(trend: Trend) -> list[list[str]]:
    title = trend.title + ", SIMULATED" * trend.is_simulated
    return [
        [
            title + ", in use" * trend.is_in_use(point),
            wording.day(point.day),
            wording.figure(point.estimate, trend.unit),
        ]
        for point in trend.points
    ]


def _reasons(history: History) -> Table:
    total_s = max(sum(session.duration_s for session in history.sessions), 1e-9)
    awake = {("awake", ""): sum(session.awake_s for session in history.sessions)}
    times = awake | measures.time_by_reason(history.sessions)
    rows = [
        [state.capitalize(), wording.reason(why), wording.duration(s), f"{s / total_s:.1%}"]
        for (state, why), s in times.items()
        if s >= 0.5
    ]
    return Table({"State": 0.15, "Reason": 0.5, "Time": 0.2, "Share": 0.15}, rows[:12])


def log(history: History) -> Section:
    blocks: list[Block] = []
    calibrations = [
        [
            wording.moment(time_of(each)),
            wording.method(each) + ", SIMULATED" * each.simulated,
            wording.verdict(each) + ", in use" * each.active + ", on standby" * each.standby,
            wording.held_out(each),
        ]
        for each in history.calibrations
    ]
    columns = {"When": 0.18, "Method": 0.21, "Verdict": 0.17, "Held-out result": 0.44}
    blocks += _latest_rows("Calibrations", columns, calibrations)
    changes = [[wording.moment(each.changed_at), wording.change(each)] for each in history.changes]
    blocks += _latest_rows("Changes of settings and weights", {"When": 0.2, "What": 0.8}, changes)
    return Section("Calibrations and changes", blocks)


def _latest_rows(heading: str, columns: dict[str, float], rows: list[list[str]]) -> list[Block]:
    if not rows:
        return [Heading(heading), Paragraph("None on these days.", is_aside=True)]
    blocks: list[Block] = [Heading(heading), Table(columns, rows[::-1][:_MOST_ROWS])]
    if len(rows) > _MOST_ROWS:
        text = (
            f"The latest {_MOST_ROWS} of {len(rows):,}. Earlier dates, or the CSV, give the rest."
        )
        blocks.append(Paragraph(text, is_aside=True))
    return blocks


def notes(history: History) -> Section:
    if history.name is None:
        text = "Notes are left out with the name, since they may say who the person is."
        return Section("Notes", [Paragraph(text, is_aside=True)])
    if not history.notes:
        text = "None on these days. Write them in the history window."
        return Section("Notes", [Paragraph(text, is_aside=True)])
    rows = [[wording.day(note.day), note.text] for note in reversed(history.notes)]
    return Section("Notes", [Table({"Day": 0.2, "Note": 0.8}, rows)])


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
        sections += [course_section(findings), *map(record_section, details), log(history)]
    if history.days or history.notes:
        sections += [notes(history), definitions()]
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
    practice = [
        run for run in history.runs if run.task not in (POINTING_TEST, measures.MORNING_CHECK)
    ]
    checks = [run for run in history.runs if run.task == measures.MORNING_CHECK]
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
