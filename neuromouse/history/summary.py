"""The first page: what the person lives with; does it work, is it changing, and why; charts."""

from __future__ import annotations

from datetime import timedelta

from neuromouse.history import evidence, lived, tiles, wording
from neuromouse.history.document import Answer, Block, Paragraph, Section
from neuromouse.history.evidence import does_it_work
from neuromouse.history.figures import over_time
from neuromouse.history.findings import LEAST_DAYS, Findings, Shift
from neuromouse.history.questions import ASKED, checks_in_words
from neuromouse.history.reading import History, day_of
from neuromouse.history.trends import Trend
from profiles.records import ALWAYS

_NEAR_A_FALL = timedelta(days=3)
_ROUTINE_S = 1800.0  # a day without a usable mouse
_UNKNOWN = "The records do not say"
_WHAT_TO_ASK = "Ask about tiredness, illness, medicines and how the cap sits; then recalibrate."

KEY = (
    "Bars and bands: 95% confidence intervals. Dashed line: chance. Green triangles: "
    "recalibrations. Measured: on cued trials. Estimated: in daily use, with no known target."
)


def better_or_worse(findings: Findings) -> Answer:
    question = "Better or worse?"
    rises = [_rise(shift) for shift in findings.rises]
    if findings.falls:
        first, *rest = findings.falls
        unlike = [shift for shift in rest if shift.trend.is_measured != first.trend.is_measured]
        falls = [_fall(shift) for shift in [first, *(unlike or rest)[:1]]]
        if others := len(findings.falls) - len(falls):
            falls[-1] += f" {wording.count(others, 'other figure')} got worse too."
        earlier = [f"Progress before that: {rises[0]}"] if rises else []
        return Answer(f"{question} Performance has fallen", "\n".join(falls + earlier), "bad")
    if rises:
        return Answer(f"{question} Better", "\n".join(rises[:2]), "good")
    most_days = max((len(trend.daily) for trend in findings.judged), default=0)
    if most_days < LEAST_DAYS:
        text = f"A trend needs the same figure on at least {LEAST_DAYS} days."
        return Answer(f"{question} Too early to say", text)
    text = "No figure has risen or fallen by more than its ordinary change from day to day."
    return Answer(f"{question} No clear change", text)


def _change(shift: Shift, verb: str) -> str:
    """A time that "rose" would read as good news."""
    (before, now), trend = shift.levels, shift.trend
    levels = f"{wording.amount(before, trend.unit, bare=True)} to {wording.amount(now, trend.unit)}"
    return f"{trend.title} {'went' if trend.is_time else verb} from {levels}"


def _kind(shift: Shift) -> str:
    kind = "measured" if shift.trend.is_measured else "estimated"
    return f"{kind}, {wording.p_value(shift.p_value)}"


def _fall(shift: Shift) -> str:
    since = wording.day(shift.since)
    return f"{_change(shift, 'fell')} since about {since} ({_kind(shift)})."


def _rise(shift: Shift) -> str:
    first, last = wording.day(shift.before[0].day), wording.day(shift.after[-1].day)
    return f"{_change(shift, 'rose')}, {first} to {last} ({_kind(shift)})."


def why(findings: Findings) -> Answer:
    if fallen := findings.fallen_electrodes:
        shares = "; ".join(
            f"{wording.label(name)} was good {before:.0%} of the time before, and {after:.0%} now"
            for name, before, after in fallen[:3]
        )
        text = f"{shares}. Check the contact and the lead, then recalibrate."
        headline = f"Why? {_electrodes([each.name for each in fallen])} fell with it"
        return Answer(headline, " ".join([text, *_changes_near(findings)]), "warning")
    if poor := findings.poor_electrodes():
        shares = ", ".join(f"{wording.label(n)} {poor[n]:.0%}" for n in list(poor)[:4])
        text = f"Good signal on the last days recorded: {shares}. Check the contact and the lead."
        headline = f"Why? {_electrodes(list(poor))} had poor contact"
        return Answer(headline, " ".join([text, *_changes_near(findings)]), "warning")
    if findings.falls:
        headline = "No electrode fell with it" if findings.electrodes else _UNKNOWN
        advice = _WHAT_TO_ASK
        if findings.fall_of_gaze:
            advice += " Ask about the eyes too: if gaze is failing, start imagined movement now."
        return Answer(f"Why? {headline}", " ".join([*_changes_near(findings), advice]), "warning")
    return _what_holds_it_back(findings)


def _what_holds_it_back(findings: Findings) -> Answer:
    history = findings.evidence
    if failed := evidence.failed_calibration(history):
        text = f"That of {wording.day(day_of(failed))} was {wording.verdict(failed)}. " + " ".join(
            failed.advice or ["Check the contact, and calibrate again."]
        )
        return Answer("Why? The latest calibration failed", wording.shortened(text, 320), "warning")
    if doubt := evidence.gravest_doubt(history):
        text = (
            f"{doubt.share:.0%} of its control could come from {doubt.source}, and that may be "
            "lost as a disease advances. Calibrate again with the face relaxed and the eyes still."
        )
        headline = f"Why? {wording.capital(doubt.source)} may explain the calibration in use"
        return Answer(headline, text, "warning")
    latest = evidence.main_calibration(history) or next(reversed(history.calibrations), None)
    if latest and latest.verdict != "good" and latest.advice:
        text = wording.shortened(" ".join(latest.advice), 320)
        return Answer("Why? What the calibration found", text)
    has_failed = any(ground.passed is False for ground in evidence.grounds_of(findings))
    if has_failed or (latest and latest.verdict not in ("good", "weak")):
        headline = "The electrodes do not explain it" if findings.electrodes else _UNKNOWN
        return Answer(f"Why? {headline}", _WHAT_TO_ASK, "warning")
    if not findings.electrodes:
        return Answer("Why? Signal quality has not been recorded yet", "Daily use will record it.")
    text = "Every electrode had a good signal on the last days recorded."
    week = findings.present.week
    if week and lived.unusable_s_a_day(week) > _ROUTINE_S:
        cause, seconds = lived.unusable_by_cause(week)[0]
        text += f" In the last 7 days of use, {wording.duration(seconds)} went to this one cause."
        return Answer(f"Why? Time is lost: {wording.reason(cause)}", text, "warning")
    return Answer("Why? No fault found in the signal", text)


def _electrodes(names: list[str]) -> str:
    if len(names) > 4:
        return f"{len(names)} electrodes"
    listed = ", ".join(map(wording.label, names))
    return f"Electrode{'s' * (len(names) > 1)} {listed}"


def _changes_near(findings: Findings) -> list[str]:
    if not findings.falls:
        return []
    fall = findings.falls[0]
    near = [
        wording.change(change)
        for change in findings.history.changes
        if fall.before[-1].day - _NEAR_A_FALL <= change.changed_at.astimezone().date() <= fall.since
    ]
    near = list(dict.fromkeys(near))[-2:]
    return [f"Shortly before the fall: {'; '.join(near)}."] if near else []


def summary(findings: Findings) -> Section:
    history = findings.history
    if not history.days:
        return Section("Summary", _nothing_yet(history))
    blocks: list[Block] = [
        *_simulation_notice(history),
        tiles.leading_tiles(findings.present, history.period),
        does_it_work(findings),
        better_or_worse(findings),
        why(findings),
    ]
    panels = [over_time.trend_panel(findings, trend, 0.85) for trend in _key_trends(findings)]
    if findings.has_electrode_trend:
        panels.append(over_time.electrode_panel(findings, most=8))
    if panels:
        blocks.append(over_time.stack(findings, panels, KEY))
    blocks += tiles.bit_rates(findings.present)
    if asked := history.questions:
        text = f"Questions asked: {asked[ASKED]}. Checks with known answers:"
        blocks.append(Paragraph(f"{text} {checks_in_words(asked)}."))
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
            "1. Calibrate, with Set up in the tray. That gives the first accuracy, "
            "beside its chance level."
        ),
        Paragraph(
            "2. Run the pointing test from the tray, now and at each visit. It gives the seconds "
            "that a click takes, and the share of wrong clicks."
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


def _key_trends(findings: Findings) -> list[Trend]:
    """The best measured and the best estimated trend: one that the answers cite, or the fullest."""

    def merit(trend: Trend) -> tuple[bool, int, int, int]:
        is_old = not lived.is_recent(findings.evidence, trend.daily[-1].day)
        return is_old, -min(len(trend.points), LEAST_DAYS), trend.rank, -len(trend.daily)

    cited = [shift.trend for shift in findings.falls + findings.rises]
    ranked = list(dict.fromkeys(cited + sorted(findings.judged, key=merit)))
    unlike = [trend for trend in ranked if trend.is_measured != ranked[0].is_measured]
    return sorted([*ranked[:1], *(unlike or ranked[1:])[:1]], key=lambda trend: trend.rank)
