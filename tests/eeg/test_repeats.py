from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import resample_poly

from neuromouse.eeg.recording import Recording, Trial
from neuromouse.eeg.repeats import counted_once

RATE_HZ = 128
CHANNELS = ("C3", "Cz", "C4", "Pz")
TRIALS = tuple(Trial(2.0 + 5 * n, 4.0, ("rest", "imagery/left")[n % 2]) for n in range(12))


def noise(seed=0):
    samples_uv = np.random.default_rng(seed).normal(0, 3, (4, 64 * RATE_HZ)).cumsum(axis=1)
    return Recording(samples_uv, CHANNELS, RATE_HZ, TRIALS, name=f"{seed}.edf")


def from_time(recording, start_s):
    trials = [t._replace(onset_s=t.onset_s - start_s) for t in recording.trials if t[0] > start_s]
    samples_uv = recording.samples_uv[:, round(start_s * recording.rate_hz) :]
    return replace(recording, samples_uv=samples_uv, trials=tuple(trials))


COPIES = {
    "the same": lambda r: r,
    "rounded, in another unit": lambda r: replace(r, samples_uv=r.samples_uv.round(1) * 1e3),
    "in another order": lambda r: replace(
        r, samples_uv=r.samples_uv[::-1], channels=CHANNELS[::-1]
    ),
    "against another reference": lambda r: replace(
        r, samples_uv=r.samples_uv - r.samples_uv.mean(0)
    ),
    "cut": lambda r: from_time(r, 20.3),
    "with later cues": lambda r: replace(
        r, trials=tuple(Trial(t[0] + 1.5, 4, t[2]) for t in TRIALS)
    ),
    "resampled and cut": lambda r: from_time(
        replace(r, samples_uv=resample_poly(r.samples_uv, 125, 64, axis=1), rate_hz=250), 11.012
    ),
}


@pytest.mark.parametrize("change", COPIES)
def test_a_copy_counts_for_nothing(change):
    original, other = noise(), noise(1)
    kept, notes = counted_once([original, other, COPIES[change](original)])
    assert kept == [original, other] and "0.edf repeat earlier EEG" in notes[0]


def test_only_what_is_new_in_a_longer_copy_is_kept():
    whole = noise()
    kept, _ = counted_once([from_time(whole, 30), whole])
    assert kept[1].trials == TRIALS[:6]


def test_a_file_that_holds_itself_twice():
    once = noise()
    later = tuple(trial._replace(onset_s=trial.onset_s + 64) for trial in TRIALS)
    twice = replace(once, samples_uv=np.tile(once.samples_uv, 2), trials=TRIALS + later)
    assert counted_once([twice])[0][0].trials == TRIALS


def test_a_recording_without_trials_is_cut_to_what_is_new():
    whole = replace(noise(), trials=(), extras={"cursor_x": np.arange(64.0 * RATE_HZ)})
    _, new = counted_once([from_time(whole, 30), whole])[0]
    assert new.duration_s == 30 and len(new.extras["cursor_x"]) == 30 * RATE_HZ


def test_hum_and_a_strong_beacon_are_not_repeats():
    times_s = np.arange(64 * RATE_HZ) / RATE_HZ
    lines_uv = np.outer([50, 100, 200, 400], np.sin(2 * np.pi * np.outer([13, 50], times_s)).sum(0))
    given = [replace(one, samples_uv=one.samples_uv + lines_uv) for one in (noise(), noise(1))]
    assert counted_once(given) == (given, [])


def test_overlapping_trials_are_joined_or_end_at_the_next_cue():
    trials = [(0, 3, "rest"), (1, 3, "rest"), (2, 3, "rest"), (4, 3.01, "a"), (7, 3, "a")]
    (kept,), notes = counted_once([replace(noise(), trials=tuple(Trial(*t) for t in trials))])
    assert kept.trials == ((0, 4, "rest"), (4, 3.01, "a"), (7, 3, "a")) and "overlap" in notes[0]
