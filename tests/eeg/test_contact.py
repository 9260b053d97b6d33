import numpy as np
import pytest

from neuromouse.eeg.contact import assess_contact

RATE_HZ = 250


def signals(seconds):
    times_s = np.arange(seconds * RATE_HZ) / RATE_HZ
    eeg_uv = np.random.default_rng(0).normal(0, 20, len(times_s))
    return {
        "plain": ("good", eeg_uv),
        "offset and drift": ("good", eeg_uv + 60_000 + 300 * times_s),
        "a blink": ("good", eeg_uv + 250 * np.exp(-(((times_s - 1) / 0.08) ** 2))),
        "ordinary hum": ("good", eeg_uv + 100 * np.cos(2 * np.pi * 60 * times_s)),
        "a lost sample": ("good", np.where(times_s == 1, np.nan, eeg_uv)),
        "loose": ("noisy", 20 * eeg_uv),
        "strong hum": ("noisy", eeg_uv + 600 * np.sin(2 * np.pi * 50 * times_s)),
        "switched off": ("flat", 0 * eeg_uv),
        "nothing but NaN": ("flat", np.nan * eeg_uv),
        "at the rail": ("railed", 0 * eeg_uv - 187_500),
        "clipping": ("railed", np.clip(50 * eeg_uv, -1000, 1000)),
    }


@pytest.mark.parametrize("seconds", [2, 20])
@pytest.mark.parametrize("kind", signals(2))
def test_quality_and_advice(kind, seconds):
    quality, samples_uv = signals(seconds)[kind]
    (contact,) = assess_contact(samples_uv[None], RATE_HZ)
    assert contact.quality == quality
    assert bool(contact.advice) == (quality != "good")


def test_amplitude_is_the_deviation_in_band_after_settling():
    times_s = np.arange(30 * RATE_HZ) / RATE_HZ
    samples_uv = 10 * np.sin(2 * np.pi * 10 * times_s) * np.where(times_s < 1, 50, 1) + 4200
    samples_uv += 20 * np.sin(2 * np.pi * 100 * times_s)
    (contact,) = assess_contact(samples_uv[None], RATE_HZ, settle_s=2)
    assert contact.amplitude_uv == pytest.approx(10 / np.sqrt(2), rel=0.03)


@pytest.mark.parametrize("n_samples", [0, 1, 30, 2 * RATE_HZ])
def test_too_short_a_signal_has_no_amplitude(n_samples):
    (contact,) = assess_contact(signals(2)["plain"][1][None, :n_samples], RATE_HZ, settle_s=2)
    assert contact.amplitude_uv is None
