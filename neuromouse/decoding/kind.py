"""What the rest of the program may ask of a kind of decoder.

The command line imports every kind at once, so a kind imports numpy and its own fitting code only
inside the methods that need them.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from neuromouse.language.translation import tr

if TYPE_CHECKING:
    from calibration.schedules import Cue
    from calibration.validation import Validation
    from neuromouse.arrays import Floats, Ints
    from neuromouse.decoding.decoder import Decoder, Model, Outcome, Progress
    from neuromouse.eeg.labels import LabelForm
    from neuromouse.eeg.recording import Recording
    from neuromouse.eeg.wiring import UsualScalp
    from neuromouse.settings import Settings

Fit = Literal["yes", "limited", "no", "unknown"]
Direction = tuple[float, float]
LEFT, RIGHT, UP, DOWN = (-1.0, 0.0), (1.0, 0.0), (0.0, -1.0), (0.0, 1.0)


class Method(NamedTuple):
    """What the user does. A profile has one active calibration for each, of any of its kinds."""

    name: str
    """Stored in profiles and settings: never rename one."""
    title: str
    explanation: str
    """For the caregiver who chooses a method in the wizard."""


class Stimulus(NamedTuple):
    """What flickers on the screen for one command."""

    frequency_hz: float
    """Of the sine, or of the frames of a code."""
    phase_deg: float = 0.0
    frames: tuple[int, ...] = ()
    """A code: 1 is light and 0 dark. Codes and sines start their cycle at the engine's time 0."""

    @property
    def cycle_s(self) -> float:
        return max(len(self.frames), 1) / self.frequency_hz

    def light_at(self, t: float) -> float:
        """From 0, dark, to 1."""
        if self.frames:
            return self.frames[math.floor(t * self.frequency_hz) % len(self.frames)]
        return (1 + math.sin(2 * math.pi * (self.frequency_hz * t + self.phase_deg / 360))) / 2


class Steadiness(NamedTuple):
    """How well the screen and the headset have kept time."""

    refresh_hz: float
    late_share: float
    """Of frames, that were missed."""
    jitter_s: float
    """Of the others."""
    eeg_rate_hz: float
    wander_s: float
    """Of the samples' times against their count, in a second."""


class EventMeaning(NamedTuple):
    """What a caregiver can say that an event in a recording stands for."""

    title: str
    label: str
    range_hz: tuple[float, float] | None = None
    """With this, `label` is only the start, and a frequency completes it."""


class FreshStart(NamedTuple):
    """How practice begins without a calibration."""

    title: str
    rank: int
    """The lowest is offered first."""
    labels: tuple[str, ...]
    warm_up_labels: tuple[str, ...]
    directions: dict[str, Direction]


class RunReview(NamedTuple):
    verdict: str | None
    """`eyes` or `muscle`, where they explain the run."""
    advice: tuple[str, ...]
    details: dict[str, Any]


@dataclass(frozen=True, eq=False)
class DesktopTest:
    """The held-out trials with which practice ends, and the judgement on them so far."""

    recording: Recording
    scores: Sequence[Floats]
    """Each trial's (windows, labels) log-likelihoods."""
    classes: Ints
    validation: Validation
    hop_s: float
    window_s: float
    model: Model
    verdict: str
    advice: tuple[str, ...]


class Kind(ABC):
    """The defaults suit a decoder of a few cued commands that shows nothing on the screen."""

    name: str
    """Stored in profiles: never rename one."""
    method: Method

    places: tuple[str, ...] = ()
    """Where to put movable electrodes, the most useful first."""
    where: str = "where they are needed"
    """Completes "few electrodes lie ..."."""
    simulated_electrodes: int = 8

    label_form: LabelForm | None = None
    """How recordings name its trials. Kinds that calibrate on the same recordings share one."""
    has_trials: bool = True
    """Otherwise it follows a continuous task, and is measured by correlation, not accuracy."""
    select_label: str | None = None
    """The command that clicks, where it has one for that."""
    flickers: bool = False
    is_time_locked: bool = False
    """Its stimuli must keep time with the EEG. A method keeps one calibration of either sort."""
    errors_last: bool = True
    """A wrong reading may stay wrong for seconds, as when alpha swells at a beacon's frequency."""

    title: str = ""
    """For the caregiver, where the wizard offers several kinds of one method."""
    successor: str = ""
    """A faster kind of the same method, which the wizard tries first."""
    fall_back: str = ""
    """The kind to try where this one cannot keep time, or does badly."""
    usual_click_s: float = math.inf
    """Someone who is already this fast need not try it."""

    is_learnt: bool = True
    """Control is a skill, which practice improves."""
    muscle_can_steer: bool = False
    """A game that muscle explains is not passed."""
    has_test: bool = True
    """Practice ends in a test for the desktop."""
    test_can_add_commands: bool = False
    fresh_start: FreshStart | None = None

    @abstractmethod
    def calibrate(self, recordings: Sequence[Recording], progress: Progress) -> Outcome:
        """Fit a decoder of this kind, judge it on held-out data, and advise."""

    @abstractmethod
    def start(self, model: Model, rate_hz: float) -> Decoder: ...

    def calibrate_best(self, recordings: Sequence[Recording], progress: Progress) -> Outcome:
        """Where nobody named a kind. It may choose another that shares its labels."""
        return self.calibrate(recordings, progress)

    def require_trials(self, recordings: Sequence[Recording]) -> None:
        """Raise what `calibrate` would of too few or unfit trials, where that is quickly told."""
        return

    def retest(self, model: Model, recordings: Sequence[Recording]) -> Model | None:
        """The model with its confusions on new recordings, or None if it cannot serve any more.

        That is so if they lack too many of its electrodes, or were made with other beacons.
        """
        from neuromouse.decoding.retest import as_tested, missing_from, read_trials

        decoder = self.start(model, recordings[0].rate_hz)
        cued = {trial.label for recording in recordings for trial in recording.trials}
        is_outdated = self.flickers and not cued.intersection(model.commands)
        if is_outdated or not decoder.do_without(missing_from(model, recordings)):
            return None
        decoders = (self.start(model, recording.rate_hz) for recording in recordings)
        return as_tested(
            model, [t for read in map(read_trials, decoders, recordings) for t in read]
        )

    # The person and their electrodes

    def suits(self, settings: Settings) -> bool:
        """Whether to recommend it, given the caregiver's answers."""
        return not self.flickers or settings.photosensitivity == "cleared"

    def fit_of(self, channels: Sequence[str]) -> Fit:
        """How well these electrodes serve it, by their places alone."""
        present = set(self.places) & set(channels)
        return graded_fit(len(present) == len(self.places), bool(present))

    # Labels

    def owns(self, label: str) -> bool:
        return self.label_form is not None and self.label_form.matches(label)

    def is_in(self, recording: Recording) -> bool:
        return any(self.owns(trial.label) for trial in recording.trials)

    def stimulus(self, label: str) -> Stimulus | None:
        return None

    def label_name(self, label: str) -> str:
        return label.partition("/")[2] or label

    def short_name(self, label: str) -> str:
        """For the axis of a figure."""
        return label.partition("/")[2] or label

    def instruction(self, label: str) -> str:
        """What to do for a command that has no stimulus."""
        return tr("Imagine: {word}").format(word=self.label_name(label))

    def event_meanings(self, found: str) -> list[EventMeaning]:
        """`found` is the event's label so far, which may be another kind's."""
        return [EventMeaning(self.label_name(found), found)] if self.owns(found) else []

    def describe_commands(self, model: Model) -> str:
        """Follows "3 of 4" in the verdict."""
        names = ", ".join(self.label_name(label).lower() for label in model.commands)
        return tr("commands are worth using: {names}.").format(names=names)

    # Cues

    def timing_problem(self, steadiness: Steadiness) -> str:
        """Why this screen or this headset cannot serve it, in plain words. Empty if they can."""
        return ""

    def commands_to_cue(self, frame_rate_hz: float, eeg_rate_hz: float) -> Sequence[str]:
        return self.label_form.examples if self.label_form else ()

    def calibration_cues(self, commands: Sequence[str], seed: int) -> list[Cue]:
        from calibration import schedules

        return (schedules.beacon_training if self.flickers else schedules.screening)(commands, seed)

    def morning_cues(self, commands: Sequence[str], seed: int) -> list[Cue]:
        from calibration import schedules

        return schedules.morning_check(commands, seed, beacons=self.flickers)

    # Practice

    def stages(self, labels: Sequence[str]) -> list[str]:
        """The names of the games that suit a decoder of these labels, easiest first."""
        return []

    def usual_scalp(self, model: Model) -> UsualScalp | None:
        """How its electrodes went together at calibration, if that was kept."""
        return None

    def practised_commands(self, model: Model) -> tuple[str, ...]:
        """All of them: practice is how a command that the calibration dropped is won back."""
        return model.labels[1:]

    def game_directions(self, decoder: Decoder) -> dict[str, Direction]:
        return decoder.directions()

    def require_electrodes(self, channels: Sequence[str]) -> None:
        """Refuse a headset that cannot serve a fresh start, before any effort is spent."""
        return

    def starting_model(self, warm_up: Recording) -> Model:
        """Every kind with a `fresh_start` has this."""
        raise NotImplementedError

    def review_run(self, model: Model, recording: Recording, intended: Floats | None) -> RunReview:
        """`intended` is the (2, samples) velocity that was asked for, and NaN between trials."""
        return RunReview(None, (), {})

    def judge_test(self, test: DesktopTest) -> DesktopTest:
        """A chance to overrule the verdict, and to refit what depends on held-out trials."""
        return test


def graded_fit(enough: bool, some: bool) -> Fit:
    return "yes" if enough else "limited" if some else "no"


def full_axes(directions: Mapping[str, Direction]) -> list[int]:
    """The axes, 0 for x and 1 for y, along which the commands push both ways."""
    ways = set(directions.values())
    return [axis for axis, pair in enumerate([{LEFT, RIGHT}, {UP, DOWN}]) if pair <= ways]
