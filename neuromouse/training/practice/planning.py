"""Which of a profile's weights practice goes on with, and where it has got to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from neuromouse.decoding.decoder import Model
from neuromouse.training.practice.diary import is_practice, read_diary
from neuromouse.training.practice.schedule import Schedule
from neuromouse.training.practice.stages import TEST, Stage, fresh_starts, kind_and_labels, ladder
from profiles.records import Calibration, Run
from profiles.store import Store


@dataclass(frozen=True, eq=False)
class Lesson:
    start: Model | str
    stage: Stage
    calibration: Calibration | None
    """Where `start` is stored. None for starting weights."""
    schedule: Schedule
    carries: dict[str, dict[str, Any]]
    """How each stage's last run ended: its gain and its difficulty. The latest comes last."""

    @property
    def carry(self) -> dict[str, float]:
        """A stage that is new starts from the gain of the others."""
        carries = (*self.carries.values(), self.carries.get(self.stage.name, {}))
        return {key: value for carry in carries for key, value in carry.items()}


def plan_practice(store: Store, name: str, start: int | str | None = None) -> Lesson:
    """`start` is a calibration's id, or a kind with starting weights."""
    profile = store.profile(name)
    runs = [run for run in profile.runs.all() if is_practice(run)]
    if start is None:
        choices = worth_practising(profile.calibrations.all(), runs)
        start = choices[0].id if choices else next(iter(fresh_starts()))
    calibration = None if isinstance(start, str) else profile.calibrations.get(start)
    begin = (
        start if isinstance(start, str) else Model.from_arrays(profile.calibrations.weights(start))
    )
    method = kind_and_labels(begin)[0].method.name
    runs = [
        run
        for run in runs
        if calibration and (run.method, run.simulated) == (method, calibration.simulated)
    ]
    diary = read_diary(runs)
    carries: dict[str, dict[str, Any]] = {}
    for run, played in zip(runs, diary, strict=True):
        if played.finished and calibration and run.task.startswith(f"{calibration.kind}/"):
            carries.pop(played.stage, None)
            carries[played.stage] = run.figures.get("carry", {})
    schedule = Schedule(
        [stage for stage in ladder(begin) if stage.name != TEST],
        diary,
        date.today(),
        _days_between_tests(begin, calibration),
        has_one_command=isinstance(begin, Model) and len(begin.commands) == 1,
    )
    return Lesson(begin, schedule.next_stage, calibration, schedule, carries)


def worth_practising(stored: Sequence[Calibration], runs: Sequence[Run]) -> list[Calibration]:
    """Those in use, those in training, and each method's newest. The one to go on with is first.

    That is the one made or practised last, but a calibration that never earned the desktop and
    has had no practice comes after the trained weights of its method.
    """
    by_id = {one.id: one for one in stored}
    touched_at = {one.id: one.created_at for one in stored}
    practised: list[Calibration] = []
    for run in filter(is_practice, runs):
        one = by_id.get(run.calibration_id or 0)
        if one is None or one.simulated != run.simulated:
            continue
        if practised and run.task == f"{practised[-1].kind}/{TEST}" and _is_made_by(one, run):
            practised.pop()  # The test made a calibration of them, which takes their place.
        practised = [*(other for other in practised if other is not one), one]
        touched_at[one.id] = run.started_at
    # One that was fit for the desktop and is not in use has been set aside for a better one.
    unproven = [one for one in practised if one.verdict not in ("good", "weak")]
    trained = [*(one for one in stored if one.active), *unproven]
    newest = {one.method: one for one in stored}.values()

    def rank(one: Calibration) -> tuple[object, ...]:
        rivals = [t for t in trained if (t.method, t.simulated) == (one.method, one.simulated)]
        return not rivals or one in rivals, touched_at[one.id], one.id

    return sorted({one.id: one for one in (*trained, *newest)}.values(), key=rank, reverse=True)


def _is_made_by(calibration: Calibration, run: Run) -> bool:
    return calibration.p_value is not None and calibration.p_value == run.figures.get("p_value")


def _days_between_tests(start: Model | str, calibration: Calibration | None) -> int | None:
    kind, labels = kind_and_labels(start)
    if not kind.has_test:
        return None
    if isinstance(start, str) or not calibration or not (calibration.active or calibration.standby):
        return 1
    can_gain_commands = kind.test_can_add_commands and len(start.commands) < len(labels) - 1
    if not kind.is_learnt:
        return None
    # With nothing left to win, a weekly test still finds a command that has faded or was luck.
    return 2 if can_gain_commands or calibration.verdict != "good" else 7
