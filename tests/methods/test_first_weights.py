"""Weights that a kind's first release stored must decode alike in every later one.

They depend on constants that are not stored, such as window lengths, bands and lags. Each `.npz`
holds a model of the simulated person and 4 s of their EEG at 128 Hz. Beside it are the readings
that its release gave for that EEG, played three times over. Never regenerate these files.
The phased person's response has beats with 60 frames a second added, so that those are held too.
"""

from pathlib import Path

import numpy as np
import pytest

from neuromouse.decoding.decoder import Model
from neuromouse.methods.observation.potentials import Loudness
from neuromouse.methods.registry import KINDS, start_decoder
from neuromouse.methods.rhythms.baseline import Baseline
from neuromouse.methods.rhythms.levelling import Leveller

FROZEN = Path(__file__).parent / "first_format"


def readings_of(kind, repeats):
    stored = dict(np.load(FROZEN / f"{kind}.npz"))
    decoder = start_decoder(Model.from_arrays(stored), 128.0)
    blocks = np.split(stored["eeg_uv"].astype(float), 32, 1) * repeats
    return [decoder.push(block) for block in blocks]


@pytest.fixture(autouse=True)
def without_following(monkeypatch):
    """What follows the day's signal may improve, so it is held still, as it was for these files."""
    monkeypatch.setattr(Baseline, "follow", lambda *_: None)
    monkeypatch.setattr(Loudness, "follow", lambda *_: None)
    monkeypatch.setattr(Leveller, "push", lambda _, block, band: block)
    monkeypatch.setattr("neuromouse.decoding.decoder._MEMORY_S", 2.0)


@pytest.mark.parametrize("kind", KINDS)
def test_stored_weights_give_the_belief_that_they_gave(kind):
    belief = np.load(FROZEN / f"{kind}.npz")["belief"]
    assert readings_of(kind, 1)[-1].p == pytest.approx(belief, abs=0.05)


@pytest.mark.parametrize("kind", KINDS)
def test_stored_weights_give_every_reading_that_they_gave(kind):
    rows = [
        [block, *one.p, *one.log_likelihood, *(() if one.velocity is None else one.velocity)]
        for block, one in enumerate(readings_of(kind, 3))
        if one
    ]
    np.testing.assert_allclose(rows, np.load(FROZEN / "readings" / f"{kind}.npy"), atol=1e-4)
