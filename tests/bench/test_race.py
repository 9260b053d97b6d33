import json
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

from neuromouse.bench import templates
from neuromouse.bench.folder import Split
from neuromouse.bench.race import OURS, race
from neuromouse.bench.tables import people_text
from neuromouse.cli import neuromouse
from neuromouse.eeg.writing import write_recording
from neuromouse.simulation.person import cued_trials, record_trials
from tests import people

CODED, PHASED = people.CODED[:4], people.PHASED[::3]


def split_of(labels):
    first, later = (
        record_trials(people.person(skill=2, day=day), cued_trials(labels, 3, 2.1, seed=day))
        for day in (0, 1)
    )
    return Split([first], later)


@pytest.fixture
def _without_pyntbci(monkeypatch):
    monkeypatch.setattr(templates, "find_spec", lambda name: None)


@pytest.mark.parametrize("labels", [CODED, PHASED], ids=["coded", "phased"])
def test_every_decoder_learns_from_the_calibration(labels):
    pytest.importorskip("pyntbci", reason=templates.NO_PYNTBCI)
    split = split_of(labels)
    result = race(people.outcome_of(split.calibration[0]).model, split)
    accuracies = result.accuracies
    assert list(accuracies) == [OURS, "PyntBCI rCCA", "PyntBCI eCCA", "ensemble TRCA"]
    assert min(curve[2.0] for curve in accuracies.values()) > 0.8
    assert min(curve[1.5] for curve in result.later_accuracies.values()) > 0.8


@pytest.mark.usefixtures("_without_pyntbci")
def test_no_decoder_sees_past_its_seconds_or_the_test_labels():
    split = split_of(CODED)
    model, test = people.outcome_of(split.calibration[0]).model, split.test
    late, rng = test.samples_uv.copy(), np.random.default_rng(0)
    for trial in test.trials:
        start = round(trial.onset_s * test.rate_hz)
        late[:, start : start + 128] = rng.permutation(late[:, start - 128 : start], axis=1)
    for curve in race(model, split._replace(test=replace(test, samples_uv=late)))[0].values():
        assert curve[0.5] <= 0.5 < 0.8 < curve[2.0]
    moved = [t._replace(label=CODED[CODED.index(t.label) - 1]) for t in test.trials]
    for curve in race(model, split._replace(test=replace(test, trials=moved)))[0].values():
        assert curve[2.0] < 0.2


@pytest.mark.usefixtures("_without_pyntbci")
def test_a_folder_of_codes_is_measured_and_says_what_is_missing(tmp_path):
    (first,), later = split_of(CODED)
    write_recording(first, tmp_path / "ann_cal.bdf")
    write_recording(later, tmp_path / "ann_r1.bdf")
    arguments = [tmp_path, "--targets", 1, "--rest-minutes", 1, "--plot", tmp_path / "plot.svg"]
    result = CliRunner().invoke(neuromouse, ["benchmark", *map(str, arguments), "--json"])
    assert result.exit_code == 0, result.output
    report = json.loads(result.stdout)
    (ann,) = report["people"]
    assert (ann["verdicts"], ann["trials"], ann["right"]) == (["good"], 12, 1)
    assert ann["rest_clicks_per_h"] == 0 < ann["wake_s"] < 20
    assert "pip install '.[bench]'" in result.stderr
    for shown in (people_text(report), (tmp_path / "plot.svg").read_text()):
        assert "ensemble TRCA" in shown
