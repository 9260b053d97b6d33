"""The course over time: every trend, the use of the day, and what was changed."""

from __future__ import annotations

from neuromouse.app.history import measures, wording
from neuromouse.app.history.document import Block, Heading, Paragraph, Section, Table
from neuromouse.app.history.figures import over_time
from neuromouse.app.history.findings import Findings
from neuromouse.app.history.reading import History, time_of
from neuromouse.app.history.sections.answers import held_out
from neuromouse.app.history.sections.summary import KEY
from neuromouse.app.history.trends import Trend

_MOST_ROWS = 20


def trends(findings: Findings) -> Section:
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
        if once := [_single_day(trend) for trend in found if len(trend.daily) == 1]:
            charts.append(Table({"On one day only": 0.44, "Day": 0.14, "Result": 0.42}, once))
        blocks += [Heading(heading), *(charts or [Paragraph(otherwise, is_aside=True)])]
    if findings.has_electrode_trend:
        panel = over_time.electrode_panel(findings, most=32)
        blocks += [Heading("Signal quality"), over_time.stack(findings, [panel])]
    if findings.evidence.sessions:
        chart = over_time.stack(findings, [over_time.use_panel(findings)])
        blocks += [Heading("Time asleep and paused"), chart, _reasons(findings.evidence)]
    return Section("Trends", blocks)


def _single_day(trend: Trend) -> list[str]:
    ((day, estimate),) = trend.daily
    title = trend.title + ", SIMULATED" * trend.is_simulated
    return [title, wording.day(day), wording.figure(estimate, trend.unit)]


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
            wording.words(each.method) + ", SIMULATED" * each.simulated,
            wording.verdict(each) + ", in use" * each.active,
            held_out(each),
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
