"""Practice in a profile: what to play next, and keeping what a run achieved."""

from __future__ import annotations

from dataclasses import dataclass

from calibration.tasks.scene import TrialResult
from neuromouse.decoding.decoder import Model
from neuromouse.methods.registry import kind_named
from neuromouse.storage.profile import add_outcome
from neuromouse.storage.standby import put_in_use
from neuromouse.training.practice.judging import PracticeOutcome
from neuromouse.training.practice.stages import Stage, fresh_starts, ladder, next_stage
from profiles.records import Calibration, TrialRecord
from profiles.store import Store

_SOME_CONTROL_P = 0.05


@dataclass(frozen=True, eq=False)
class Lesson:
    start: Model | str
    stage: Stage
    carry: dict[str, float]
    """The gain and the target's size with which the last run ended."""
    calibration: Calibration | None
    """Where `start` is stored. None for starting weights."""


def plan_practice(store: Store, name: str, start: int | str | None = None) -> Lesson:
    """`start` is a calibration's id, or a kind with starting weights.

    By default it is the newest calibration, fit for the desktop or not, or else starting weights.
    """
    profile = store.profile(name)
    if start is None:
        stored = profile.calibrations.all()
        start = stored[-1].id if stored else next(iter(fresh_starts()))
    if isinstance(start, str):
        return Lesson(start, ladder(start)[0], {}, None)

    calibration = profile.calibrations.get(start)
    model = Model.from_arrays(profile.calibrations.weights(start))
    runs = [
        run
        for run in profile.runs.all()
        if run.task.startswith(f"{model.kind}/")
        and run.simulated == calibration.simulated
        and run.figures.get("finished")
    ]
    history = [(run.task.partition("/")[2], bool(run.figures.get("passed"))) for run in runs]
    has_dropped = len(model.commands) < len(model.labels) - 1
    has_more_to_win = has_dropped and kind_named(model.kind).test_can_add_commands
    is_new_pass = bool(history) and history.count(history[-1]) == 1
    wants_test = not (calibration.active or calibration.standby) or (
        has_more_to_win and is_new_pass
    )
    carry = {key: value for run in runs for key, value in run.figures.get("carry", {}).items()}
    return Lesson(model, next_stage(ladder(model), history, wants_test), carry, calibration)


def save_practice(
    store: Store, name: str, lesson: Lesson, outcome: PracticeOutcome, simulated: bool = False
) -> None:
    """Keeps the trials and the weights. A passed test becomes the active calibration."""
    model = outcome.model
    if model is None or not outcome.results:
        return
    with store.atomic():
        profile = store.profile(name)
        calibration_id = _keep_weights(store, name, lesson, outcome, model, simulated)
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


def _keep_weights(
    store: Store, name: str, lesson: Lesson, outcome: PracticeOutcome, model: Model, simulated: bool
) -> int | None:
    """Gives the id of the calibration that the run belongs to."""
    calibrations = store.profile(name).calibrations
    stored = lesson.calibration and calibrations.get(lesson.calibration.id)
    if stored and stored.simulated != simulated:
        return stored.id  # the weights of one head must not learn from another
    if outcome.test and outcome.promoted:
        working = calibrations.active().get(model.method)
        promoted_id = add_outcome(calibrations, outcome.test, simulated)
        if not (simulated and working and not working.simulated):
            put_in_use(calibrations, promoted_id, "calibrated")
        return promoted_id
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
    # Someone who dozed through a run must not lose the pointer that they depend on.
    showed_control = outcome.summary["p_value"] <= _SOME_CONTROL_P
    is_tainted = outcome.verdict in ("eyes", "muscle")
    if not is_tainted and (showed_control or not (stored.active or stored.standby)):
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
