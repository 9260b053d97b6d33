"""Weights that the first release stored must decode alike in every later one.

Each file holds a model of the simulated person, 4 s of their EEG at 128 Hz, and the last belief.
Never regenerate these files.
"""

from pathlib import Path

import numpy as np
import pytest

from neuromouse.decoding.decoder import Model
from neuromouse.methods.registry import KINDS, start_decoder


@pytest.mark.parametrize("kind", KINDS)
def test_stored_weights_give_the_belief_that_they_gave(kind):
    stored = dict(np.load(Path(__file__).parent / "first_format" / f"{kind}.npz"))
    decoder = start_decoder(Model.from_arrays(stored), 128.0)
    readings = [decoder.push(block) for block in np.split(stored["eeg_uv"].astype(float), 32, 1)]
    assert readings[-1].p == pytest.approx(stored["belief"], abs=0.05)
