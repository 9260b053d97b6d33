"""The screening of a rhythm calibration, as plain values for the clinician's figures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from calibration.screening import Pair, cross_talk, signed_r2, state_pairs
from neuromouse.arrays import Floats, Ints
from neuromouse.decoding.kind import DOWN, LEFT, RIGHT, UP
from neuromouse.eeg.electrodes import EYE, pick
from neuromouse.eeg.filters import CausalFilter, butterworth
from neuromouse.eeg.recording import Recording
from neuromouse.methods.rhythms.directions import SELECT, command_directions
from neuromouse.methods.rhythms.frontend import BAND_HZ, RATE_HZ, conditioned
from neuromouse.methods.rhythms.training import Training

_REACTION_S = 0.5
_SEGMENT_S = 0.5
_SHOWN_HZ = (4.0, 46.0)
_FEWEST_FOR_AVERAGE = 4
_EYE_BAND_HZ = 4.0
_SHUFFLES = 100


def screen(
    recordings: Sequence[Recording], training: Training, scores: Sequence[Floats]
) -> tuple[dict[str, Any], float | None]:
    """The screening, and the eyes' share in the decoder's output if there are eye electrodes.

    It covers the whole head and more than the decoders' band, so that eyes and muscle show.
    """
    channels = list(training.working or training.front.channels)
    signal = conditioned(recordings, channels)
    hertz, log_power = _trial_spectra(signal, training)
    allowed = np.outer(
        np.isin(channels, training.front.scalp), (hertz >= BAND_HZ[0]) & (hertz <= BAND_HZ[1])
    )
    maps, best = {}, {}
    for pair in state_pairs(len(training.labels)):
        name = " vs ".join(training.labels[index] for index in pair)
        r2 = signed_r2(log_power, training.classes, pair).round(3)
        row, column = np.unravel_index(np.argmax(np.where(allowed, np.abs(r2), -1)), r2.shape)
        maps[name] = r2.tolist()
        best[name] = {
            "channel": channels[row],
            "frequency_hz": float(hertz[column]),
            "r2": float(r2[row, column]),
        }
    screening = {
        "channels": channels,
        "frequencies_hz": hertz.tolist(),
        "r2": maps,
        "best": best,
        "r2_by_luck": _r2_by_luck(log_power, training.classes),
        "cross_talk": _cross_talk(training, scores),
    }
    return screening, _eye_share(signal[pick(EYE, channels)], training, scores)


def _r2_by_luck(log_power: Floats, classes: Ints) -> float:
    """With the cues shuffled, a map's highest r² stays under this 19 times in 20."""
    rng = np.random.default_rng(0)
    pair = (1 + int(np.bincount(classes)[1:].argmin()), 0)
    shuffled = (signed_r2(log_power, rng.permutation(classes), pair) for _ in range(_SHUFFLES))
    return round(float(np.quantile([np.abs(r2).max() for r2 in shuffled], 0.95)), 3)


def _trial_spectra(signal: Floats, training: Training) -> tuple[Floats, Floats]:
    """Frequencies, and (trials, channels, frequencies) log power against the common average."""
    from scipy.signal import spectrogram

    if len(signal) >= _FEWEST_FOR_AVERAGE:
        signal = signal - signal.mean(axis=0)
    size, skipped = round(_SEGMENT_S * RATE_HZ), round(_REACTION_S * RATE_HZ)
    hertz, times_s, power = spectrogram(signal, RATE_HZ, "hann", size, size // 2, detrend=False)
    shown = (hertz >= _SHOWN_HZ[0]) & (hertz <= _SHOWN_HZ[1])
    edges = np.searchsorted(
        times_s * RATE_HZ, training.spans + np.array([skipped + size // 2, -size // 2])
    )
    spectra = np.array([power[:, shown, first:last].mean(axis=2) for first, last in edges])
    return hertz[shown], np.log(spectra + 1e-12)


def _cross_talk(training: Training, scores: Sequence[Floats]) -> dict[str, Any] | None:
    labels = training.labels
    pushing = {way: labels.index(label) for label, way in command_directions(labels).items()}
    # Where an axis has a command one way only, rest is its other end.
    axes: dict[str, Pair] = {
        "horizontal": (pushing.get(RIGHT, 0), pushing.get(LEFT, 0)),
        "vertical": (pushing.get(DOWN, 0), pushing.get(UP, 0)),
        "select": (labels.index(SELECT) if SELECT in labels else 0, 0),
    }
    axes = {name: pair for name, pair in axes.items() if any(pair)}
    if len(axes) < 2:
        return None
    r2 = cross_talk(scores, training.classes, list(axes.values()))
    return {"signals": list(axes), "targets": list(axes), "r2": r2.round(3).tolist()}


def _eye_share(eyes: Floats, training: Training, scores: Sequence[Floats]) -> float | None:
    """Adjusted R²: how much of the decoder's output the size of the eye signals predicts."""
    if not len(eyes):
        return None
    slow = CausalFilter(butterworth(2, None, _EYE_BAND_HZ, RATE_HZ)).push(eyes)
    sizes = np.log([slow[:, start:stop].var(axis=1) + 1e-12 for start, stop in training.spans])
    outputs = np.array([trial.mean(axis=0) - trial.mean() for trial in scores])
    sizes, outputs = sizes - sizes.mean(axis=0), outputs - outputs.mean(axis=0)
    left_over = outputs - sizes @ np.linalg.lstsq(sizes, outputs)[0]
    freedom = max(len(sizes) - len(eyes) - 1, 1) / (len(sizes) - 1)
    return max(1 - float((left_over**2).sum() / ((outputs**2).sum() + 1e-12)) / freedom, 0.0)
