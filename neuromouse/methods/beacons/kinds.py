"""The kinds of beacon decoder."""

from __future__ import annotations

import zlib
from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

from neuromouse.decoding.kind import (
    Direction,
    EventMeaning,
    Fit,
    Kind,
    Method,
    Steadiness,
    Stimulus,
    graded_fit,
)
from neuromouse.eeg.labels import LabelForm
from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.methods.beacons.labels import (
    FREQUENCY_RANGE_HZ,
    PREFIX,
    beacon_label,
    coded_stimulus,
    frequency_hz,
)
from neuromouse.methods.beacons.preset import WAYS

if TYPE_CHECKING:
    from calibration.schedules import Cue
    from neuromouse.decoding.decoder import Decoder, Model, Outcome, Progress
    from neuromouse.eeg.recording import Recording
    from neuromouse.settings import Settings

_SLOWEST_LOCKED_HZ = 100.0  # their responses reach to about half of this
_SLOWEST_REFRESH_HZ = 49.0
_MOST_CODES = 40  # one look at each must fit in two minutes

BEACONS = Method(
    "beacons",
    tr("Beacons"),
    tr(
        "They look at small flickering squares on the screen. It is the fastest "
        "method, and usually works on the first day. It needs control of the gaze."
    ),
)


class BeaconKind(Kind):
    """What holds for any beacon, however it flickers."""

    method = BEACONS
    places = tuple("Oz O1 O2 POz PO3 PO4 PO7 PO8 Pz C3 C4 Cz Fp1 Fp2 P3 P4".split())  # noqa: SIM905
    where = "at the back of the head"
    flickers = True
    is_learnt = False

    def suits(self, settings: Settings) -> bool:
        return super().suits(settings) and settings.gaze != "fixed"

    def fit_of(self, channels: Sequence[str]) -> Fit:
        from neuromouse.eeg.electrodes import OCCIPITAL, PARIETAL, pick

        visual = len(pick(OCCIPITAL, channels))
        nearby = len(pick(PARIETAL | {"TP7", "TP8", "TP9", "TP10"}, channels))
        return graded_fit(visual >= 2, visual + nearby > 0)

    def describe_commands(self, model: Model) -> str:
        return tr("beacons will be used: the number that is fastest for this person.")

    def stages(self, labels: Sequence[str]) -> list[str]:
        return ["path"] if len(labels) > len(WAYS) else []

    def practised_commands(self, model: Model) -> tuple[str, ...]:
        return model.commands if len(model.commands) >= len(WAYS) else model.labels[1:]

    def game_directions(self, decoder: Decoder) -> dict[str, Direction]:
        model = decoder.model
        return dict(zip((k for k in model.labels if k in model.commands), WAYS, strict=False))


class FreeRunning(BeaconKind):
    """Each beacon has its own frequency, and no phase is assumed."""

    name = "beacon_filters"
    label_form = LabelForm(r"ssvep/\d+(\.\d+)?", "ssvep/FREQUENCY", ("ssvep/13",))
    title = tr("Smooth flicker, free-running")
    successor = "coded"
    usual_click_s = 35.0

    def calibrate(self, recordings: Sequence[Recording], progress: Progress) -> Outcome:
        from neuromouse.methods.beacons.calibrating import calibrate

        return calibrate(self, recordings, progress)

    def require_trials(self, recordings: Sequence[Recording]) -> None:
        from neuromouse.methods.beacons.calibrating import usable_trials

        usable_trials(recordings)

    def start(self, model: Model, rate_hz: float) -> Decoder:
        from neuromouse.methods.beacons.decoder import BeaconDecoder

        return BeaconDecoder(model, rate_hz)

    def stimulus(self, label: str) -> Stimulus:
        return Stimulus(frequency_hz(label))

    def label_name(self, label: str) -> str:
        return tr("{frequency} Hz beacon").format(frequency=label.removeprefix(PREFIX))

    def short_name(self, label: str) -> str:
        return f"{label.removeprefix(PREFIX)} Hz"

    def event_meanings(self, found: str) -> list[EventMeaning]:
        return [EventMeaning(tr("Looking at a beacon"), PREFIX, FREQUENCY_RANGE_HZ)]

    def commands_to_cue(self, frame_rate_hz: float, eeg_rate_hz: float) -> Sequence[str]:
        """The candidates of the sweep."""
        from neuromouse.methods.beacons.frequencies import candidate_frequencies

        return [beacon_label(hz) for hz in candidate_frequencies(frame_rate_hz, eeg_rate_hz)]


class ThinkPointer(FreeRunning):
    name = "think_pointer"

    def calibrate(self, recordings: Sequence[Recording], progress: Progress) -> Outcome:
        from neuromouse.methods.beacons.think_pointer import calibrate

        return calibrate(self, recordings, progress)

    def start(self, model: Model, rate_hz: float) -> Decoder:
        from neuromouse.methods.beacons.think_pointer import ThinkPointerDecoder

        return ThinkPointerDecoder(model, rate_hz)


class TimeLocked(BeaconKind):
    """The decoder knows what waveform to expect, so the screen and the EEG must keep time."""

    is_time_locked = True
    errors_last = False
    has_test = False  # with so many beacons, calibrating again is quicker
    first_rounds: int
    """The fewest looks at each beacon that it can be fitted on."""
    most_late_share: float
    most_timing_error_s: float
    """Judged from the speed of the response. No real screen or headset has tested these."""

    def calibrate(self, recordings: Sequence[Recording], progress: Progress) -> Outcome:
        from neuromouse.methods.beacons.locked.calibrating import calibrate

        self._require_rate(recordings)
        return calibrate(self, recordings, progress)

    def require_trials(self, recordings: Sequence[Recording]) -> None:
        import numpy as np

        from neuromouse.methods.beacons.fitting import choose_channels
        from neuromouse.methods.beacons.locked.calibrating import Fitter, cut_trials

        self._require_rate(recordings)
        channels = choose_channels(recordings)
        trials = cut_trials(self, recordings, channels)
        fitter = Fitter(self, trials, channels)
        fitter.require_enough(np.array([fitter.labels.index(trial.label) for trial in trials]))

    def _require_rate(self, recordings: Sequence[Recording]) -> None:
        rate_hz = min(recording.rate_hz for recording in recordings)
        if rate_hz < _SLOWEST_LOCKED_HZ:
            raise NeuroMouseError(
                f"{rate_hz:g} samples a second are too few for time-locked beacons: record at "
                f"{_SLOWEST_LOCKED_HZ:g} or more."
            )

    def timing_problem(self, steadiness: Steadiness) -> str:
        refresh_hz, late_share, jitter_s, eeg_rate_hz, wander_s = steadiness
        if eeg_rate_hz < _SLOWEST_LOCKED_HZ:
            return tr("The headset takes only {:.0f} samples a second.").format(eeg_rate_hz)
        if refresh_hz < _SLOWEST_REFRESH_HZ:
            return tr("The screen shows only {:.0f} pictures a second.").format(refresh_hz)
        if late_share > self.most_late_share or jitter_s > self.most_timing_error_s:
            return tr(
                "The screen does not keep steady time: {:.0%} of its pictures came too late. "
                "Closing other programs and plugging in the charger may mend that."
            ).format(late_share)
        if wander_s > self.most_timing_error_s:
            return tr(
                "The headset's signal does not arrive steadily. Bringing its receiver closer "
                "may mend that."
            )
        return ""

    def calibration_cues(self, commands: Sequence[str], seed: int) -> list[Cue]:
        from calibration import schedules

        return schedules.locked_training(commands, seed, self.first_rounds)

    def start(self, model: Model, rate_hz: float) -> Decoder:
        from neuromouse.methods.beacons.locked.decoder import LockedDecoder

        return LockedDecoder(model, rate_hz, [self.stimulus(label) for label in model.labels[1:]])

    @abstractmethod
    def stimulus(self, label: str) -> Stimulus: ...

    def describe_commands(self, model: Model) -> str:
        return tr("beacons will be used.")

    def morning_cues(self, commands: Sequence[str], seed: int) -> list[Cue]:
        from calibration import schedules

        return schedules.locked_morning_check(commands, seed)

    def stages(self, labels: Sequence[str]) -> list[str]:
        return ["path"]


class Coded(TimeLocked):
    name = "coded"
    label_form = LabelForm(r"cvep/\d+(\.\d+)?/[01]+", "cvep/RATE/CODE", ("cvep/60/0110100",))
    title = tr("Blinking codes")
    fall_back = "phased"
    first_rounds, most_late_share, most_timing_error_s = 1, 0.1, 0.004

    def commands_to_cue(self, frame_rate_hz: float, eeg_rate_hz: float) -> Sequence[str]:
        """The wizard takes as many as the screen has room for."""
        from neuromouse.methods.beacons.locked.codes import code_rate_hz, coded_labels

        return coded_labels(_MOST_CODES, code_rate_hz(frame_rate_hz))

    def stimulus(self, label: str) -> Stimulus:
        return coded_stimulus(label)

    def label_name(self, label: str) -> str:
        return tr("beacon {code}").format(code=self.short_name(label))

    def short_name(self, label: str) -> str:
        """Codes are long and many begin alike, so this is a checksum."""
        return f"{zlib.crc32(label.encode()) % 0x10000:04X}"


class Phased(TimeLocked):
    name = "phased"
    label_form = LabelForm(
        r"ssvep/\d+(\.\d+)?/-?\d+(\.\d+)?", "ssvep/FREQUENCY/PHASE", ("ssvep/9.25/90",)
    )
    title = tr("Smooth flicker, in step with the headset")
    fall_back = "beacon_filters"
    usual_click_s = 18.0
    first_rounds, most_late_share, most_timing_error_s = 2, 0.2, 0.008

    def commands_to_cue(self, frame_rate_hz: float, eeg_rate_hz: float) -> Sequence[str]:
        """The twelve of Nakanishi and others (2015), which stop short of the riskiest band."""
        return [f"{beacon_label(9.25 + 0.5 * n)}/{90 * n % 360}" for n in range(12)]

    def stimulus(self, label: str) -> Stimulus:
        frequency, _, phase = label.rpartition("/")
        return Stimulus(frequency_hz(frequency), float(phase))

    def label_name(self, label: str) -> str:
        return tr("{name} beacon").format(name=self.short_name(label))

    def short_name(self, label: str) -> str:
        _, frequency, phase = label.split("/")
        return f"{frequency} Hz {phase}°"
