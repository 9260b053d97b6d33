"""The kinds of rhythm decoder."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from neuromouse.decoding.kind import (
    DesktopTest,
    EventMeaning,
    Fit,
    FreshStart,
    Kind,
    Method,
    full_axes,
    graded_fit,
)
from neuromouse.eeg.labels import LabelForm
from neuromouse.events import REST
from neuromouse.language.translation import tr
from neuromouse.methods.rhythms.directions import SELECT, command_directions

if TYPE_CHECKING:
    from neuromouse.decoding.decoder import Decoder, Model, Outcome, Progress
    from neuromouse.eeg.recording import Recording
    from neuromouse.eeg.wiring import UsualScalp

RHYTHMS = Method(
    "rhythms",
    tr("Imagined movement"),
    tr(
        "They imagine moving a hand or the feet. It needs neither flicker nor gaze, but "
        "can take weeks of practice, and does not work for everyone."
    ),
)

_MOVEMENTS = {
    "imagery/left": (tr("Left hand"), tr("Imagine squeezing your left hand")),
    "imagery/right": (tr("Right hand"), tr("Imagine squeezing your right hand")),
    "imagery/hands": (tr("Both hands"), tr("Imagine squeezing both hands")),
    "imagery/feet": (tr("Both feet"), tr("Imagine curling the toes of both feet")),
    SELECT: (tr("Grasp"), tr("Imagine gripping a cup, and holding on")),
}
_SIDEWAYS = ("imagery/left", "imagery/right")
_UPRIGHT = ("imagery/feet", "imagery/hands")


def _fresh_start(title: str, rank: int, *commands: str, primed: bool = False) -> FreshStart:
    """A `primed` decoder has no weights from its paper, and warms up on every command."""
    labels = (REST, *sorted(commands))
    return FreshStart(
        title, rank, labels, labels if primed else (REST,), command_directions(labels)
    )


class RhythmKind(Kind):
    method = RHYTHMS
    places = tuple("C3 C4 Cz FCz CP3 CP4 FC3 FC4 C5 C6 C1 C2 CPz Oz Fp1 Fp2".split())  # noqa: SIM905
    where = "over the motor strip"
    label_form = LabelForm(r"imagery/\S.*", "imagery/WORD", _SIDEWAYS)
    select_label = SELECT
    muscle_can_steer = True
    test_can_add_commands = True
    starting_temperature = 1.0

    def calibrate(self, recordings: Sequence[Recording], progress: Progress) -> Outcome:
        from neuromouse.methods.rhythms.calibrating import calibrate

        return calibrate(recordings, progress, self.name)

    def calibrate_best(self, recordings: Sequence[Recording], progress: Progress) -> Outcome:
        from neuromouse.methods.rhythms.calibrating import calibrate

        return calibrate(recordings, progress)

    def require_trials(self, recordings: Sequence[Recording]) -> None:
        from neuromouse.methods.rhythms.training import prepare

        prepare(recordings)

    def start(self, model: Model, rate_hz: float) -> Decoder:
        from neuromouse.methods.rhythms.candidates import CANDIDATES

        return CANDIDATES[self.name].decoder(model, rate_hz)

    def usual_scalp(self, model: Model) -> UsualScalp:
        from neuromouse.eeg.wiring import UsualScalp
        from neuromouse.methods.rhythms.frontend import BAND_HZ, FrontEnd

        front = FrontEnd.from_arrays(model.weights)
        return UsualScalp(front.scalp, front.covariance, BAND_HZ)

    def fit_of(self, channels: Sequence[str]) -> Fit:
        from neuromouse.eeg.electrodes import SENSORIMOTOR, pick, position

        motor = [position(channels[index]) for index in pick(SENSORIMOTOR, channels)]
        over_the_hands = {place.x > 0 for place in motor if place and 0.5 < abs(place.x) < 0.8}
        return graded_fit(len(over_the_hands) == 2 and len(motor) >= 3, bool(motor))

    def label_name(self, label: str) -> str:
        return _MOVEMENTS[label][0] if label in _MOVEMENTS else super().label_name(label)

    def instruction(self, label: str) -> str:
        return _MOVEMENTS[label][1] if label in _MOVEMENTS else super().instruction(label)

    def event_meanings(self, found: str) -> list[EventMeaning]:
        labels = dict.fromkeys([*_MOVEMENTS, *([found] if self.owns(found) else [])])
        title = tr("Imagining: {word}")
        return [EventMeaning(title.format(word=self.label_name(k).lower()), k) for k in labels]

    def commands_to_cue(self, frame_rate_hz: float, eeg_rate_hz: float) -> Sequence[str]:
        return list(_MOVEMENTS)

    def stages(self, labels: Sequence[str]) -> list[str]:
        axes = full_axes(command_directions(labels))
        singly = [("horizontal", "vertical")[axis] for axis in reversed(axes)]
        steering = self.games(singly, ["select"] if SELECT in labels else []) if axes else []
        return ["one_command", *steering]

    def games(self, singly: list[str], selecting: list[str]) -> list[str]:
        """From the game for each axis that it can steer, and the one for its grasp."""
        return singly if len(singly) == 1 else [*singly, "blend", "four_targets", *selecting]

    def require_electrodes(self, channels: Sequence[str]) -> None:
        from neuromouse.methods.rhythms.frontend import choose_electrodes

        choose_electrodes(channels)

    def starting_model(self, warm_up: Recording) -> Model:
        from neuromouse.methods.rhythms.candidates import starting_model

        assert self.fresh_start is not None
        return starting_model(
            self.name, self.fresh_start.labels, warm_up, self.starting_temperature
        )

    def judge_test(self, test: DesktopTest) -> DesktopTest:
        from neuromouse.methods.rhythms.calibrating import judge_test

        return judge_test(test)


class Tangent(RhythmKind):
    name = "tangent"


class Graded(RhythmKind):
    name = "graded"
    fresh_start = _fresh_start("Graded control", 3, *_UPRIGHT)

    def games(self, singly: list[str], selecting: list[str]) -> list[str]:
        return [singly[0], "intercept"]


class TwoDimensions(RhythmKind):
    name = "two_dimensions"
    fresh_start = _fresh_start("Two dimensions", 1, *_SIDEWAYS, *_UPRIGHT)

    def games(self, singly: list[str], selecting: list[str]) -> list[str]:
        both = ["blend", "eight_targets", "novel_targets", *selecting]
        return singly if len(singly) == 1 else [*singly, *both]


class MoveAndSelect(RhythmKind):
    name = "move_and_select"
    fresh_start = _fresh_start("Move and select", 2, *_SIDEWAYS, *_UPRIGHT, SELECT)


class TargetPractice(RhythmKind):
    name = "target_practice"
    fresh_start = _fresh_start("Target Practice", 4, *_SIDEWAYS, primed=True)
    starting_temperature = 0.25  # its scores span 1, and are not log-odds

    def games(self, singly: list[str], selecting: list[str]) -> list[str]:
        return ["sets", "rising"]
