import numpy as np
import pytest

from neuromouse.eeg.bursts import BurstTamer, tame

RATE_HZ, HOP = 120, 15
BURST = slice(1200, 1800)


def mixed(electrodes=6):
    rng = np.random.default_rng(0)
    return rng.normal(size=(3600, electrodes)) @ (np.eye(electrodes) + 0.5)


def in_use(samples):
    tamer = BurstTamer(RATE_HZ)
    blocks = np.split(samples, len(samples) // HOP)
    return np.vstack([b if (taming := tamer.push(b)) is None else b @ taming for b in blocks])


def in_fitting(samples):
    return np.vstack([tamed for tamed, _ in tame(np.split(samples, 6), RATE_HZ)])


@pytest.fixture(params=[in_use, in_fitting])
def tamed(request):
    return request.param


@pytest.mark.parametrize("gain", [1e-3, 1, 1e3])
def test_a_steady_signal_passes_unchanged(tamed, gain):
    np.testing.assert_allclose(tamed(gain * mixed()) / gain, mixed(), atol=1e-6)


@pytest.mark.parametrize("pattern", [(0, 0, 1, 0, 0, 0), (1, -0.5, 0.3, 1, 0.8, -1)])
def test_a_burst_goes_and_most_of_the_signal_under_it_stays(tamed, pattern):
    clean, spoilt = mixed(), mixed()
    spoilt[BURST] += np.random.default_rng(1).normal(0, 50, (600, 1)) * pattern
    error = tamed(spoilt) - clean
    assert np.mean(error[BURST] ** 2) < 0.3 * np.mean(clean**2)
    assert np.abs(error[BURST.stop + 60 :]).max() < 1e-6


def test_flat_and_bridged_electrodes_do_no_harm(tamed):
    samples = mixed()
    samples[:, 0], samples[:, 1] = 0, samples[:, 2]
    np.testing.assert_allclose(tamed(samples), samples, atol=1e-6)
    assert not tamed(0 * samples).any()


@pytest.mark.parametrize("flat", [slice(1), slice(None)], ids=["one", "all"])
def test_eeg_that_begins_after_a_flat_start_is_no_burst(flat):
    samples = mixed()
    samples[:600, flat] = 1e-13
    np.testing.assert_array_equal(in_use(samples)[900:], samples[900:])


def test_noise_that_lasts_becomes_usual():
    samples = np.tile(mixed(), (5, 1))
    samples[1200:, 0] *= 10
    np.testing.assert_array_equal(in_use(samples)[-1200:], samples[-1200:])
