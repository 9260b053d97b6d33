"""Practice in words for a therapist or caregiver."""

from __future__ import annotations

from collections.abc import Sequence

from neuromouse.decoding.decoder import Model
from neuromouse.language.translation import tr
from neuromouse.methods.registry import kind_named
from neuromouse.training.practice.diary import Played, Score
from neuromouse.training.practice.judging import PracticeOutcome
from neuromouse.training.practice.planning import Lesson
from neuromouse.training.practice.schedule import Schedule
from neuromouse.training.practice.stages import PASSING_COVERAGE, TEST, Stage, hits_to_pass
from neuromouse.training.practice.tutorial_steps import Pupil, steps_for
from neuromouse.training.wizard.wording import duration, method_name, verdict_name, without_labels
from profiles.records import Calibration

_MOST_DONE_SHOWN = 4


def practice_in_words(outcome: PracticeOutcome) -> tuple[str, str]:
    """A heading and a message."""
    summary, lines = outcome.summary, []
    heading = tr("{hits} hits out of {trials}").format(**summary)
    if "coverage" in summary:
        heading = tr("{coverage:.0%} of the square visited").format(**summary)
        lines.append(tr("The pass mark is {share:.0%}.").format(share=PASSING_COVERAGE))
    elif summary["chance"]:
        luck = summary["chance"] * summary["trials"]
        lines.append(tr("Luck alone would give about {count:.0f}.").format(count=luck))
        if outcome.finished and outcome.stage.name != TEST:
            mark = hits_to_pass(summary["trials"], summary["chance"])
            lines.append(tr("The pass mark is {count}.").format(count=mark))
    if outcome.promoted:
        heading, lines = tr("The test is passed"), []
    if not outcome.finished:
        lines.append(tr("The game ended early."))
    return heading, " ".join([*lines, *(without_labels(tr(line)) for line in outcome.advice)])


def today_in_words(schedule: Schedule) -> list[str]:
    """What has been played today, and what is still to come."""
    titles = {game.name: tr(game.title) for game in schedule.games} | {TEST: tr("The test")}
    done = [run for run in schedule.diary if run.day == schedule.today and run.stage in titles]
    lines = [f"{titles[run.stage]} – {_result(run)}" for run in done[-_MOST_DONE_SHOWN:]]
    coming = schedule.rest_of_today()
    if not coming:
        return [*lines, tr("That is enough for today. Play on only if they are fresh.")]
    now, *later = (
        f"{titles[stage.name]} ({duration(schedule.seconds_for(stage))})" for stage in coming
    )
    lines.append(tr("Now – {game}").format(game=now))
    return lines + [tr("Then – {game}").format(game=game) for game in later]


def _result(run: Played) -> str:
    if not run.finished:
        return tr("ended early")
    result = tr("passed") if run.passed else tr("not yet")
    return f"{_count(run.score, run.score.reached)}, {result}" if run.score else result


def _count(score: Score, share: float) -> str:
    if not score.trials:
        return f"{share:.0%}"
    return tr("{hits} of {trials}").format(hits=round(share * score.trials), trials=score.trials)


def stage_in_words(stage: Stage, diary: Sequence[Played]) -> str:
    """Its last score and its pass mark."""
    if stage.name == TEST:
        return tr(
            "To pass, the commands must be told apart more clearly than luck does once in 200."
        )
    score = next((r.score for r in reversed(diary) if r.stage == stage.name and r.score), None)
    if score is None:
        assert stage.make_task is not None
        if not (luck := stage.make_task(stage.trials, None, {}).chance()):
            return tr("No score yet. Pass mark: {share:.0%}.").format(share=PASSING_COVERAGE)
        return tr("No score yet. Pass mark: about {hits} of {trials}.").format(
            hits=hits_to_pass(stage.trials, luck), trials=stage.trials
        )
    words = tr("Last score: {score}. Pass mark: {mark}.").format(
        score=_count(score, score.reached), mark=_count(score, score.pass_mark)
    )
    return f"{words} {tr(stage.also_needs)}" if stage.also_needs else words


def totals_in_words(diary: Sequence[Played]) -> str:
    days = len({run.day for run in diary})
    words = tr("{time} of practice on {days} days.") if days > 1 else tr("{time} of practice.")
    time = duration(sum(run.duration_s for run in diary))
    return words.format(time=time, days=days) if diary else tr("No practice yet.")


def desktop_in_words(lesson: Lesson) -> str:
    model, calibration = lesson.start, lesson.calibration
    if not isinstance(model, Model) or not calibration or not calibration.active:
        if not lesson.schedule.days_between_tests:
            return tr("This calibration is not the one in use.")
        return tr("The test unlocks the real pointer. Expect that to take some weeks.")
    words = commands_in_words(model)
    if lesson.schedule.days_between_tests:
        words += " " + tr("The test comes back as they improve.")
    return words


def commands_in_words(model: Model) -> str:
    return tr("On the desktop, {kept} of {tried} {commands}").format(
        kept=len(model.commands),
        tried=len(model.labels) - 1,
        commands=kind_named(model.kind).describe_commands(model),
    )


def calibration_in_words(calibration: Calibration) -> str:
    state = tr("in use") if calibration.active else verdict_name(calibration.verdict)
    if (calibration.adapted_at and not calibration.active) or calibration.p_value is None:
        state = tr("trained in practice")
    made = calibration.created_at.astimezone()
    return f"{method_name(calibration.method)}: {state} ({made.day} {made:%b})"


def passed_over(choices: Sequence[Calibration]) -> str:
    """Says so if practice does not go on with a newer calibration that showed no control."""
    for other in choices[1:]:
        first = choices[0]
        is_newer = other.created_at > (first.adapted_at or first.created_at)
        if is_newer and other.method == first.method and other.verdict not in ("good", "weak"):
            return tr(
                "The newest calibration showed no control, so practice goes on with the weights "
                "that they have trained. “Practise with” offers both."
            )
    return ""


def tutorial_in_words(pupil: Pupil) -> str:
    lessons = {
        "mouse": tr("waking, scrolling, clicking, typing, calling for help and sleeping"),
        "talk": tr("waking, answering, saying a need, spelling, calling for help and sleeping"),
        "question": tr("answering yes and no, and calling for help"),
    }
    total_s = sum(step.usual_s for step in steps_for(pupil, is_alone=False))
    return tr("The tutorial teaches {lessons}. At their pace it takes about {time}.").format(
        lessons=lessons[pupil.rung], time=duration(total_s)
    )
