"""Time-locked beacons: accuracy against seconds of EEG, for our decoder and the published ones.

All are fitted on the same calibration, and get the same electrodes and the same samples of each
test trial: what comes before a window, for filters to settle, and then so many seconds. Windows
start at the onset, or later, as when the eyes arrive at a beacon that is already flickering.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.bench.folder import Split
from neuromouse.bench.templates import Band, Setting, rivals_for, started_later
from neuromouse.decoding.decoder import Model
from neuromouse.eeg.artifacts import mains_notches
from neuromouse.eeg.filters import CausalFilter, Resampler, butterworth
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import rows_of
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.beacons.locked.decoder import LockedDecoder
from neuromouse.methods.registry import stimulus_of

OURS = "NeuroMouse"
SECONDS = (0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0)

_LEAD_S = 1.0
_LATER_STARTS_S, _LONGEST_LATER_S = (0.5, 1.0, 1.5, 2.0), 2.0
_SHORTEST_S, _LONGEST_S = 1.0, 10.0  # of a trial
_CODE_RATE_HZ, _SINE_RATE_HZ = 120.0, 256.0  # the rivals', as near as the frames and the EEG allow
_MOST_FOLDS = 4
_CHOSEN_BY_S = (0.5, 1.0, 2.0)


class Race(NamedTuple):
    accuracies: dict[str, dict[float, float]]
    """For each decoder, by seconds from the onset."""
    settings: dict[str, str]
    """What each rival chose on the calibration."""
    trials: int
    later_accuracies: dict[str, dict[float, float]]
    later_settings: dict[str, str]
    """The same, for windows that start once the response to the onset is over."""


class _Windows(NamedTuple):
    starts_s: Sequence[float]
    seconds: Sequence[float]


class _Trials(NamedTuple):
    samples_uv: list[Floats]
    """Each from _LEAD_S before its onset."""
    rates_hz: list[float]
    classes: Ints
    seconds: float
    """That every one of them has after its onset."""


def race(model: Model, split: Split) -> Race:
    """`model` is ours, as fitted on the split's calibration."""
    stimuli = [stimulus for label in model.labels if (stimulus := stimulus_of(label))]
    taught, test = (_cut(runs, model) for runs in (split.calibration, [split.test]))
    rate_hz = min(_SINE_RATE_HZ, *taught.rates_hz, *test.rates_hz)
    if stimuli[0].frames:
        rate_hz = stimuli[0].frequency_hz * max(round(_CODE_RATE_HZ / stimuli[0].frequency_hz), 1)
    rivals = _Rivals(taught, test, rate_hz)

    def run(windows: _Windows) -> tuple[dict[str, dict[float, float]], dict[str, str]]:
        ours = []
        for start_s in windows.starts_s:
            decoder = LockedDecoder(model, split.test.rate_hz, stimuli)
            ours += [_our_guesses(decoder, x, start_s, windows.seconds) for x in test.samples_uv]
        guesses, settings = {OURS: np.array(ours).T}, {}
        for name, options in rivals_for(stimuli, rate_hz, taught.seconds).items():
            best = max(options, key=lambda setting: rivals.held_out_accuracy(setting, windows))
            guesses[name], settings[name] = rivals.test_guesses(best, windows), best.words
        truth = np.tile(test.classes, len(windows.starts_s))
        return {
            name: dict(zip(windows.seconds, (guessed == truth).mean(axis=1).tolist(), strict=True))
            for name, guessed in guesses.items()
        }, settings

    trial_s = min(taught.seconds, test.seconds) + 1e-6
    seconds = [s for s in SECONDS if s <= trial_s]
    shorter = [s for s in seconds if s <= min(trial_s - _LATER_STARTS_S[0], _LONGEST_LATER_S)]
    starts_s = [s for s in _LATER_STARTS_S if s + shorter[-1] <= trial_s]
    return Race(
        *run(_Windows([0.0], seconds)), len(test.classes), *run(_Windows(starts_s, shorter))
    )


def _cut(recordings: Sequence[Recording], model: Model) -> _Trials:
    beacons, found = model.labels[1:], []
    for run in recordings:
        lead = round(_LEAD_S * run.rate_hz)
        padded = np.pad(rows_of(run, model.channels), ((0, 0), (lead, 0)), "edge")
        for onset_s, duration_s, label in sorted(run.trials):
            length_s = min(duration_s, run.duration_s - onset_s, _LONGEST_S)
            if label in beacons and onset_s >= 0 and length_s >= _SHORTEST_S:
                start, count = round(onset_s * run.rate_hz), lead + round(length_s * run.rate_hz)
                piece = padded[:, start : start + count]
                found.append((piece, run.rate_hz, beacons.index(label), length_s))
    if not found:
        raise NeuroMouseError(
            f"{recordings[0].name} has no trial of {_SHORTEST_S:g} s of a calibrated beacon: "
            "give recordings with the same labels."
        )
    pieces, rates_hz, classes, lengths_s = zip(*found, strict=True)
    return _Trials(list(pieces), list(rates_hz), np.array(classes), min(lengths_s))


def _our_guesses(
    decoder: LockedDecoder, samples_uv: Floats, start_s: float, seconds: Sequence[float]
) -> list[int]:
    """The running decoder, hop by hop. Like the rivals, it starts from a lag of nothing.

    Unlike them, it is not told where the screen's frames fall. It keeps its model of the noise from
    trial to trial, as in use, and is told no label.
    """
    rate_hz, lead = decoder.rate_hz, round(_LEAD_S * decoder.rate_hz)
    first = lead + round(start_s * rate_hz)
    decoder.restart()
    decoder.set_time((first - 2 * lead) / rate_hz)
    decoder.push(samples_uv[:, first - lead : first], trusted=False)
    decoder.forget_the_look(is_on_time=True)
    total, guesses = np.zeros(len(decoder.model.labels) - 1), []
    for hop in range(round(seconds[-1] / decoder.hop_s)):
        start, stop = (first + int(n * decoder.hop_s * rate_hz) for n in (hop, hop + 1))
        reading = decoder.push(samples_uv[:, start:stop])
        if reading and (hop or start_s):  # a hop after the onset, the cortex has hardly begun
            total += reading.log_likelihood[1:]
        guesses.append(int(total.argmax()))
    return [guesses[round(s / decoder.hop_s) - 1] for s in seconds]


class _Rivals:
    def __init__(self, taught: _Trials, test: _Trials, rate_hz: float) -> None:
        self._classes, self._rate_hz = taught.classes, rate_hz
        self._taught = cache(lambda band: _filtered(taught, band, rate_hz))
        self._test = cache(lambda band: _filtered(test, band, rate_hz))

    def held_out_accuracy(self, setting: Setting, windows: _Windows) -> float:
        """Within the calibration. Each fold holds out some trials of every class."""
        classes = self._classes
        folds = min(int(np.bincount(classes).min()), _MOST_FOLDS)
        if folds < 2:
            return 0.0
        turns = np.array([np.sum(classes[:n] == label) for n, label in enumerate(classes)]) % folds
        windows = windows._replace(seconds=[s for s in windows.seconds if s in _CHOSEN_BY_S])
        right = []
        for held in (turns == fold for fold in range(folds)):
            unseen = [self._taught(band)[held] for band in setting.bands]
            guesses = self._guesses(setting, np.flatnonzero(~held), unseen, windows)
            right.append(np.mean(guesses == np.tile(classes[held], len(windows.starts_s))))
        return float(np.mean(right))

    def test_guesses(self, setting: Setting, windows: _Windows) -> Ints:
        unseen = [self._test(band) for band in setting.bands]
        return self._guesses(setting, np.arange(len(self._classes)), unseen, windows)

    def _guesses(
        self, setting: Setting, rows: Ints, unseen: Sequence[Floats], windows: _Windows
    ) -> Ints:
        """(seconds, starts x trials). Sub-band n has the weight n^-1.25 + 0.25, as published."""
        first, scores = round(setting.skip_s * self._rate_hz), []
        lengths = (np.array(windows.seconds) * self._rate_hz).astype(int)
        for number, (band, trials) in enumerate(zip(setting.bands, unseen, strict=True), 1):
            fitted = setting.make().fit(self._taught(band)[rows, :, first:], self._classes[rows])
            by_start = []
            for start in (round(s * self._rate_hz) for s in windows.starts_s):
                rival, ends = started_later(fitted, max(start - first, 0)), start + lengths
                pieces = (trials[:, :, max(start, first) : end] for end in ends)
                by_start.append([rival.decision_function(piece) for piece in pieces])
            r = np.concatenate(by_start, axis=1)
            scores.append((number**-1.25 + 0.25) * r * np.abs(r))
        return np.asarray(np.sum(scores, axis=0).argmax(axis=2))


def _filtered(trials: _Trials, band: Band, rate_hz: float) -> Floats:
    """(trials, electrodes, samples) from the onset. Causal, so no window sees past its end."""
    first, count, rows = round(_LEAD_S * rate_hz), round(trials.seconds * rate_hz), []
    sections = {
        hz: np.vstack([butterworth(2, band[0], min(band[1], 0.45 * hz), hz), mains_notches(hz)])
        for hz in set(trials.rates_hz)
    }
    for samples_uv, own_hz in zip(trials.samples_uv, trials.rates_hz, strict=True):
        passed = Resampler(own_hz, rate_hz).push(CausalFilter(sections[own_hz]).push(samples_uv))
        rows.append(passed.take(range(first, first + count), axis=1, mode="clip"))
    return np.array(rows)
