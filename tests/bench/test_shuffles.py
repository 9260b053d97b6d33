from collections import Counter

import numpy as np

from neuromouse.bench import shuffles
from neuromouse.eeg.readers import ReadOptions
from neuromouse.eeg.writing import write_recording
from tests.people import BEACONS, beacon_recording


def test_a_shuffle_keeps_the_times_and_the_counts():
    recording = beacon_recording()
    trials = shuffles.shuffled(recording, np.random.default_rng(0)).trials
    assert [trial[:2] for trial in trials] == [trial[:2] for trial in recording.trials]
    assert trials != recording.trials
    assert Counter(t.label for t in trials) == Counter(t.label for t in recording.trials)


def test_real_labels_would_be_counted_and_shuffled_ones_are_not(tmp_path, monkeypatch):
    write_recording(beacon_recording(BEACONS[:2]), path := tmp_path / "ann.bdf")

    def row():
        report = shuffles.measure_shuffles([path], ReadOptions(), 1, 0, lambda: None)
        return shuffles.shuffles_text(report).splitlines()[-1].replace(" ", "")

    assert row().startswith("|beacon_filters|1|1|0|95.0%|0|")
    monkeypatch.setattr(shuffles, "shuffled", lambda recording, rng: recording)
    assert row().startswith("|beacon_filters|1|1|1|100.0%|")
