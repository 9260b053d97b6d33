"""Keeps what a run of practice achieved."""

from __future__ import annotations

from calibration.tasks.scene import TrialResult
from neuromouse.decoding.decoder import Model
from neuromouse.language.translation import tr
from neuromouse.storage.in_use import keep_the_better
from neuromouse.training.practice.judging import SOME_CONTROL_P, PracticeOutcome
from neuromouse.training.practice.planning import Lesson
from neuromouse.training.practice.stages import TEST
from neuromouse.training.practice.wording import commands_in_words
from profiles.calibrations import Calibrations
from profiles.records import Calibration, TrialRecord
from profiles.store import Store


def save_practice(
    store: Store, name: str, lesson: Lesson, outcome: PracticeOutcome, simulated: bool = False
) -> tuple[str, ...]:
    """Keeps the trials and the weights. After a test, gives what came of it for the desktop."""
    model, profile = outcome.model, store.profile(name)
    if model is None or not outcome.results:
        return ()
    stored = lesson.calibration and profile.calibrations.get(lesson.calibration.id)
    is_same_head = not stored or stored.simulated == simulated
    calibration_id, notes = stored.id if stored else None, list[str]()
    is_promoted = False
    if outcome.test and outcome.recording and outcome.promoted and is_same_head:
        decision = keep_the_better(
            store, name, outcome.test, [outcome.recording], simulated=simulated
        )
        notes += decision.notes
        if is_promoted := decision.is_in_use:
            calibration_id = decision.calibration_id
            notes.insert(0, commands_in_words(outcome.test.model))
    elif outcome.test and stored and stored.active:
        notes.append(tr("Their pointer stays as it was."))
    with store.atomic():
        if is_same_head and not is_promoted:
            calibration_id = _keep_weights(profile.calibrations, stored, outcome, model, simulated)
        run_id = profile.runs.start(
            f"{model.kind}/{outcome.stage.name}",
            method=model.method,
            chance=outcome.summary["chance"] or None,
            simulated=simulated,
            calibration_id=calibration_id,
        )
        if "coverage" not in outcome.summary:  # free practice has nothing to hit or miss
            for result in outcome.results:
                profile.runs.add_trial(run_id, _record_of(result))
        standing = {"finished": outcome.finished, "passed": outcome.passed}
        figures = outcome.summary | standing | {"verdict": outcome.verdict}
        profile.runs.finish(run_id, figures, outcome.details)
    return tuple(notes)


def _keep_weights(
    calibrations: Calibrations,
    stored: Calibration | None,
    outcome: PracticeOutcome,
    model: Model,
    simulated: bool,
) -> int:
    """Gives the id of the calibration that the run belongs to."""
    if stored is None:
        return calibrations.add(
            method=model.method,
            kind=model.kind,
            verdict="chance",
            p_value=None,
            advice=("These are starting weights, for practice. They have not been tested.",),
            weights=model.to_arrays(),
            active=False,
            simulated=simulated,
        )
    # Someone who dozed through a run must not lose the pointer that they depend on. A test's
    # weights reach it through `keep_the_better` alone.
    may_replace = outcome.stage.name != TEST and outcome.summary["p_value"] <= SOME_CONTROL_P
    is_tainted = outcome.verdict in ("eyes", "muscle")
    if not is_tainted and (may_replace or not (stored.active or stored.standby)):
        calibrations.save_adapted(stored.id, model.to_arrays(), "practice")
    return stored.id


def _record_of(result: TrialResult) -> TrialRecord:
    by_selection = {"right": "hit", "wrong": "wrong", "missed": "miss"}
    outcome = (
        by_selection[result.selection] if result.selection else "hit" if result.hit else "miss"
    )
    extra = {name: round(value, 3) for name, value in result.measures.items()}
    return TrialRecord(
        result.target, outcome, result.time_s, result.path, result.target_place, extra
    )
