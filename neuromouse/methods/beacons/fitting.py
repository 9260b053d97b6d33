"""Fits the beacon decoder on any subset of a calibration's trials."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Arrays, Floats, Ints
from neuromouse.eeg.electrodes import EYE, position
from neuromouse.eeg.recording import Recording, Trial
from neuromouse.eeg.usable import rows_of, working_electrodes
from neuromouse.errors import NeuroMouseError
from neuromouse.events import REST
from neuromouse.methods.beacons.labels import PREFIX, frequency_hz
from neuromouse.methods.beacons.lines import (
    HARMONICS,
    NOISE_WINDOW,
    WINDOWS_S,
    Complex,
    Frame,
    LineMeter,
    line_frequencies_hz,
    loaded,
    measurable,
)
from neuromouse.methods.beacons.patterns import (
    fit_patterns,
    fit_readout,
    signal_to_noise,
    strengths,
)

HOP_S = 0.25
SHORTEST_TRIAL_S = 2.0
_SETTLED_S = 2.0  # a second to find the beacon and respond, and a second of window
_MOST_FRAMES = 80  # of one trial
MOST_CHANNELS = 16  # more cannot be estimated from a few minutes


class BeaconTrials:
    """The frames of every usable trial, measured once, exactly as the running decoder would."""

    def __init__(self, recordings: Sequence[Recording]) -> None:
        found = {t.label for r in recordings for t in r.trials if t.label.startswith(PREFIX)}
        self.labels = (REST, *sorted(found, key=frequency_hz))
        self.beacons_hz = [frequency_hz(label) for label in self.labels[1:]]
        self.lines_hz = line_frequencies_hz(self.beacons_hz)
        self.channels = choose_channels(recordings)
        self._measurable = measurable(self.lines_hz, min(r.rate_hz for r in recordings))
        self.frames: list[Frame] = []
        self.used: list[tuple[Recording, Trial]] = []
        noise: Complex | None = None
        for recording in recordings:
            noise = self._measure(recording, noise)
        self.classes: Ints = np.array([self.labels.index(t.label) for _, t in self.used], int)
        self._moments = [line_moments(frame) for frame in self.frames]

    def patterns(self, trials: Ints) -> tuple[Complex, Complex]:
        """The patterns and the noise covariances that these trials show."""
        at_line, beside, weight = (
            np.array(part) for part in zip(*(self._moments[t] for t in trials), strict=True)
        )
        looked = self.classes[trials][:, None] == np.arange(len(self.lines_hz)) // HARMONICS + 1

        def mean(sums: Complex, chosen: Floats) -> Complex:
            total = np.maximum((weight * chosen).sum(axis=0), 1e-300)[:, None, None]
            return np.asarray(np.einsum("tl,tluv->luv", chosen, sums) / total)

        noise = (mean(beside, np.ones(looked.shape)) + mean(at_line, 1.0 * ~looked)) / 2
        patterns = fit_patterns(mean(at_line, 1.0 * looked), noise, self.lines_hz)
        return patterns * self._measurable[:, None, None], noise

    def held_out_strengths(self, folds: Sequence[Ints]) -> dict[int, Floats]:
        """Each trial's strengths under patterns from the other folds."""
        everything = np.concatenate(folds)
        found: dict[int, Floats] = {}
        for fold in folds:
            patterns, _ = self.patterns(np.setdiff1d(everything, fold))
            found |= {int(trial): strengths(self.frames[trial], patterns) for trial in fold}
        return found

    def fit(self, folds: Sequence[Ints]) -> Arrays:
        """Weights from these folds alone. Patterns flatter the trials that they were fitted on,
        so the readouts learn from held-out strengths, which keeps the probabilities honest."""
        held_out = self.held_out_strengths(folds)
        inputs = np.concatenate(list(held_out.values()))
        classes = np.concatenate([np.full(len(s), self.classes[t]) for t, s in held_out.items()])
        windows = tuple(range(len(WINDOWS_S)))
        patterns, noise = self.patterns(np.concatenate(folds))
        return {
            "patterns": patterns,
            "noise": noise,
            "belief_readout": fit_readout(inputs, classes, windows),
            "window_readouts": np.array([fit_readout(inputs, classes, (w,)) for w in windows[:-1]]),
        }

    def _measure(self, recording: Recording, noise: Complex | None) -> Complex | None:
        rate_hz, samples = recording.rate_hz, rows_of(recording, self.channels)
        hop = int(HOP_S * rate_hz)
        ends = np.arange(hop, samples.shape[1] + 1, hop)
        wanted = []
        for trial in recording.trials:
            first_s = trial.onset_s + min(_SETTLED_S, trial.duration_s - 2 * HOP_S)
            last_s = trial.onset_s + trial.duration_s
            inside = ends[(ends >= first_s * rate_hz) & (ends <= last_s * rate_hz)]
            if trial.label in self.labels and trial.duration_s >= SHORTEST_TRIAL_S and len(inside):
                wanted.append(inside[:_MOST_FRAMES].tolist())
                self.used.append((recording, trial))
        needed = {end for inside in wanted for end in inside}
        meter = LineMeter(self.beacons_hz, rate_hz, len(self.channels), noise)
        frames = {}
        for end in ends[ends <= max(needed, default=0)].tolist():
            frame = meter.push(samples[:, end - hop : end])
            if end in needed:
                frames[end] = frame
        self.frames += [stack([frames[end] for end in inside]) for inside in wanted]
        return meter.noise if needed else noise


def stack(frames: Sequence[Frame]) -> Frame:
    return Frame(*(np.array(part) for part in zip(*frames, strict=True)))


def line_moments(frames: Frame) -> tuple[Complex, Complex, Floats]:
    """Weighted sums over stacked frames: at the lines, beside them, and the weights themselves."""
    noise = np.linalg.pinv(frames.precision, hermitian=True)
    # Noisy stretches count for less, both passing bursts and lasting ones.
    level = np.exp(-np.linalg.slogdet(loaded(frames.precision))[1] / noise.shape[-1])
    weight = 1 / level / np.maximum(frames.loudness[:, NOISE_WINDOW], 0.7)
    lines = frames.lines[:, NOISE_WINDOW]
    at_line = np.einsum("tl,tlu,tlv->luv", weight, lines, lines.conj())
    return at_line, np.einsum("tl,tluv->luv", weight, noise), weight.sum(axis=0)


def response_strength(recording: Recording) -> dict[str, float]:
    """Each beacon's signal-to-noise ratio, for ranking frequencies. It is not held out."""
    trials = BeaconTrials([recording])
    patterns, noise = trials.patterns(np.arange(len(trials.classes)))
    ratios = signal_to_noise(patterns, np.linalg.inv(loaded(noise)))
    return dict(zip(trials.labels[1:], ratios.tolist(), strict=True))


def choose_channels(recordings: Sequence[Recording]) -> tuple[str, ...]:
    working = working_electrodes(recordings)
    if not working:
        raise NeuroMouseError(
            "No electrode gives a signal in all of the recordings: they are flat, railed, not "
            "numbers or differently named. Check the contact and record again."
        )
    # Electrodes by the eyes bring blinks and no response.
    kept = [name for name in working if name not in EYE]
    kept = kept if len(kept) >= 2 else working
    backmost = sorted(kept, key=lambda name: place.y if (place := position(name)) else 0.0)
    return tuple(name for name in kept if name in backmost[:MOST_CHANNELS])
