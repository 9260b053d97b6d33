"""What a run showed, and whether the decoder has earned the desktop."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from calibration.tasks.base import Task
from calibration.tasks.scene import TrialResult
from calibration.validation import validate, verdict_of
from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Model, Outcome
from neuromouse.decoding.kind import DesktopTest
from neuromouse.eeg.recording import Recording
from neuromouse.training.practice.control import TaskController
from neuromouse.training.practice.log import REACTION_S, Episode, Log, run_details
from neuromouse.training.practice.stages import TEST, Stage, is_passed

SOME_CONTROL_P = 0.05

_FEWEST_TRIALS = 4
"""Of each command in the test, and of any run that is checked for the eyes."""
_TRIALS_TO_TELL_MUSCLE = 16

_ADVICE = {
    "good": "The test shows good control.",
    "weak": "The test shows real but weak control. Pointing with it is slow: keep practising.",
    "chance": "The commands could not be told apart in this test. That is usual in the first "
    "weeks: keep practising, a little every day.",
    "muscle": "The commands came from muscles of the face or neck, not from the brain. Practise "
    "with the jaw and forehead relaxed.",
}


@dataclass(frozen=True, eq=False)
class PracticeOutcome:
    stage: Stage
    model: Model | None
    """With what it has learnt. None if the run ended before its starting weights were made."""
    results: tuple[TrialResult, ...]
    summary: dict[str, Any]
    finished: bool
    passed: bool = False
    verdict: str | None = None
    """A finished test's verdict, or `eyes` or `muscle` where they explain a game."""
    test: Outcome | None = None
    """A finished test, in the form of a calibration."""
    recording: Recording | None = None
    """The EEG of a finished test, with the trials on which it was judged."""
    advice: tuple[str, ...] = ()
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def promoted(self) -> bool:
        return self.test is not None and self.test.fit_for_desktop


def judge(stage: Stage, task: Task, controller: TaskController | None, log: Log) -> PracticeOutcome:
    model = controller.snapshot() if controller else None
    summary = task.summary() | {"duration_s": log.duration_s}
    outcome = PracticeOutcome(stage, model, tuple(task.results), summary, task.finished)
    if controller is None or model is None or len(task.results) < _FEWEST_TRIALS:
        return outcome
    recording = log.recording()
    episodes = [episode for episode in log.episodes if episode.is_scored]
    outcome = replace(outcome, details=run_details(recording, episodes, controller))
    intended = _intended_velocity(recording, episodes) if episodes else None
    verdict, advice, details = controller.kind.review_run(
        controller.decoder.model, recording, intended
    )
    outcome = replace(outcome, verdict=verdict, advice=advice, details=outcome.details | details)
    if not task.finished:
        return outcome
    if stage.name == TEST:
        return _with_test(outcome, model, controller, recording, episodes)
    if controller.kind.muscle_can_steer and _is_mostly_muscle(outcome):
        return replace(outcome, verdict="muscle", advice=(_ADVICE["muscle"],))
    if outcome.verdict:
        return outcome
    passed = is_passed(outcome.summary)
    progress = ["Well done: this stage is passed."] if passed else ["Not yet.", stage.also_needs]
    return replace(outcome, passed=passed, advice=(*filter(None, progress), *outcome.advice))


def _is_mostly_muscle(outcome: PracticeOutcome) -> bool:
    """Tension too slight to hold the cursor can still steer it, and must not be learnt."""
    shares = [share["muscle"] or 0.0 for share in outcome.details.get("shares", {}).values()]
    was_steered = outcome.summary["p_value"] <= SOME_CONTROL_P
    return (
        was_steered
        and len(outcome.results) >= _TRIALS_TO_TELL_MUSCLE
        and max(shares, default=0.0) > 0.5
    )


def _intended_velocity(recording: Recording, episodes: Sequence[Episode]) -> Floats:
    """(2, samples), and NaN between trials."""
    intended = np.full((2, recording.samples_uv.shape[1]), np.nan)
    for episode in episodes:
        count = episode.stop - episode.start
        pushes = np.array(episode.pushes)[np.arange(count) * len(episode.pushes) // count]
        intended[:, episode.start : episode.stop] = pushes.T
    return intended


def _with_test(
    outcome: PracticeOutcome,
    model: Model,
    controller: TaskController,
    recording: Recording,
    episodes: Sequence[Episode],
) -> PracticeOutcome:
    """Hits in the games prove little: the weights chase the targets, and rest is never asked.

    Here the weights are fixed and the order is random, so a permutation test is exact.
    """
    window_s = controller.decoder.window_s
    trials = [(e.label, e.settled(window_s + REACTION_S)) for e in episodes]
    scores = [np.array([r.log_likelihood for r in readings]) for _, readings in trials if readings]
    classes = np.array([model.labels.index(str(k)) for k, readings in trials if readings], int)
    if np.bincount(classes, minlength=len(model.labels)).min() < _FEWEST_TRIALS:
        advice = "Too much of the test was disturbed to judge it. Check the contact, and repeat it."
        return replace(outcome, advice=(advice,))

    validation = validate(scores, classes)
    judged = controller.kind.judge_test(
        DesktopTest(
            recording,
            scores,
            classes,
            validation,
            controller.hop_s,
            window_s,
            model=replace(model, confusion=validation.confusion),
            verdict=outcome.verdict or verdict_of(validation),
            advice=outcome.advice,
        )
    )
    tested, verdict, advice_parts = judged.model, judged.verdict, judged.advice
    if verdict in _ADVICE:
        advice_parts = (_ADVICE[verdict], *advice_parts)
    figures = validation.figures
    details = outcome.details | {
        "labels": list(model.labels),
        "commands": list(tested.commands),
        "confusion": validation.confusion.tolist(),
    }
    test = Outcome(tested, verdict, validation.p_value, figures, advice_parts, details)
    return replace(
        outcome,
        summary=outcome.summary | {"accuracy": validation.accuracy, "p_value": validation.p_value},
        passed=test.fit_for_desktop,
        verdict=verdict,
        test=test,
        recording=replace(recording, trials=recording.trials[-len(episodes) :]),
        advice=advice_parts,
        details=details,
    )
