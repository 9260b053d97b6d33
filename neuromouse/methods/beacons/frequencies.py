"""Which flicker frequencies to try on a screen, and which of them to keep for a person."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.electrodes import OCCIPITAL, pick
from neuromouse.eeg.recording import Recording
from neuromouse.methods.beacons.fitting import response_strength
from neuromouse.methods.beacons.labels import frequency_hz

USUAL_COUNT, MOST_BEACONS = 4, 8

# None lies in 15-25 Hz, the band most likely to provoke a seizure. The steps are uneven so that
# their harmonics stay apart, and eight are left whatever the alpha peak.
_CANDIDATES_HZ = (6.1, 6.6, 7.1, 7.6, 8.2, 8.7, 9.5, 10.2, 11.0, 11.6, 12.6, 13.7, 14.6, 27, 31)
_FRAMES_PER_CYCLE = 3.5
_SAMPLES_PER_CYCLE = 4.5
"""Enough to record the second harmonic."""
_HARMONICS = ((1, 1), (1, 2), (1, 3), (2, 3))
_APART_HZ, _ROOMY_HZ = 0.35, 1.4
_ALPHA_BAND_HZ = (7.5, 13.0)
_ALPHA_CLEARANCE_HZ = 0.9
_ALPHA_PROMINENCE = 2.0


def can_show(frequency_hz: float, frame_rate_hz: float) -> bool:
    return frame_rate_hz >= frequency_hz * _FRAMES_PER_CYCLE


def candidate_frequencies(frame_rate_hz: float, eeg_rate_hz: float) -> list[float]:
    """Those that this screen can show and this headset can record."""
    return [
        float(hz)
        for hz in _CANDIDATES_HZ
        if can_show(hz, frame_rate_hz) and eeg_rate_hz >= hz * _SAMPLES_PER_CYCLE
    ]


def clash(first_hz: float, second_hz: float) -> bool:
    """Whether the two frequencies, or their low harmonics, could be taken for each other."""
    low, high = sorted((first_hz, second_hz))
    return any(abs(high * m - low * n) < _APART_HZ for m, n in _HARMONICS)


def alpha_peak_hz(trials_uv: Sequence[Floats], rate_hz: float) -> float | None:
    """The person's resting rhythm, or None where it does not stand out.

    Each (channels, samples) trial has another flicker, so the median over trials leaves it out.
    """
    from scipy.signal import welch

    length = min(round(2 * rate_hz), *(trial.shape[1] for trial in trials_uv))
    spectra = [welch(trial, rate_hz, nperseg=length, nfft=4 * length) for trial in trials_uv]
    hz = spectra[0][0]
    power = np.median([spectrum.mean(axis=0) for _, spectrum in spectra], axis=0) + 1e-12
    band = (hz >= _ALPHA_BAND_HZ[0]) & (hz <= _ALPHA_BAND_HZ[1])
    flanks = ((hz >= 3) & (hz <= 6)) | ((hz >= 15) & (hz <= 30))
    slope = np.polyfit(np.log(hz[flanks]), np.log(power[flanks]), 1)
    prominence = power[band] / np.exp(np.polyval(slope, np.log(hz[band])))
    if prominence.max() < _ALPHA_PROMINENCE:
        return None
    return float(hz[band][prominence.argmax()])


def choose_frequencies(
    strengths: Mapping[float, float], count: int, alpha_hz: float | None
) -> list[float]:
    """The strongest set without a clash, in ascending order. It may be short of `count`."""
    usable = sorted(
        hz for hz in strengths if alpha_hz is None or abs(hz - alpha_hz) > _ALPHA_CLEARANCE_HZ
    )
    clashes = {pair for pair in combinations(usable, 2) if clash(*pair)}
    for size in range(min(count, len(usable)), 0, -1):
        sets = [s for s in combinations(usable, size) if clashes.isdisjoint(combinations(s, 2))]
        if sets:
            return list(max(sets, key=lambda chosen: _worth(chosen, strengths)))
    return []


def _worth(chosen: Sequence[float], strengths: Mapping[float, float]) -> float:
    """Logarithms, since the weakest beacon sets the pace. Close ones need long windows."""
    crowding_hz = sum(max(0.0, _ROOMY_HZ - (high - low)) for low, high in pairwise(chosen))
    return sum(math.log(max(strengths[hz], 1e-6)) for hz in chosen) - crowding_hz


def read_sweep(
    recordings: Sequence[Recording], count: int, frame_rate_hz: float
) -> tuple[tuple[float, ...], float | None]:
    """The person's best frequencies among those that the screen held, and their alpha peak."""
    strengths = {
        frequency_hz(label): strength
        for recording in recordings
        for label, strength in response_strength(recording).items()
    }
    shown = {hz: strength for hz, strength in strengths.items() if can_show(hz, frame_rate_hz)}
    first = recordings[0]
    rows = pick(OCCIPITAL, first.channels) or list(range(len(first.channels)))
    trials_uv = [
        r.samples_uv[rows, round(onset_s * r.rate_hz) : round((onset_s + duration_s) * r.rate_hz)]
        for r in recordings
        for onset_s, duration_s, _ in r.trials
    ]
    alpha_hz = alpha_peak_hz(trials_uv, first.rate_hz)
    chosen = choose_frequencies(shown, count, alpha_hz)
    if len(chosen) < 2:  # The timing warning says why, and the verdict will show what it cost.
        chosen = choose_frequencies(strengths, count, alpha_hz)
    return tuple(chosen), alpha_hz
