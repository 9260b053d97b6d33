"""The first page: three answers, four figures, and the charts that bear them out."""

from __future__ import annotations

from datetime import timedelta

from neuromouse.app.history import measures, wording
from neuromouse.app.history.document import Answer, Block, Paragraph, Section, Tile, Tiles
from neuromouse.app.history.figures import over_time
from neuromouse.app.history.findings import Findings
from neuromouse.app.history.intervals import Estimate
from neuromouse.app.history.reading import POINTING_TEST, History, day_of
from neuromouse.app.history.sections import answers
from neuromouse.app.history.trends import Trend
from profiles.records import ALWAYS

KEY = (
    "Bars and bands: 95% confidence intervals. Dashed line: chance. Green triangles: "
    "recalibrations. Measured: on cued trials. Estimated: in daily use, with no known target."
)
_LAST_WEEK = timedelta(days=6)


def summary(findings: Findings) -> Section:
    history = findings.history
    if not history.days:
        return Section("Summary", _nothing_yet(history))
    blocks: list[Block] = [
        *_simulation_notice(history),
        answers.does_it_work(findings),
        answers.better_or_worse(findings),
        answers.why(findings),
        Tiles([*_measured_tiles(findings.evidence), *_daily_tiles(findings.evidence)]),
    ]
    panels = [over_time.trend_panel(findings, trend, 0.85) for trend in _key_trends(findings)]
    if findings.has_electrode_trend:
        panels.append(over_time.electrode_panel(findings, most=8))
    if panels:
        blocks.append(over_time.stack(findings, panels, KEY))
    if history.notes:
        note = history.notes[-1]
        text = wording.shortened(note.text, 220)
        blocks.append(Paragraph(f"Latest note, {wording.day(note.day)}: {text}"))
    return Section("Summary", blocks)


def _nothing_yet(history: History) -> list[Block]:
    if history.period != ALWAYS:
        return [Answer("Nothing was recorded on these days", "Choose a longer range of dates.")]
    return [
        Answer(
            "Nothing has been recorded yet",
            "This page fills by itself as NeuroMouse is used. It will then say whether it works, "
            "whether it is getting better or worse, and why.",
        ),
        Paragraph(
            "1. Calibrate, with the set-up wizard in the tray. That gives the first accuracy, "
            "beside its chance level."
        ),
        Paragraph(
            "2. Run the pointing test from the tray, now and at each visit. It takes about five "
            "minutes, and gives figures that compare from one visit to the next."
        ),
        Paragraph(
            "3. Do the morning check, and use the pointer. Trends appear after five days of use."
        ),
    ]


def _simulation_notice(history: History) -> list[Block]:
    if history.is_all_simulated:
        text = "No record here is of a real person's live use."
        return [Answer("SIMULATED", text, "warning")]
    if count := history.simulated_count:
        text = f"Simulated records ({count:,}) are marked, and count for nothing on this page."
        return [Paragraph(text, is_aside=True)]
    return []


def _tile(title: str, estimate: Estimate | None, unit: str, context: str, missing: str) -> Tile:
    if estimate is None:
        return Tile(title, "–", missing)
    lines = [*wording.uncertainty(estimate, unit).split("; "), context]
    return Tile(title, wording.amount(estimate.value, unit), "\n".join(filter(None, lines)))


def _measured_tiles(history: History) -> list[Tile]:
    tests = [run for run in history.runs if run.task == POINTING_TEST and run.figures]
    figures, day = (tests[-1].figures, wording.day(day_of(tests[-1]))) if tests else ({}, "")
    missing = "Too few clicks in the last test." if tests else "Run the pointing test."
    return [
        _tile(title, measures.test_figure(figures, name), "bit/s", f"measured\n{day}", missing)
        for name, title in (("bit_rate", "Grid bit rate"), ("throughput", "Fitts throughput"))
    ]


def _daily_tiles(history: History) -> list[Tile]:
    last_day = day_of(history.sessions[-1]) if history.sessions else None
    week = [s for s in history.sessions if last_day and last_day - day_of(s) <= _LAST_WEEK]
    context = f"7 days to {wording.day(last_day)}" if last_day else ""
    clicks = measures.clicks_an_hour(week)
    days = len({day_of(session) for session in week})
    use = Tile("Awake, a day of use", "–", "No daily use yet.")
    if days:
        awake = wording.duration(sum(session.awake_s for session in week) / days)
        paused = wording.duration(sum(session.paused_s for session in week) / days)
        use = Tile(use.title, awake, f"paused {paused}\nused on {days} of the\n{context}")
    return [
        _tile("Clicks an hour", clicks, "an hour", f"estimated\n{context}", "Too little use yet."),
        use,
    ]


def _key_trends(findings: Findings) -> list[Trend]:
    """The best measured and the best estimated trend: one that the answers cite, or the fullest."""
    cited = [shift.trend for shift in findings.falls + findings.rises]
    fullest = sorted(findings.judged, key=lambda trend: -len(trend.daily))
    ranked = list(dict.fromkeys(cited + fullest))
    firsts = [
        next((trend for trend in ranked if trend.is_measured == kind), None)
        for kind in (True, False)
    ]
    return list(dict.fromkeys([*filter(None, firsts), *ranked]))[:2]
