from itertools import combinations

import numpy as np
import pytest

from neuromouse.methods.beacons.frequencies import (
    alpha_peak_hz,
    candidate_frequencies,
    choose_frequencies,
    clash,
)


@pytest.mark.parametrize(("refresh_hz", "highest_hz"), [(30, 8.2), (60, 14.6), (144, 31)])
def test_candidates_suit_the_screen_and_avoid_the_riskiest_band(refresh_hz, highest_hz):
    found = candidate_frequencies(refresh_hz, 250)
    assert max(found) == highest_hz
    assert not [hz for hz in found if 15 <= hz <= 25]


def test_a_slow_headset_rules_out_fast_beacons():
    assert max(candidate_frequencies(144, 125)) == 27


def test_harmonics_are_never_chosen_together_however_strong():
    assert choose_frequencies({6.5: 90.0, 13.0: 99.0, 8.0: 1.0}, 2, None) == [8.0, 13.0]


@pytest.mark.parametrize("alpha_hz", [8.0, 9.3, 10.0, 10.6, 12.0])
def test_eight_are_found_clear_of_alpha_and_of_each_other(alpha_hz):
    chosen = choose_frequencies(dict.fromkeys(candidate_frequencies(60, 250), 1.0), 8, alpha_hz)
    assert len(chosen) == 8
    assert min(abs(hz - alpha_hz) for hz in chosen) > 0.9
    assert not any(clash(*pair) for pair in combinations(chosen, 2))


def test_spacing_outweighs_a_small_gain_but_not_a_large_one():
    assert choose_frequencies({7.1: 10.0, 7.6: 9.0, 11.0: 8.0}, 2, None) == [7.1, 11.0]
    assert choose_frequencies({7.1: 10.0, 7.6: 9.0, 11.0: 1.0}, 2, None) == [7.1, 7.6]


@pytest.mark.parametrize(("alpha_uv", "expected_hz"), [(3.0, 10.5), (0.0, None)])
def test_the_alpha_peak_is_not_mistaken_for_the_flicker(alpha_uv, expected_hz):
    rng, turns = np.random.default_rng(0), 2 * np.pi * np.arange(900) / 256
    trials = [
        rng.normal(0, 5, (4, 900)) + alpha_uv * np.sin(10.5 * turns) + 9 * np.sin(hz * turns)
        for hz in candidate_frequencies(60, 256)
    ]
    assert alpha_peak_hz(trials, 256) == pytest.approx(expected_hz, abs=0.2)
