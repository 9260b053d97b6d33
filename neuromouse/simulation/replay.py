"""A person made from a real recording: asked for a state, they play their trials of it."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoding.kind import Stimulus
from neuromouse.eeg.recording import Recording
from neuromouse.errors import NeuroMouseError
from neuromouse.events import REST
from neuromouse.simulation.vision import locked_stimulus

_BUILD_UP_S, _SHORTEST_S = 1.0, 1.0
_LOCKED_ONSET_S, _LOCKED_SHORTEST_S = 0.3, 0.5  # at first the EEG shows the flicker starting
_BLEND_S = 0.06
_RESPONSE_S, _RESPONSE_STEP_S = 0.35, 1 / 120  # how long, and how finely, a code is regressed out
_HARMONICS = 5


class _Stretch(NamedTuple):
    samples_uv: Floats
    start_s: float
    """Of its first sample, from the trial's onset."""


class ReplayedPerson:
    """Each label's trials are dealt like cards, so none returns before the others have played.

    A trial's first second is left out, since it holds the reaction to the cue. A label that
    was never recorded gives rest, and `effort` has no effect.

    Time-locked trials lose only 0.3 s, and play in step with beacons that started their cycle at
    the first sample, or `lag_s` later. Where they come without rest, rest is the same trials with
    the response to their own beacon regressed out.
    """

    def __init__(self, recording: Recording, seed: int = 0, lag_s: float = 0.0) -> None:
        self.channels = recording.channels
        self.rate_hz = recording.rate_hz
        self._rng = np.random.default_rng(seed)
        self._stretches = _stretches_by_label(recording)
        self._locked = {k: shown for k in self._stretches if (shown := locked_stimulus(k))}
        if self._locked and REST not in self._stretches:
            self._stretches[REST] = [
                _without_response(stretch, stimulus, self.rate_hz)
                for label, stimulus in self._locked.items()
                for stretch in self._stretches[label]
            ]
        if REST not in self._stretches:
            raise NeuroMouseError(
                f"Cannot replay {recording.name}: it has no 'rest' trial of at least "
                f"{_BUILD_UP_S + _SHORTEST_S:g} s. Use a recording that has, or name its rest "
                "events with --label."
            )
        self.labels = frozenset(self._stretches)
        """Those that can be played."""
        self._decks: dict[str, list[int]] = {label: [] for label in self._stretches}
        self._rise = np.linspace(0, 1, round(_BLEND_S * self.rate_hz) + 2)[1:-1]
        self._label = REST
        self._lag_s, self._cycles_start_s, self._samples = lag_s, 0.0, 0
        self._ahead = self._deal()

    @property
    def t(self) -> float:
        """Seconds of EEG generated so far."""
        return self._samples / self.rate_hz

    def intend(self, label: str, effort: float = 1.0) -> None:
        label = label if label in self._stretches else REST
        if label != self._label:
            self._label = label
            self._splice()

    def start_cycles(self, at_s: float) -> None:
        """Time-locked beacons start their cycle at this `t`, and no longer at 0."""
        self._cycles_start_s = at_s
        if self._label in self._locked:
            self._splice()

    def generate(self, count: int) -> Floats:
        parts = [self._ahead[:, :0]]
        while count > 0:
            # The end of each stretch is held back to blend into the next.
            playable = min(count, self._ahead.shape[1] - len(self._rise))
            parts.append(self._ahead[:, :playable])
            self._ahead = self._ahead[:, playable:]
            self._samples += playable
            count -= playable
            if count:
                self._splice()
        return np.hstack(parts)

    def _splice(self) -> None:
        fresh, size = self._deal(), len(self._rise)
        joint = self._ahead[:, :size] + self._rise * (fresh[:, :size] - self._ahead[:, :size])
        self._ahead = np.hstack([joint, fresh[:, size:]])

    def _deal(self) -> Floats:
        if self._label not in self._locked:
            return self._from_near_the_start(self._label)
        samples_uv, start_s = self._draw(self._label)
        cycle_s, length = self._locked[self._label].cycle_s, samples_uv.shape[1]
        first_s = (self.t - self._cycles_start_s - self._lag_s - start_s) % cycle_s
        spare_cycles = math.floor((length / self.rate_hz - _SHORTEST_S - first_s) / cycle_s)
        first_s += cycle_s * self._rng.integers(max(spare_cycles, 0) + 1)
        ahead, least = samples_uv[:, round(first_s * self.rate_hz) :], 3 * len(self._rise)
        # A trial that is shorter than the cycle has nothing for a part of it.
        return ahead if ahead.shape[1] >= least else self._from_near_the_start(REST)[:, :least]

    def _from_near_the_start(self, label: str) -> Floats:
        samples_uv = self._draw(label).samples_uv
        return samples_uv[:, self._rng.integers(samples_uv.shape[1] // 4) :]

    def _draw(self, label: str) -> _Stretch:
        stretches, deck = self._stretches[label], self._decks[label]
        if not deck:
            deck.extend(self._rng.permutation(len(stretches)).tolist())
        return stretches[deck.pop()]


def _stretches_by_label(recording: Recording) -> dict[str, list[_Stretch]]:
    stretches: dict[str, list[_Stretch]] = {}
    rate_hz = recording.rate_hz
    for trial in recording.trials:
        is_locked = locked_stimulus(trial.label) is not None
        start = round((trial.onset_s + (_LOCKED_ONSET_S if is_locked else _BUILD_UP_S)) * rate_hz)
        stop = round((trial.onset_s + trial.duration_s) * rate_hz)
        stretch = recording.samples_uv[:, start:stop]
        if stretch.shape[1] >= (_LOCKED_SHORTEST_S if is_locked else _SHORTEST_S) * rate_hz:
            # Electrode offsets wander between trials, and would make a step at every joint.
            centred = stretch - stretch.mean(axis=1, keepdims=True)
            own = stretches.setdefault(trial.label, [])
            own.append(_Stretch(centred, start / rate_hz - trial.onset_s))
    return stretches


def _without_response(stretch: _Stretch, stimulus: Stimulus, rate_hz: float) -> _Stretch:
    """By least squares on this trial alone, and with nothing of the decoder's.

    The noise that resembles every other beacon stays, and so does what the fit misses of this one.
    """
    times_s = stretch.start_s + np.arange(stretch.samples_uv.shape[1]) / rate_hz
    if stimulus.frames:
        light = np.array(stimulus.frames) - np.mean(stimulus.frames)
        flashes = (light > np.roll(light, 1)).astype(float)
        since_s = times_s[:, None] - np.arange(0, _RESPONSE_S, _RESPONSE_STEP_S)
        frames = np.floor(since_s * stimulus.frequency_hz + 1e-6).astype(int) % len(light)
        basis = np.hstack([light[frames], (flashes - flashes.mean())[frames]])
    else:
        turns = np.outer(times_s * stimulus.frequency_hz, np.arange(1, _HARMONICS + 1))
        basis = np.exp(2j * np.pi * turns).view(float)
    fit = np.linalg.pinv(basis.T @ basis, 1e-6, hermitian=True) @ basis.T @ stretch.samples_uv.T
    return stretch._replace(samples_uv=stretch.samples_uv - (basis @ fit).T)
