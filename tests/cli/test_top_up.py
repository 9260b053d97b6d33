"""`calibrate --top-up`: today's few trials join the calibration, or are dropped."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from click.testing import CliRunner

from neuromouse.cli import neuromouse
from neuromouse.eeg.writing import write_recording
from neuromouse.methods.calibrating import calibrate
from neuromouse.simulation.head import MOTOR_CAP
from neuromouse.simulation.person import cued_trials, record_trials
from neuromouse.storage.home import open_store
from neuromouse.storage.profile import active_models, calibrations_of, save_calibration
from tests import people

HANDS = people.IMAGERY[:2]
SWAPPED = dict(zip(HANDS, HANDS[::-1], strict=True))


@cache
def first_day():
    return calibrate([people.imagery_recording(HANDS, skill=2.0)], kind="tangent")


@pytest.fixture
def top_up(tmp_path):
    def run(recording, *flags):
        write_recording(recording, path := tmp_path / "morning.bdf")
        words = ["calibrate", "--profile", "Ann", "--recording", str(path), "--top-up", *flags]
        return CliRunner().invoke(neuromouse, words, catch_exceptions=False)

    with open_store() as store:
        save_calibration(store, "Ann", first_day())
    return run


def morning(day=1, skill=2.0, labels=("rest", *HANDS), repeats=6):
    return record_trials(people.person(MOTOR_CAP, skill, day=day), cued_trials(labels, repeats))


def test_each_morning_joins_the_earlier_ones_and_the_newer_count_more(top_up):
    for day in (1, 2):
        result = top_up(morning(day), "--json")
        found = json.loads(result.stdout)
        assert result.exit_code == 0 and found["saved"] and found["accuracy"] > found["chance"]
    assert len(calibrations_of("Ann")) == 1
    importance = active_models("Ann")["rhythms"].weights["importance"]
    _, counts = np.unique(importance, return_counts=True)
    assert counts[0] == 30 and len(counts) == 3 and counts[1:].min() >= 15


@pytest.mark.parametrize("fault", ["dozing", "swapped"])
def test_a_morning_that_would_do_harm_is_dropped_even_with_keep_weak(top_up, fault):
    recording = morning(skill=0.0 if fault == "dozing" else 2.0)
    if fault == "swapped":
        trials = [t._replace(label=SWAPPED.get(t.label, t.label)) for t in recording.trials]
        recording = replace(recording, trials=tuple(trials))
    result = top_up(recording, "--keep-weak")
    assert result.exit_code == 0 and "stays as it was" in result.stdout
    assert "much slower" in result.stdout
    assert calibrations_of("Ann")[0].adapted_at is None


def test_what_cannot_be_topped_up_is_explained(top_up):
    other_method = top_up(people.beacon_recording())
    assert other_method.exit_code == 1 and "nothing to top up" in other_method.stderr
    too_few = top_up(morning(repeats=1))
    assert too_few.exit_code == 1 and "4 trials or more" in too_few.stderr
    assert top_up(morning(), "--decoder", "graded").exit_code == 2
