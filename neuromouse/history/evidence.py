"""Whether it works: the cued trials that bear on that, and the answer that they give."""

from __future__ import annotations

from typing import NamedTuple

from neuromouse.decoding.rungs import SLOWEST_CLICK_S
from neuromouse.history import lived, measures, wording
from neuromouse.history.document import Answer, Tone
from neuromouse.history.findings import Findings
from neuromouse.history.questions import checks_in_words
from neuromouse.history.reading import History, day_of
from profiles.records import Calibration, Run

DOUBTFUL_SHARE = 0.5
"""Of muscle or the eyes. Practice puts a run down to muscle at the same share."""
_NOTABLE_SHARE = 0.1
_SIGNIFICANCE = 0.05  # as in the morning check, so that both call the same check a failure
_LEAST_CHECKS = 6  # fewer right answers in a row are too likely by luck
_MOST_WRONG = 0.1  # of the checks, beyond which no one should act on an answer
_SOURCES = {"muscle": "muscle", "eye": "the eyes"}
_FIT = ("good", "weak")


class Ground(NamedTuple):
    text: str
    passed: bool | None = None
    """None where it counts neither way."""


def does_it_work(findings: Findings) -> Answer:
    """Judged by cued trials alone. Where they disagree, the answer is the less hopeful one."""
    grounds = grounds_of(findings)
    headline, tone = _judge(findings, [each.passed for each in grounds if each.passed is not None])
    if tone == "good":
        headline, tone = _reservation(findings) or (headline, tone)
    how = (
        "Ask questions with known answers"
        if findings.present.is_in_talk
        else "Run the pointing test"
    )
    nothing = f"Nothing has been measured on cued trials. {how} from the tray."
    text = "\n".join(ground.text for ground in grounds) or nothing
    return Answer(f"Does it work? {headline}", text, tone)


def _judge(findings: Findings, passed: list[bool]) -> tuple[str, Tone]:
    main = main_calibration(findings.evidence)
    verdict = main.verdict if main else None
    if verdict is None and not passed and not findings.evidence.calibrations:
        return "Not measured", "info"
    if verdict not in _FIT and not any(passed):
        return "Not yet", "bad"
    if passed and not any(passed):
        return "The latest trials do not show it", "bad" if findings.falls else "warning"
    if findings.falls:
        return "Less well than it did", "warning"
    is_shown_in_use = any(ground.passed for ground in _in_use(findings.present))
    if all(passed) and (verdict == "good" or is_shown_in_use):
        return ("Yes" if passed else "Yes, in calibration"), "good"
    return ("Partly" if verdict else "In practice only"), "warning"


def _reservation(findings: Findings) -> tuple[str, Tone] | None:
    present = findings.present
    if not present.is_in_talk and (present.click_s or 0) > SLOWEST_CLICK_S:
        return "Too slow for a mouse", "warning"
    counts = lived.check_counts(present.week)
    is_unreliable = (
        counts["wrong"] > _MOST_WRONG * counts.total() or counts["unclear"] > counts["right"]
    )
    if present.is_in_talk and is_unreliable:
        return "Partly", "warning"
    if doubt := gravest_doubt(findings.evidence):
        return f"Yes, but it may be {doubt.source}", "warning"
    return None


def grounds_of(findings: Findings) -> list[Ground]:
    history, test = findings.evidence, findings.present.test
    main = main_calibration(history)
    # Practice of a new method is no evidence against the one that drives the desktop.
    runs = [
        run
        for run in history.runs
        if run.chance and run.trials and lived.is_recent(history, day_of(run))
        if not main or run.method == main.method
    ]
    # A game that was stopped early is not checked for muscle.
    sound = [r for r in runs if not measures.put_down_to(r) and r.figures.get("finished", True)]
    grounds = [*_in_use(findings.present), *map(_of_run, sound[-1:])]
    grounds += [_of_run(run) for run in runs[-1:] if measures.put_down_to(run)]
    doubt = gravest_doubt(history)
    in_use = [c for c in history.in_use if c is main or (doubt and c is doubt.calibration)]
    grounds += [Ground(_calibration(history, each, "in use")) for each in in_use]
    if last := failed_calibration(history) or (
        not main and next(reversed(history.calibrations), None)
    ):
        is_overtaken = any(run and run.started_at > last.created_at for run in (test, *sound[-1:]))
        counts = main is not None and last.method == main.method and not is_overtaken
        grounds.append(Ground(_calibration(history, last, "last tried"), False if counts else None))
    return grounds


def _in_use(present: lived.Present) -> list[Ground]:
    """The person's own way of acting, tried where the right outcome is known."""
    if present.is_in_talk:
        counts = lived.check_counts(present.week)
        clear = counts["right"] + counts["wrong"]
        share = measures.proportion(counts["right"], max(clear, 1))._replace(chance=0.5)
        passed = share.beats_chance if counts.total() >= _LEAST_CHECKS else None
        text = f"Checks in the last 7 days of use: {checks_in_words(counts)}."
        return [Ground(text, passed)] if counts.total() else []
    if (test := present.test) is None:
        return []
    bit_rate = measures.test_figure(test.figures, "bit_rate")
    text = (
        f"Pointing test, {wording.day(day_of(test))}: {test.hits} of {test.trials} targets "
        f"hit, {wording.count(test.wrong, 'wrong click')}."
    )
    # Someone slow has only four targets in the grid, so the rings may speak for them too.
    hits = measures.proportion(test.hits, max(test.trials, 1))._replace(chance=0.5)
    return [Ground(text, hits.beats_chance or bool(bit_rate and bit_rate.beats_chance))]


def _of_run(run: Run) -> Ground:
    task = wording.words(run.task)
    what = f"Practice ({task})" if "/" in run.task else wording.capital(task)
    which = f"{what}, {wording.day(day_of(run))}"
    if measures.put_down_to(run):
        return Ground(f"{which}: {wording.run_verdict(run)}.")
    accuracy = measures.run_accuracy([run])
    is_check = run.task == measures.MORNING_CHECK
    result = "recognised rightly" if is_check else f"{run.hits} of {run.trials} hit,"
    is_luck = (measures.number(run.figures.get("p_value")) or 0) > _SIGNIFICANCE
    passed = bool(accuracy and accuracy.beats_chance) and not is_luck
    return Ground(f"{which}: {result} {wording.figure(accuracy, '%')}.", passed)


def _calibration(history: History, calibration: Calibration, which: str) -> str:
    shares = "".join(
        f" {wording.capital(_SOURCES[source])} could explain {share:.0%} of it."
        for source, share in history.shares.get(calibration.id, {}).items()
        if share >= _NOTABLE_SHARE
    )
    return (
        f"Calibration {which} ({wording.method(calibration)}), {wording.day(day_of(calibration))}: "
        f"{wording.verdict(calibration)}, {wording.held_out(calibration)}."
    ) + shares


def main_calibration(history: History) -> Calibration | None:
    """Of those in use, the one that pointed in the last session, or else the best."""
    method = history.sessions[-1].method if history.sessions else None
    return min(
        history.in_use, key=lambda c: (c.method != method, c.verdict != "good"), default=None
    )


def failed_calibration(history: History) -> Calibration | None:
    """A recent one that failed after the one in use was made, and has not been made good since."""
    main = main_calibration(history)
    latest = {c.method: c for c in history.calibrations if c.p_value is not None}
    failed = [
        each
        for each in latest.values()
        if main and each.created_at > main.created_at and each.verdict not in _FIT
        if lived.is_recent(history, day_of(each))
    ]
    return min(failed, key=lambda c: main is None or c.method != main.method, default=None)


class Doubt(NamedTuple):
    share: float
    source: str
    calibration: Calibration


def gravest_doubt(history: History) -> Doubt | None:
    doubts = [
        Doubt(share, _SOURCES[source], each)
        for each in history.in_use
        for source, share in history.shares.get(each.id, {}).items()
        if share >= DOUBTFUL_SHARE
    ]
    return max(doubts, key=lambda doubt: doubt.share, default=None)
