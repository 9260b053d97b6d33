"""What the wizards make of the EEG that they record."""

from __future__ import annotations

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from calibration.validation import SIGNIFICANCE
from neuromouse.decoding.outcome import Outcome, Progress
from neuromouse.eeg.electrodes import OCCIPITAL, pick
from neuromouse.eeg.readers import read_labelled
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.writing import write_recording
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.beacons.fitting import response_strength
from neuromouse.methods.beacons.frequencies import alpha_peak_hz, can_show, choose_frequencies
from neuromouse.methods.beacons.labels import frequency_hz
from neuromouse.methods.calibrating import calibrate
from neuromouse.storage.home import data_folder

_SURE_KAPPA = 0.7
_LOOKS_AT_THE_DATA = 4


@dataclass(frozen=True)
class Sweep:
    frequencies_hz: tuple[float, ...]
    alpha_hz: float | None


def read_sweep(recordings: Sequence[Recording], count: int, frame_rate_hz: float) -> Sweep:
    """The person's best frequencies, among those that the screen was measured to hold."""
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
    return Sweep(tuple(chosen), alpha_hz)


def is_sure(recordings: Sequence[Recording]) -> bool:
    """Whether more trials would be a waste of the person's time.

    Looking at the data again and again gives luck more chances, so the test is stricter.
    """
    try:
        outcome = calibrate(recordings)
    except NeuroMouseError:
        return False
    chance, (lowest, _) = outcome.figures["chance"], outcome.figures["interval"]
    is_clear = outcome.p_value <= SIGNIFICANCE / _LOOKS_AT_THE_DATA
    return bool(is_clear and lowest - chance >= _SURE_KAPPA * (1 - chance))


def fit_as_kept(recordings: Sequence[Recording], progress: Progress | None = None) -> Outcome:
    """Fit on the files as they will be kept, so that calibrating on them again gives the same."""
    with tempfile.TemporaryDirectory(prefix="fitting-", dir=data_folder()) as folder:
        paths = [Path(folder, f"part-{number + 1}.bdf") for number in range(len(recordings))]
        for recording, path in zip(recordings, paths, strict=True):
            write_recording(recording, path)
        as_kept = [read_labelled(path) for path in paths]
    return calibrate(as_kept, progress)
