import numpy as np
import pytest

from neuromouse.eeg.filters import CausalFilter, Resampler, butterworth


def wave(frequency_hz, rate_hz, seconds=4):
    return np.sin(2 * np.pi * frequency_hz * np.arange(round(seconds * rate_hz)) / rate_hz)[None]


@pytest.mark.parametrize(
    "make",
    [
        lambda: CausalFilter(butterworth(4, 7, 35, 250)),
        lambda: Resampler(250, 160),
        lambda: Resampler(125, 160),
        lambda: Resampler(999.7, 100),
    ],
)
def test_the_size_of_blocks_changes_nothing(make):
    rng = np.random.default_rng(0)
    samples, stage = rng.normal(size=(3, 2000)), make()
    cuts = np.sort(np.append(rng.integers(0, 2000, 200), [0, 1, 1, 2]))
    pieces = [stage.push(block) for block in np.split(samples, cuts, axis=1)]
    np.testing.assert_allclose(np.hstack(pieces), make().push(samples), atol=1e-9)


def test_an_offset_makes_no_step_even_after_a_restart():
    high_pass = CausalFilter(butterworth(2, 1, None, 250))
    high_pass.push(np.full((1, 100), -9000.0))
    high_pass.restart()
    assert np.abs(high_pass.push(np.full((1, 100), 50_000.0))).max() < 1e-3


@pytest.mark.parametrize("rate_hz", [125, 200, 250, 256, 1000])
def test_resampling_keeps_a_rhythm_s_size_and_frequency(rate_hz):
    resampled = Resampler(rate_hz, 160).push(wave(20, rate_hz))[0]
    assert len(resampled) == 4 * 160
    amplitudes = np.abs(np.fft.rfft(resampled[-160:])) / 80
    assert amplitudes.argmax() == 20
    assert amplitudes.max() == pytest.approx(1, abs=0.03)


def test_fast_signals_do_not_fold_down_among_the_rhythms():
    assert Resampler(1000, 160).push(wave(150, 1000))[0, 160:].std() < 0.01
