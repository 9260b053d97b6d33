"""The simulated person, who gives EEG for an intention, and calibration recordings of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal, Protocol, runtime_checkable

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.electrodes import find_channels
from neuromouse.eeg.recording import Recording, Trial
from neuromouse.events import REST
from neuromouse.simulation.body import Amplifier, Eyes, Fault, Muscles
from neuromouse.simulation.brain import Brain, Intention
from neuromouse.simulation.head import OCCIPITAL_CAP, Head
from neuromouse.simulation.vision import locked_stimulus

_GESTURE_BLINKS_S = (0.0, 0.4, 0.8)

FULL_SPEED_PX_S = 400.0
"""The speed of a watched cursor that counts as a full effort."""

_CUE_REACTION_S = 0.35
_LEAD_S = 2.0
_WATCHING_STEP_S = 0.05


class Person(Protocol):
    """Anyone whose EEG follows what they are told to intend: simulated, or replayed."""

    channels: tuple[str, ...]
    rate_hz: float

    def intend(self, label: str, effort: float = 1.0) -> None: ...

    def generate(self, count: int) -> Floats: ...


@runtime_checkable
class KeepsTime(Protocol):
    """A person who can answer time-locked beacons. `t` is the seconds of EEG generated so far."""

    @property
    def t(self) -> float: ...

    def start_cycles(self, at_s: float) -> None: ...


class SimulatedPerson:
    """`seed` picks the head, and `day` picks one of that head's recordings.

    `skill` scales every voluntary effect: 0 is no control, 1 a strong responder, and 2 someone
    who has trained for weeks. With `cheat`, intentions also move the eyes or tense the muscles.
    """

    def __init__(
        self,
        channels: Sequence[str] = OCCIPITAL_CAP,
        rate_hz: float = 256.0,
        skill: float = 0.8,
        seed: int = 0,
        day: int = 0,
        mains_hz: float = 50.0,
        cheat: Literal["eyes", "muscle"] | None = None,
    ) -> None:
        self.channels = tuple(channels)
        self.rate_hz = float(rate_hz)
        self.head = Head(self.channels, seed)
        brain, eyes, muscles, amplifier = np.random.default_rng([seed, 1, day]).spawn(4)
        self._brain = Brain(self.head, rate_hz, skill, brain)
        self._eyes = Eyes(self.head, eyes)
        self._muscles = Muscles(self.head, rate_hz, muscles)
        self._amplifier = Amplifier(len(self.channels), rate_hz, mains_hz, amplifier)
        self._cheat = cheat
        self._efforts: dict[str, float] | None = {}
        self._drift_path = ((0.0, 0.0), (0.0, 0.0))
        self._intention, self._cycles_start_s = Intention(), 0.0
        self._samples = 0

    @property
    def t(self) -> float:
        """Seconds of EEG generated so far."""
        return self._samples / self.rate_hz

    def generate(self, count: int) -> Floats:
        """The next (channels, count) microvolts, unfiltered."""
        if count == 0:
            return np.empty((len(self.channels), 0))
        times_s = (self._samples + np.arange(count)) / self.rate_hz
        self._samples += count
        scalp_uv = self._brain.at(times_s, np.interp(times_s, *self._drift_path))
        scalp_uv += self._eyes.at(times_s) + self._muscles.at(times_s)
        return self._amplifier.record(scalp_uv, times_s)

    def intend(self, label: str, effort: float = 1.0) -> None:
        """Hold one state, such as `rest`, `ssvep/13`, `imagery/left` or `move/up`."""
        self.intend_blend({label: effort})

    def intend_blend(self, efforts: Mapping[str, float]) -> None:
        """Hold several states at once. A negative effort strengthens a rhythm."""
        if efforts != self._efforts:
            self._hold(Intention.of(efforts))
            self._efforts = dict(efforts)

    def intend_velocity(self, vx: float, vy: float) -> None:
        """Imagine moving the cursor: 1 is a full effort, and y runs downward."""
        intention = Intention()
        intention.move(vx, vy)
        self._hold(intention)
        self._efforts = None

    def start_cycles(self, at_s: float) -> None:
        """Time-locked beacons start their cycle at this `t`, and no longer at 0."""
        self._cycles_start_s = at_s
        self._brain.intend(self._intention, self.t, at_s)

    def look_at(self, x: float, y: float) -> None:
        """Turn the eyes. The screen runs from -1 to 1 both ways."""
        self._eyes.look_at(x, y, self.t)

    def blink(self, deliberate: bool = False) -> None:
        """One ordinary blink, or the three quick ones that click."""
        if not deliberate:
            self._eyes.blink(self.t)
            return
        for delay_s in _GESTURE_BLINKS_S:
            self._eyes.blink(self.t + delay_s, strength=1.4)
        self._eyes.keep_still(until_s=self.t + _GESTURE_BLINKS_S[-1] + 1.5)

    def clench(self, seconds: float = 0.8) -> None:
        self._muscles.clench(self.t, seconds)

    def tense(self, level: float) -> None:
        """Hold the face and neck tense until told otherwise: 0 is relaxed, 1 is strong."""
        self._muscles.tense(level, level, self.t)

    def drift(self, amount: float = 1.0, over_s: float = 0.0) -> None:
        """At 1, each rhythm has grown by 65% or shrunk by 40%, and the cap has slipped 1.5 cm."""
        present = float(np.interp(self.t, *self._drift_path))
        self._drift_path = ((self.t, self.t + over_s), (present, amount))

    def spoil(self, channel: str, fault: Fault) -> None:
        self._amplifier.faults[self._row_of(channel)] = fault

    def mend(self, channel: str) -> None:
        self._amplifier.faults.pop(self._row_of(channel), None)

    def _row_of(self, channel: str) -> int:
        return find_channels([channel], self.channels)[0]

    def _hold(self, intention: Intention) -> None:
        self._intention = intention
        self._brain.intend(intention, self.t, self._cycles_start_s)
        if self._cheat == "eyes":
            self.look_at(intention.sideways, float(intention.velocity[1]))
        elif self._cheat == "muscle":
            strain = 0.25 * min(float(np.abs(intention.suppression).max()), 1.0)
            lean = float(np.clip(intention.sideways, -1, 1))
            self._muscles.tense(strain * (1 - lean), strain * (1 + lean), self.t)


def cued_trials(
    labels: Sequence[str],
    repeats: int = 8,
    duration_s: float = 4.0,
    gap_s: float = 1.0,
    seed: int = 0,
) -> tuple[Trial, ...]:
    """Every label once a round, in a new order each round."""
    rng = np.random.default_rng(seed)
    order = [labels[index] for _ in range(repeats) for index in rng.permutation(len(labels))]
    return tuple(
        Trial(_LEAD_S + index * (duration_s + gap_s), duration_s, label)
        for index, label in enumerate(order)
    )


def record_trials(person: Person, trials: Sequence[Trial]) -> Recording:
    """The person follows each cue a moment late, and rests between trials.

    A time-locked beacon is already being looked at when it starts its cycle, at the trial's onset.
    """
    parts: list[Floats] = []
    recorded = 0

    def hold(label: str, until_s: float) -> None:
        nonlocal recorded
        count = round(until_s * person.rate_hz) - recorded
        if count > 0:
            person.intend(label)
            parts.append(person.generate(count))
            recorded += count

    ordered = sorted(trials)
    for trial in ordered:
        is_locked = locked_stimulus(trial.label) is not None
        late_s = 0.0 if is_locked else _CUE_REACTION_S
        hold(REST, trial.onset_s + late_s)
        if is_locked and isinstance(person, KeepsTime):
            person.start_cycles(person.t + trial.onset_s - recorded / person.rate_hz)
        hold(trial.label, trial.onset_s + trial.duration_s + late_s)
    hold(REST, recorded / person.rate_hz + 1.0 + _CUE_REACTION_S)
    if isinstance(person, KeepsTime):
        person.start_cycles(0.0)
    return Recording(
        np.hstack(parts), person.channels, person.rate_hz, tuple(ordered), name="the simulation"
    )


def record_watching(
    person: SimulatedPerson, cursor_px: Floats, eyes_follow: float = 0.0
) -> Recording:
    """The person imagines moving a cursor whose path is (2, samples) at their sampling rate.

    With `eyes_follow` at 1 their gaze goes with it all the way; at 0 they hold it still.
    """
    velocity = np.gradient(cursor_px, axis=1) * person.rate_hz / FULL_SPEED_PX_S
    centred = cursor_px - cursor_px.mean(axis=1, keepdims=True)
    gaze = eyes_follow * centred / max(float(np.abs(centred).max()), 1.0)
    step, total = round(_WATCHING_STEP_S * person.rate_hz), cursor_px.shape[1]
    parts = []
    for start in range(0, total, step):
        person.intend_velocity(*velocity[:, start])
        if eyes_follow:
            person.look_at(*gaze[:, start])
        parts.append(person.generate(min(step, total - start)))
    person.intend(REST)
    extras = {"cursor_x": cursor_px[0], "cursor_y": cursor_px[1]}
    return Recording(
        np.hstack(parts), person.channels, person.rate_hz, extras=extras, name="the simulation"
    )
