import numpy as np
from scipy.ndimage import gaussian_filter1d

from calibration.nulls import correlation, fit_linear, track

RATE_HZ = 5.0


def slow(columns, seed, width_s=3.0):
    noise = np.random.default_rng(seed).normal(size=(600, columns))
    smooth = gaussian_filter1d(noise, width_s * RATE_HZ, axis=0)
    return smooth / smooth.std(axis=0)


def test_slow_signals_that_correlate_by_accident_do_not_beat_the_null():
    p_values = []
    for seed in range(12):
        features, targets = slow(10, seed), slow(2, 100 + seed)
        weights = fit_linear(features, targets)
        assert correlation(features @ weights[:-1], targets).max() > 0.6
        p_values.append(track(features, targets, RATE_HZ).p_value)
    assert min(p_values) > 0.005
    assert 0.25 < np.mean(p_values) < 0.75


def test_a_real_link_is_found_on_its_own_axis_despite_a_pop():
    targets, features = slow(2, 0, width_s=0.4), slow(6, 1, width_s=0.4)
    features[:, :3] += 2 * targets[:, :1]
    features[300:303, 0] = 1e4
    tracking = track(features, targets, RATE_HZ)
    assert tracking.p_value < 0.005
    assert tracking.interval[0, 1] > tracking.r[0] > 0.85
    assert tracking.r[1] < tracking.null_r[1]
