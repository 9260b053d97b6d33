import numpy as np
import pytest

from neuromouse.eeg.artifacts import (
    WaveletSmoother,
    find_mains_hz,
    fit_eye_weights,
    mains_notches,
    rebuilding_matrix,
)
from neuromouse.eeg.filters import CausalFilter
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import rows_of, working_electrodes

RATE_HZ = 160
TIMES_S = np.arange(30 * RATE_HZ) / RATE_HZ
BLINKS_UV = 200 * np.exp(-(((TIMES_S % 3 - 1.5) / 0.08) ** 2))


def noise(rows, seed=0):
    return np.random.default_rng(seed).normal(0, 8, (rows, len(TIMES_S)))


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_mains_is_found_and_removed(mains_hz):
    hummed = noise(4) + 30 * np.sin(2 * np.pi * mains_hz * TIMES_S)
    assert find_mains_hz(hummed, RATE_HZ) == mains_hz
    cleaned = CausalFilter(mains_notches(RATE_HZ)).push(hummed)
    assert find_mains_hz(cleaned, RATE_HZ) is None
    assert cleaned.std() == pytest.approx(8, rel=0.1)


def test_no_mains_is_reported_where_there_is_none_or_the_rate_cannot_show_it():
    assert find_mains_hz(noise(4), RATE_HZ) is None
    assert find_mains_hz(noise(4), 100) is None
    assert len(mains_notches(100)) == 0


def test_smoothing_keeps_blinks_and_drops_the_eeg_between_them():
    eyes = BLINKS_UV + noise(1)
    smoothed = WaveletSmoother(WaveletSmoother.fit_thresholds(eyes)).push(eyes)[0]
    assert np.corrcoef(smoothed, BLINKS_UV)[0, 1] > 0.95
    assert smoothed[np.abs(TIMES_S % 3 - 1.5) > 0.7].std() < 2


def test_smoothing_never_looks_ahead():
    eyes = BLINKS_UV + noise(2)
    thresholds = WaveletSmoother.fit_thresholds(eyes)
    smoother = WaveletSmoother(thresholds)
    pieces = [smoother.push(block) for block in np.split(eyes, [0, 1, 7, 240, 243], axis=1)]
    np.testing.assert_allclose(np.hstack(pieces), WaveletSmoother(thresholds).push(eyes))


def test_regression_takes_blinks_out_but_not_a_rhythm_that_the_eye_electrode_shares():
    rhythm = 10 * np.sin(2 * np.pi * 10 * TIMES_S)
    eyes, scalp = BLINKS_UV + rhythm + noise(1), 0.3 * BLINKS_UV + rhythm + noise(1, seed=1)
    smoothed = WaveletSmoother(WaveletSmoother.fit_thresholds(eyes)).push(eyes)
    cleaned = (scalp - fit_eye_weights(scalp, smoothed) @ smoothed)[0]
    assert abs(cleaned @ BLINKS_UV) < 0.15 * (scalp[0] @ BLINKS_UV)
    assert cleaned @ rhythm / (rhythm @ rhythm) > 0.9


def test_a_missing_electrode_is_predicted_from_the_others_whatever_it_reads():
    samples = noise(2)
    samples = np.vstack([samples, samples.mean(axis=0)])
    matrix = rebuilding_matrix(np.cov(samples), np.array([False, False, True]))
    railed = np.vstack([samples[:2], np.full(len(TIMES_S), 187_500.0)])
    np.testing.assert_allclose(matrix @ railed, samples, atol=1e-3)


def test_fitting_leaves_out_dead_electrodes_and_bridges_lost_samples():
    names = ("C3.", "Cz", "C4", "Pz")
    first, second = noise(4), noise(4, seed=1)
    first[1], second[3], second[0, 100:103] = 0.0, np.nan, np.nan
    recordings = [Recording(samples, names, RATE_HZ) for samples in (first, second)]
    assert working_electrodes(recordings) == ["C3", "C4"]
    bridged = rows_of(recordings[1], ["C3"])[0, 99:104]
    np.testing.assert_allclose(bridged, np.linspace(second[0, 99], second[0, 103], 5))
