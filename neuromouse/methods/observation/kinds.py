"""The one kind of observation decoder."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from neuromouse.decoding.kind import (
    DesktopTest,
    EventMeaning,
    Fit,
    Kind,
    Method,
    RunReview,
    graded_fit,
)
from neuromouse.language.translation import tr

if TYPE_CHECKING:
    from calibration.schedules import Cue
    from neuromouse.arrays import Floats
    from neuromouse.decoding.decoder import Decoder, Model, Outcome, Progress
    from neuromouse.eeg.recording import Recording

_ENOUGH_ELECTRODES, _FEWEST_ELECTRODES = 12, 4
_MOVES = {
    "move/left": (tr("Left"), tr("Imagine moving the cursor left")),
    "move/right": (tr("Right"), tr("Imagine moving the cursor right")),
    "move/up": (tr("Up"), tr("Imagine moving the cursor up")),
    "move/down": (tr("Down"), tr("Imagine moving the cursor down")),
}


class Observation(Kind):
    name = "observation"
    method = Method(
        "observation",
        tr("Watching a cursor"),
        tr(
            "They watch a cursor and imagine that they are moving it. This is the least "
            "proven method, and wants a headset with 16 or more electrodes."
        ),
    )
    places = tuple("C3 C4 CP1 CP2 Cz Pz Fp1 Fp2 P3 P4 FC1 FC2 CP5 CP6 F7 F8".split())  # noqa: SIM905
    where = "over the top of the head"
    simulated_electrodes = 16
    has_trials = False

    def calibrate(self, recordings: Sequence[Recording], progress: Progress) -> Outcome:
        from neuromouse.methods.observation.calibrating import calibrate

        return calibrate(recordings, progress)

    def start(self, model: Model, rate_hz: float) -> Decoder:
        from neuromouse.methods.observation.decoder import ObservationDecoder

        return ObservationDecoder(model, rate_hz)

    def retest(self, model: Model, recordings: Sequence[Recording]) -> Model | None:
        from neuromouse.methods.observation.calibrating import retest

        is_watched = all(map(self.is_in, recordings))
        return (retest if is_watched else super().retest)(model, recordings)

    def fit_of(self, channels: Sequence[str]) -> Fit:
        from neuromouse.eeg.electrodes import PARIETAL, SENSORIMOTOR, pick

        count = len(pick(SENSORIMOTOR | PARIETAL, channels))
        return graded_fit(count >= _ENOUGH_ELECTRODES, count >= _FEWEST_ELECTRODES)

    def owns(self, label: str) -> bool:
        return label in _MOVES

    def is_in(self, recording: Recording) -> bool:
        return "cursor_x" in recording.extras

    def label_name(self, label: str) -> str:
        return _MOVES[label][0]

    def instruction(self, label: str) -> str:
        return _MOVES[label][1]

    def event_meanings(self, found: str) -> list[EventMeaning]:
        return []

    def calibration_cues(self, commands: Sequence[str], seed: int) -> list[Cue]:
        from calibration import schedules

        return schedules.watching(schedules.WATCHING_LIMIT_S / 60)

    def stages(self, labels: Sequence[str]) -> list[str]:
        return ["free", "reach"]

    def review_run(self, model: Model, recording: Recording, intended: Floats | None) -> RunReview:
        """Eyes that were still in the calibration can take over once the cursor obeys them."""
        from neuromouse.methods.observation.eye_check import check_eyes

        check = check_eyes(model, recording, intended)
        return RunReview(
            "eyes" if check.eyes_explain else None,
            (check.advice,) if check.advice else (),
            {"r": check.r, "eye_r": check.eye_r},
        )

    def judge_test(self, test: DesktopTest) -> DesktopTest:
        """Only an axis with both of its commands can steer."""
        from calibration.screening import worthwhile_commands
        from neuromouse.methods.observation.decoder import AXIS_COMMANDS

        model = test.model
        won = {model.labels[index] for index in worthwhile_commands(test.scores, test.classes)}
        whole_axes = tuple(label for pair in AXIS_COMMANDS if won >= set(pair) for label in pair)
        return replace(test, model=replace(model, commands=whole_axes or model.commands))
