"""The simulated person: told what to intend, they give EEG and nothing else."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal, Protocol

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.electrodes import find_channels
from neuromouse.eeg.simulation.body import Amplifier, Eyes, Fault, Muscles
from neuromouse.eeg.simulation.brain import Brain
from neuromouse.eeg.simulation.caps import OCCIPITAL_CAP
from neuromouse.eeg.simulation.head import Head
from neuromouse.eeg.simulation.intentions import Intention

_GESTURE_BLINKS_S = (0.0, 0.4, 0.8)


class Person(Protocol):
    """Anyone whose EEG follows what they are told to intend: simulated, or replayed."""

    channels: tuple[str, ...]
    rate_hz: float

    def intend(self, label: str, effort: float = 1.0) -> None: ...

    def generate(self, count: int) -> Floats: ...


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
        self._brain.intend(intention, self.t)
        if self._cheat == "eyes":
            self.look_at(intention.sideways, float(intention.velocity[1]))
        elif self._cheat == "muscle":
            strain = 0.25 * min(float(np.abs(intention.suppression).max()), 1.0)
            lean = float(np.clip(intention.sideways, -1, 1))
            self._muscles.tense(strain * (1 - lean), strain * (1 + lean), self.t)
