"""The first page: does it work, is it changing, and why, with the charts that bear it out."""

from __future__ import annotations

from datetime import timedelta

from neuromouse.history import measures, wording
from neuromouse.history.document import Answer, Block, Paragraph, Section, Tile, Tiles, Tone
from neuromouse.history.figures import over_time
from neuromouse.history.findings import LEAST_DAYS, Findings, Shift
from neuromouse.history.measures import Estimate
from neuromouse.history.questions import ASKED, checks_in_words
from neuromouse.history.reading import POINTING_TEST, History, day_of
from neuromouse.history.trends import Trend
from profiles.records import ALWAYS, Calibration, Run

_RECENT = timedelta(days=30)
_LAST_WEEK = timedelta(days=6)
_NEAR_A_FALL = timedelta(days=3)
_ROUTINE_S = 600.0

KEY = (
    "Bars and bands: 95% confidence intervals. Dashed line: chance. Green triangles: "
    "recalibrations. Measured: on cued trials. Estimated: in daily use, with no known target."
)


def does_it_work(findings: Findings) -> Answer:
    """Judged by cued trials alone. Where they disagree, the answer is the less hopeful one."""
    history = findings.evidence
    main = _main_calibration(history)
    grounds = []
    run, test = _latest_run(history, main), _latest_test(history)
    hits = measures.hit_rate([run]) if run else None
    bit_rate = measures.test_figure(test.figures, "bit_rate") if test else None
    if test and bit_rate:
        grounds.append(
            f"Pointing test, {wording.day(day_of(test))}: {test.hits} of {test.trials} targets "
            f"hit, {wording.count(test.wrong, 'wrong click')}."
        )
    if run and hits:
        grounds.append(
            f"{wording.capital(wording.words(run.task))}, {wording.day(day_of(run))}: "
            f"{run.hits} of {run.trials} hit, {wording.figure(hits, '%')}."
        )
    if calibration := main or next(reversed(history.calibrations), None):
        grounds.append(_calibration(calibration, is_in_use=calibration is main))
    if not grounds:
        grounds = ["Nothing has been measured on cued trials. Run the pointing test from the tray."]
    checks = [estimate for estimate in (hits, bit_rate) if estimate]
    headline, tone = _judge(findings, main, checks)
    return Answer(f"Does it work? {headline}", "\n".join(grounds), tone)


def _judge(
    findings: Findings, main: Calibration | None, checks: list[Estimate]
) -> tuple[str, Tone]:
    passed = [estimate.beats_chance for estimate in checks]
    verdict = main.verdict if main else None
    if verdict is None and not checks and not findings.evidence.calibrations:
        return "Not measured", "info"
    if verdict not in ("good", "weak") and not any(passed):
        return "Not yet", "bad"
    if passed and not any(passed):
        return "The latest trials do not show it", "bad" if findings.falls else "warning"
    if findings.falls:
        return "Less well than it did", "warning"
    if all(passed) and (verdict == "good" or (passed and _latest_test(findings.evidence))):
        return ("Yes" if passed else "Yes, in calibration"), "good"
    return ("Partly" if verdict else "In practice only"), "warning"


def _calibration(calibration: Calibration, *, is_in_use: bool) -> str:
    verdict = wording.verdict(calibration)
    which = "in use" if is_in_use else "last tried"
    return (
        f"Calibration {which} ({wording.method(calibration)}), "
        f"{wording.day(day_of(calibration))}: {verdict}, {held_out(calibration)}."
    )


def held_out(calibration: Calibration) -> str:
    if accuracy := measures.accuracy(calibration):
        return f"accuracy {wording.figure(accuracy, '%')}"
    if not measures.correlation(calibration, 0):
        return "no result"
    x, y = (wording.figure(measures.correlation(calibration, axis), "") for axis in (0, 1))
    return f"r = {x} horizontally, {y} vertically"


def _latest(history: History, runs: list[Run]) -> Run | None:
    return runs[-1] if runs and history.days[-1] - day_of(runs[-1]) <= _RECENT else None


def _main_calibration(history: History) -> Calibration | None:
    """Of those in use, the one that pointed in the last session, or else the best."""
    method = history.sessions[-1].method if history.sessions else None
    return min(
        history.in_use, key=lambda c: (c.method != method, c.verdict != "good"), default=None
    )


def _latest_run(history: History, main: Calibration | None) -> Run | None:
    """Practice of a new method is no evidence against the one that drives the desktop."""
    runs = [run for run in history.runs if run.chance and run.trials]
    return _latest(history, [run for run in runs if not main or run.method == main.method])


def _latest_test(history: History) -> Run | None:
    tests = [run for run in history.runs if run.task == POINTING_TEST and run.figures]
    return _latest(history, tests)


def better_or_worse(findings: Findings) -> Answer:
    question = "Better or worse?"
    rises = [_rise(shift) for shift in findings.rises]
    if findings.falls:
        estimated = [shift for shift in findings.falls[1:] if not shift.trend.is_measured]
        falls = [
            _fall(shift) for shift in [findings.falls[0], *(estimated or findings.falls[1:])[:1]]
        ]
        if others := len(findings.falls) - len(falls):
            falls[-1] += f" {wording.count(others, 'other figure')} fell too."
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


def _levels(shift: Shift) -> str:
    (before, now), unit = shift.levels, shift.trend.unit
    return f"from {wording.amount(before, unit, bare=True)} to {wording.amount(now, unit)}"


def _kind(shift: Shift) -> str:
    kind = "measured" if shift.trend.is_measured else "estimated"
    return f"{kind}, {wording.p_value(shift.p_value)}"


def _fall(shift: Shift) -> str:
    since = wording.day(shift.since)
    return f"{shift.trend.title} fell {_levels(shift)} since about {since} ({_kind(shift)})."


def _rise(shift: Shift) -> str:
    first, last = wording.day(shift.before[0].day), wording.day(shift.after[-1].day)
    return f"{shift.trend.title} rose {_levels(shift)}, {first} to {last} ({_kind(shift)})."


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
        headline = "No electrode fell with it" if findings.electrodes else "The records do not say"
        advice = "Ask about tiredness, illness, medicines and how the cap sits; then recalibrate."
        if findings.fall_of_gaze:
            advice += " Ask about the eyes too: if gaze is failing, start imagined movement now."
        return Answer(f"Why? {headline}", " ".join([*_changes_near(findings), advice]), "warning")
    return _what_holds_it_back(findings)


def _what_holds_it_back(findings: Findings) -> Answer:
    history = findings.evidence
    latest = _main_calibration(history) or next(reversed(history.calibrations), None)
    if latest and latest.verdict != "good" and latest.advice:
        text = wording.shortened(" ".join(latest.advice), 320)
        return Answer("Why? What the calibration found", text)
    if not findings.electrodes:
        return Answer("Why? Signal quality has not been recorded yet", "Daily use will record it.")
    text = "Every electrode had a good signal on the last days recorded."
    pauses = [
        (reason, seconds)
        for (state, reason), seconds in measures.time_by_reason(history.sessions).items()
        if state == "paused" and seconds > _ROUTINE_S
    ]
    if pauses:
        reason, seconds = pauses[0]
        text += f" The main cause of pauses: {wording.reason(reason)}, {wording.duration(seconds)}."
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
        does_it_work(findings),
        better_or_worse(findings),
        why(findings),
        Tiles([*_measured_tiles(findings.evidence), *_daily_tiles(findings.evidence)]),
    ]
    panels = [over_time.trend_panel(findings, trend, 0.85) for trend in _key_trends(findings)]
    if findings.has_electrode_trend:
        panels.append(over_time.electrode_panel(findings, most=8))
    if panels:
        blocks.append(over_time.stack(findings, panels, KEY))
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
