"""A person made from a real recording: asked for a state, they play their trials of it."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.recording import Recording
from neuromouse.errors import NeuroMouseError
from neuromouse.events import REST

_BUILD_UP_S = 1.0
_SHORTEST_S = 1.0
_BLEND_S = 0.06


class ReplayedPerson:
    """Each label's trials are dealt like cards, so none returns before the others have played.

    A trial's first second is left out, since it holds the reaction to the cue. A label that
    was never recorded gives rest, and `effort` has no effect.
    """

    def __init__(self, recording: Recording, seed: int = 0) -> None:
        self.channels = recording.channels
        self.rate_hz = recording.rate_hz
        self._rng = np.random.default_rng(seed)
        self._stretches = _stretches_by_label(recording)
        if REST not in self._stretches:
            raise NeuroMouseError(
                f"Cannot replay {recording.name}: it has no 'rest' trial of at least "
                f"{_BUILD_UP_S + _SHORTEST_S:g} s. Use a recording that has, or name its rest "
                "events with --label."
            )
        self._decks: dict[str, list[int]] = {label: [] for label in self._stretches}
        self._rise = np.linspace(0, 1, round(_BLEND_S * self.rate_hz) + 2)[1:-1]
        self._label = REST
        self._ahead = self._deal()

    def intend(self, label: str, effort: float = 1.0) -> None:
        label = label if label in self._stretches else REST
        if label != self._label:
            self._label = label
            self._splice()

    def generate(self, count: int) -> Floats:
        parts = [self._ahead[:, :0]]
        while count > 0:
            # The end of each stretch is held back to blend into the next.
            playable = min(count, self._ahead.shape[1] - len(self._rise))
            parts.append(self._ahead[:, :playable])
            self._ahead = self._ahead[:, playable:]
            count -= playable
            if count:
                self._splice()
        return np.hstack(parts)

    def _splice(self) -> None:
        fresh, size = self._deal(), len(self._rise)
        joint = self._ahead[:, :size] + self._rise * (fresh[:, :size] - self._ahead[:, :size])
        self._ahead = np.hstack([joint, fresh[:, size:]])

    def _deal(self) -> Floats:
        stretches, deck = self._stretches[self._label], self._decks[self._label]
        if not deck:
            deck.extend(self._rng.permutation(len(stretches)).tolist())
        stretch = stretches[deck.pop()]
        return stretch[:, self._rng.integers(stretch.shape[1] // 4) :]


def _stretches_by_label(recording: Recording) -> dict[str, list[Floats]]:
    stretches: dict[str, list[Floats]] = {}
    for trial in recording.trials:
        start = round((trial.onset_s + _BUILD_UP_S) * recording.rate_hz)
        stop = round((trial.onset_s + trial.duration_s) * recording.rate_hz)
        stretch = recording.samples_uv[:, start:stop]
        if stretch.shape[1] >= _SHORTEST_S * recording.rate_hz:
            # Electrode offsets wander between trials, and would make a step at every joint.
            centred = stretch - stretch.mean(axis=1, keepdims=True)
            stretches.setdefault(trial.label, []).append(centred)
    return stretches
