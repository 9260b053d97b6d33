import numpy as np
import pytest

from neuromouse.eeg.recording import Recording, Trial
from neuromouse.errors import NeuroMouseError
from neuromouse.simulation.replay import ReplayedPerson

RATE_HZ = 100


def numbered_recording(labels):
    """Trial k alternates between k + 1 and its negative, on an offset; elsewhere it is 1000."""
    size = np.full(500 * len(labels), 1000.0)
    for index in range(len(labels)):
        size[500 * index + 100 : 500 * index + 400] = index + 1
    samples = size * (-1) ** np.arange(len(size)) + 4200
    trials = tuple(Trial(5 * index, 4, label) for index, label in enumerate(labels))
    return Recording(samples[None], ("Oz",), RATE_HZ, trials)


def trials_heard(person, seconds):
    sizes, counts = np.unique(np.abs(person.generate(seconds * RATE_HZ)), return_counts=True)
    return set(sizes[counts > 20].tolist())


def test_only_the_settled_part_of_the_wanted_trials_is_played():
    person = ReplayedPerson(numbered_recording(["rest", "ssvep/9", "rest", "ssvep/9", "ssvep/9"]))
    assert trials_heard(person, 20) == {1, 3}
    person.intend("ssvep/9")
    assert trials_heard(person, 9) == {2, 4, 5}
    person.intend("ssvep/40")
    assert trials_heard(person, 20) == {1, 3}


def test_chunk_size_never_changes_the_samples():
    recording = numbered_recording(["rest"] * 3)
    whole, pieces = ReplayedPerson(recording), ReplayedPerson(recording)
    joined = np.hstack([pieces.generate(size) for size in (0, 1, 999, *[25] * 40)])
    assert np.array_equal(whole.generate(2000), joined)


def test_a_recording_without_rest_is_refused():
    with pytest.raises(NeuroMouseError, match="no 'rest' trial"):
        ReplayedPerson(numbered_recording(["ssvep/9"]))
