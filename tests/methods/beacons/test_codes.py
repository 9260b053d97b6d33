from itertools import groupby

import numpy as np
import pytest

from neuromouse.methods.beacons.locked.codes import coded_labels, gold_codes
from neuromouse.methods.registry import stimulus_of


def test_any_two_codes_are_as_unlike_at_every_shift_as_golds_bound_says():
    spectra = np.fft.fft(2 * np.array(gold_codes(63))[:, ::2] - 1)
    alike = np.fft.ifft(spectra[:, None] * spectra.conj()).real.round()
    assert set(alike[~np.eye(63, dtype=bool)].ravel()) == {-17, -1, 15}


def test_codes_are_half_light_and_never_still_for_three_frames():
    for code in gold_codes(20):
        assert (len(code), sum(code)) == (126, 63)
        assert max(len(list(run)) for _, run in groupby(code * 2)) == 2


def test_labels_spell_the_codes():
    stimuli = [stimulus_of(label) for label in coded_labels(3, 75)]
    assert [(s.frequency_hz, s.frames) for s in stimuli] == [(75, code) for code in gold_codes(3)]
    with pytest.raises(ValueError, match="1 to 63"):
        gold_codes(64)
