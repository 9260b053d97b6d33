"""The numerical parts of the papers' decoders, against known answers and other libraries."""

import numpy as np
import pytest
from scipy.signal import lfilter

from neuromouse.decoding import kpls
from neuromouse.decoding.decoder import Goal
from neuromouse.methods.rhythms.frontend import ar_amplitudes, fourier_amplitudes, large_laplacian
from neuromouse.methods.rhythms.move_and_select import MoveAndSelect, stepwise
from neuromouse.methods.rhythms.two_dimensions import TwoDimensions
from neuromouse.methods.rhythms.wadsworth import SELECT, Signals, X, Y
from neuromouse.simulation.head import FULL_CAP, MOTOR_CAP


def test_the_large_laplacian_subtracts_the_four_neighbours_6_cm_away():
    (row,) = large_laplacian(FULL_CAP, [FULL_CAP.index("Cz")])
    used = {name: weight for name, weight in zip(FULL_CAP, row, strict=True) if weight}
    assert used == {"Cz": 1, "Fz": -0.25, "Pz": -0.25, "C3": -0.25, "C4": -0.25}


def test_a_lone_electrode_is_left_as_it_is():
    assert large_laplacian(["C3"], [0]).tolist() == [[1.0]]


def test_autoregressive_amplitudes_match_a_process_with_a_known_spectrum():
    poles = [1, -2 * 0.9 * np.cos(2 * np.pi * 11 / 160), 0.81]
    samples = lfilter([1], poles, np.random.default_rng(0).normal(size=20_000))
    bands = ((9.5, 12.5), (22.5, 25.5))
    for (low, high), found in zip(bands, ar_amplitudes(samples, bands), strict=True):
        response = np.polyval(poles, np.exp(2j * np.pi * np.linspace(low, high, 99) / 160))
        assert found == pytest.approx(np.sqrt(np.mean(2 / 160 / abs(response) ** 2) * 3), rel=0.05)


def test_silence_has_no_amplitude():
    assert ar_amplitudes(np.zeros((2, 64)), ((8.0, 12.0),)).tolist() == [[0.0], [0.0]]


def test_the_9_hz_bin_reads_a_sine_and_ignores_an_eye_movement():
    times_s = np.arange(53) / 160
    mu, glance = 10 * np.sin(2 * np.pi * 9 * times_s), 100 * np.sin(2 * np.pi * times_s + 1)
    assert fourier_amplitudes(mu, (9.0,)) == pytest.approx(10 / np.sqrt(2), rel=0.25)
    assert fourier_amplitudes(glance, (9.0,)) < 0.5


def test_stepwise_finds_the_real_features_and_drops_one_that_only_stood_in_for_them():
    rng = np.random.default_rng(1)
    features = rng.normal(size=(200, 12))
    features[:, 0] = features[:, 3] + features[:, 7] + 0.7 * rng.normal(size=200)
    wanted = features[:, 3] + features[:, 7] + 0.3 * rng.normal(size=200)
    assert np.abs(np.corrcoef(features.T, wanted)[-1, :-1]).argmax() == 0
    assert sorted(stepwise(features, wanted)) == [3, 7]


def test_stepwise_admits_noise_about_one_time_in_a_hundred():
    rng = np.random.default_rng(0)
    admitted = sum(len(stepwise(rng.normal(size=(40, 5)), rng.normal(size=40))) for _ in range(400))
    assert 10 <= admitted <= 35


def test_kernel_pls_with_a_very_wide_kernel_is_linear_pls(monkeypatch):
    from sklearn.cross_decomposition import PLSRegression

    monkeypatch.setattr(kpls, "_WIDTH", 1e4)
    rng, classes = np.random.default_rng(0), np.arange(60) % 3
    examples, new = rng.normal(size=(60, 8)) + np.eye(8)[classes], rng.normal(size=(9, 8))
    found = kpls.kpls_memberships(kpls.fit_kpls(examples, classes, 3, components=3), new)
    centre, spread = examples.mean(axis=0), examples.std(axis=0)
    linear = PLSRegression(3, scale=False, tol=1e-12, max_iter=5000)
    linear.fit((examples - centre) / spread, np.eye(3)[classes])
    np.testing.assert_allclose(found + 1 / 3, linear.predict((new - centre) / spread), atol=0.01)


def test_kernel_pls_separates_classes_that_no_line_can():
    points = np.random.default_rng(0).normal(size=(400, 2))
    is_outside = (np.hypot(*points.T) > 1.2).astype(int)
    weights = kpls.fit_kpls(points[:200], is_outside[:200], 2, components=4)
    assert np.mean(kpls.kpls_memberships(weights, points[200:]).argmax(1) == is_outside[200:]) > 0.8


def started(system):
    weights = system.starting_weights().reshape(3, -1)
    return Signals.begin({}, np.ones(weights.shape[1]), weights)


def train(system, signals, pattern, trials, rng):
    for goal in np.resize([1.0, -1.0], trials):
        signals.remember(1 + goal * pattern + 0.05 * rng.normal(size=len(pattern)), Goal(x=goal))
        if history := signals.history(X):
            system.adapt(signals, X, history)
            signals.balance(X, history)


def test_the_starting_weights_are_right_minus_left_and_right_plus_left():
    signals = started(TwoDimensions(MOTOR_CAP))
    more_on_the_right = signals.of(np.array([0.8, 0.8, 1.2, 1.2]))
    more_on_both = signals.of(np.full(4, 1.2))
    assert more_on_the_right[X] > 0.5 and more_on_the_right[Y] == pytest.approx(0, abs=1e-4)
    assert more_on_both[Y] < -0.5 and more_on_both[X] == pytest.approx(0, abs=1e-4)


def test_old_trials_are_forgotten_when_the_user_changes_strategy():
    system, rng = TwoDimensions(MOTOR_CAP), np.random.default_rng(0)
    signals, old = started(system), np.array([0.3, 0, 0, 0])
    train(system, signals, old, 120, rng)
    assert signals.of(1 + old)[X] == pytest.approx(1, abs=0.2)
    train(system, signals, -old, 100, rng)  # fewer than before: an even count would lose to them
    assert signals.of(1 - old)[X] > 0.5


def test_lms_moves_weight_to_the_feature_that_the_user_controls():
    system = MoveAndSelect(MOTOR_CAP)
    signals = started(system)
    chosen = np.flatnonzero(signals.weights[X])
    pattern = np.zeros(signals.weights.shape[1])
    pattern[chosen[0]] = -0.15
    train(system, signals, pattern, 40, np.random.default_rng(0))
    assert np.flatnonzero(signals.weights[X]).tolist() == chosen.tolist()
    assert abs(signals.weights[X, chosen[0]]) > 2 * np.abs(signals.weights[X, chosen[1:]]).max()


def test_features_are_chosen_again_as_trials_gather():
    system = MoveAndSelect(MOTOR_CAP)
    signals = started(system)
    pattern = np.zeros(signals.weights.shape[1])
    pattern[-1] = 0.3
    assert signals.weights[X, -1] == 0
    train(system, signals, pattern, 48, np.random.default_rng(0))
    assert np.abs(signals.weights[X]).argmax() == len(pattern) - 1


def test_the_intercept_lies_between_select_and_reject_however_rare_rejecting_is():
    signals = started(TwoDimensions(MOTOR_CAP))
    for goal in [-1.0, 1.0, 1.0, 1.0, 1.0, 1.0] * 4:
        signals.remember(np.full(4, 2 - 0.3 * goal), Goal(select=goal))
    signals.balance(SELECT, signals.history(SELECT))
    assert signals.of(np.full(4, 2.0))[SELECT] == pytest.approx(0, abs=1e-6)
