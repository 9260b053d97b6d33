"""One decoder with the guard that watches its electrodes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Decoder, Reading
from neuromouse.eeg.electrodes import find_channels, list_names
from neuromouse.eeg.guard import Guard


class Fault(NamedTuple):
    reason: str
    detail: str


_MUSCLE = Fault(
    "muscle",
    "Muscle activity is hiding the signal. Help the person relax the jaw and neck, and check that "
    "the head is supported.",
)
_REMEDIES = {
    "flat": "no signal from {}: check that the lead is plugged in",
    "railed": "no contact at {}: part the hair, add gel and press it to the scalp",
    "noisy": "noise at {}: press it to the scalp and keep the lead still",
}


class Sturdy(Decoder):
    """Weighs each moment by its noise, so its evidence counts even where the guard has doubts.

    An untrusted block still moves no baseline, and gives no features to learn from.
    """


class GuardedDecoder:
    def __init__(self, decoder: Decoder, channels: Sequence[str]) -> None:
        model = decoder.model
        self.rows = find_channels(model.channels, channels)
        self._guard = Guard(model.channels, decoder.rate_hz, model.baseline)
        self._last_uv: Floats = np.zeros((len(self.rows), 1))
        self.electrodes: dict[str, str] = {}
        self.fault: Fault | None = None
        self._is_suspect = self.is_doubtful = False
        """The latest block says nothing about any command, though it may not stop the pointer."""
        self.use(decoder)

    @property
    def is_trusted(self) -> bool:
        return not (self.fault or self.is_doubtful or self._is_suspect)

    def use(self, decoder: Decoder) -> None:
        """Change to another decoder of the same electrodes."""
        self.decoder = decoder
        self.bad_electrodes: frozenset[str] = frozenset()
        self._suffice = True

    def push(self, block_uv: Floats, excused: bool = False) -> Reading | None:
        self.watch(block_uv, excused)
        block = block_uv[self.rows]
        # A single NaN would stay in a filter for ever.
        block = np.where(np.abs(block) < 1e9, block, self._last_uv)
        self._last_uv = block[:, -1:]
        return self.decoder.push(block, trusted=self.is_trusted)

    def watch(self, block_uv: Floats, excused: bool = False) -> None:
        """Judge a block without decoding it. `excused` says that a gesture explains any fault."""
        health = self._guard.push(block_uv[self.rows])
        self.is_doubtful = excused or (health.suspect and not isinstance(self.decoder, Sturdy))
        self._is_suspect = health.suspect
        if not excused:
            self.electrodes = dict(health.electrodes)
            bad = frozenset(name for name, state in self.electrodes.items() if state != "good")
            if bad != self.bad_electrodes:
                self.bad_electrodes, self._suffice = bad, self.decoder.do_without(bad)
            self.fault = (_MUSCLE if health.muscle else None) if self._suffice else self._contact()

    def restart(self) -> None:
        self._guard.restart()
        self.decoder.restart()

    def _contact(self) -> Fault:
        found = [
            remedy.format(list_names(names))
            for state, remedy in _REMEDIES.items()
            if (names := [name for name, its in self.electrodes.items() if its == state])
        ]
        return Fault("bad_signal", f"There is {'; '.join(found)}.")
