from dataclasses import replace

import numpy as np
import pytest

from neuromouse.bench.folder import find_people, splits_of
from neuromouse.bench.measures import balanced_accuracy, moments_of
from neuromouse.eeg.recording import Recording, Trial
from neuromouse.errors import NeuroMouseError


def counting_recording(trials, seconds=40):
    return Recording(np.arange(seconds * 100.0)[None], ("Oz",), 100.0, tuple(trials))


def test_people_are_found_by_file_name_or_subfolder(tmp_path):
    names = ["ann_1.edf", "ann_2.EDF", "bo.bdf", "sub-3/eeg/a_eeg.edf", "sub-3/eeg/a_events.tsv"]
    for name in [*names, "._ann_1.edf", "plot.png"]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    counts = {name: len(paths) for name, paths in find_people(tmp_path).items()}
    assert counts == {"ann": 2, "bo": 1, "sub-3": 1}
    assert list(find_people(tmp_path, ["bo"])) == ["bo"]
    with pytest.raises(NeuroMouseError, match=r"no recordings of cy.*ann, bo, sub-3"):
        find_people(tmp_path, ["cy"])


def test_no_recording_is_both_fitted_on_and_tested():
    runs = [counting_recording([]) for _ in range(3)]
    splits = list(splits_of(runs))
    assert [split.test for split in splits] == runs
    assert all(len(s.calibration) == 2 and s.test not in s.calibration for s in splits)


def test_names_can_say_which_recording_calibrates():
    names = ("ann_cal.edf", "ann_m2.edf", "ann_r1.edf", "ann_r2.edf")
    cal, _, *tests = runs = [replace(counting_recording([]), name=name) for name in names]
    assert list(splits_of(runs)) == [([cal], test) for test in tests]


def test_the_halves_of_a_lone_recording_share_no_sample_and_keep_their_trials():
    whole = counting_recording(Trial(2 + 9 * n, 4, str(2 + 9 * n)) for n in range(4))
    for (calibration,), test in splits_of([whole]):
        assert not np.intersect1d(calibration.samples_uv, test.samples_uv).size
        assert len(test.trials) == 2
        for onset_s, _, label in test.trials:
            assert test.samples_uv[0, round(onset_s * 100)] == 100 * int(label)


def test_moments_skip_the_start_of_a_trial_and_stay_inside_the_recording():
    trials = [Trial(37, 4, "cut short"), Trial(1, 4, "long"), Trial(10, 2, "short")]
    ends, labels = moments_of(counting_recording(trials), every_s=1)
    assert ends == [300, 400, 500, 1100, 1200, 3900, 4000]
    assert labels == ["long"] * 3 + ["short"] * 2 + ["cut short"] * 2
    with pytest.raises(NeuroMouseError, match="No trial"):
        moments_of(counting_recording([Trial(50, 4, "beyond the end")]))


def test_always_guessing_the_commonest_label_scores_chance():
    assert balanced_accuracy(["rest"] * 8 + ["a", "b"], ["rest"] * 10) == pytest.approx(1 / 3)
