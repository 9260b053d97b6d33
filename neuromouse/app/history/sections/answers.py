"""The clinician's three questions: does it work, is it getting better or worse, and why."""

from __future__ import annotations

from datetime import timedelta

from neuromouse.app.history import measures, shifts, wording
from neuromouse.app.history.document import Answer, Tone
from neuromouse.app.history.findings import Findings
from neuromouse.app.history.intervals import Estimate
from neuromouse.app.history.reading import POINTING_TEST, History, day_of
from neuromouse.app.history.shifts import Shift
from profiles.records import Calibration, Run

_RECENT = timedelta(days=30)
_NEAR_A_FALL = timedelta(days=3)
_ROUTINE_S = 600.0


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
        f"Calibration {which} ({wording.words(calibration.method)}), "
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
    if most_days < shifts.LEAST_DAYS:
        text = f"A trend needs the same figure on at least {shifts.LEAST_DAYS} days."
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
