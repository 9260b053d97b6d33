import json
import re
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

from neuromouse.cli import neuromouse
from neuromouse.eeg.readers import ReadOptions, read_labelled
from neuromouse.eeg.writing import write_recording
from neuromouse.storage.home import open_store
from tests.coded_head import CHANNELS, CODES, RATE_HZ, coded_recording

WALL = re.compile("[01]{40}")


def run(*arguments):
    return CliRunner().invoke(neuromouse, list(map(str, arguments)), catch_exceptions=False)


def relabelled(names):
    recording = coded_recording()
    trials = (
        trial._replace(label=names.get(trial.label, trial.label)) for trial in recording.trials
    )
    return replace(recording, trials=tuple(trials))


def assert_same_trials(found, within_s=1e-5):
    wanted = coded_recording().trials
    assert [trial.label for trial in found] == [trial.label for trial in wanted]
    assert [t.onset_s for t in found] == pytest.approx([t.onset_s for t in wanted], abs=within_s)


@pytest.fixture
def path(tmp_path):
    write_recording(coded_recording(), tmp_path / "sub-1_eeg.bdf")
    return tmp_path / "sub-1_eeg.bdf"


def test_codes_are_whole_in_json_and_in_the_kept_file_and_short_in_text(path, tmp_path):
    calibrating = ("calibrate", "--profile", "p", "--recording", path)
    result = json.loads(run(*calibrating, "--json").stdout)
    assert (result["method"], result["decoder"], result["verdict"]) == ("beacons", "coded", "good")
    summary = json.loads(run("inspect", path, "--json").stdout)
    assert set(result["commands"]) == set(summary["events"]) == set(CODES)
    assert summary["methods"]["beacons"]["possible"]
    report = tmp_path / "report.html"
    for command in (calibrating, ("inspect", path), ("history", "--profile", "p")):
        done = run(*command)
        assert (done.exit_code, WALL.search(done.stdout)) == (0, None)
    assert run("report", "--profile", "p", "--output", report).exit_code == 0
    page = report.read_text("utf-8")
    assert "Confusion matrix" in page
    assert "cvep/" not in page
    assert "cannot be drawn" not in page
    with open_store() as store:
        calibrations = store.profile("p").calibrations
        (kept,) = calibrations.recordings(calibrations.active()["beacons"].id)
    assert_same_trials(read_labelled(kept).trials)


def test_codes_can_come_from_a_sidecar_or_from_flags(path):
    numbers = {code: str(number) for number, code in enumerate(CODES)}
    write_recording(relabelled(numbers), path)
    options = ReadOptions(labels={number: code for code, number in numbers.items()})
    assert_same_trials(read_labelled(path, options).trials)
    rows = ["\t".join(map(str, trial)) for trial in coded_recording().trials]
    path.with_name("sub-1_events.tsv").write_text("\n".join(["onset\tduration\ttrial_type", *rows]))
    assert_same_trials(read_labelled(path).trials)


def test_codes_can_come_from_a_table(tmp_path):
    recording = coded_recording()
    marks = np.full(recording.samples_uv.shape[1], "", dtype=object)
    for onset_s, duration_s, label in recording.trials:
        marks[round(onset_s * RATE_HZ) : round((onset_s + duration_s) * RATE_HZ)] = label
    rows = [(*CHANNELS, "marker"), *zip(*recording.samples_uv.round(2), marks, strict=True)]
    (tmp_path / "run.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    found = read_labelled(tmp_path / "run.csv", ReadOptions(rate_hz=RATE_HZ))
    assert_same_trials(found.trials, 1 / RATE_HZ)


def test_a_phase_is_not_taken_for_the_name_of_an_event(path):
    write_recording(relabelled({CODES[0]: "ssvep/9/0", CODES[1]: "0"}), path)
    trials = read_labelled(path, ReadOptions(labels={"0": "rest"})).trials
    assert [trial.label for trial in trials[:2]] == ["ssvep/9/0", "rest"]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: coded_recording(CODES[:1], 12), "record 2 to"),
        (lambda: coded_recording(CODES[:3]), "few trials"),
        (lambda: relabelled({CODES[0]: "cvep/60/" + "0" * 126}), "both 0s and 1s"),
        (lambda: relabelled({CODES[0]: "ssvep/9/90"}), "one form of label at a time"),
        (lambda: relabelled({CODES[0]: "ssvep/9"}), "one form of label at a time"),
        (lambda: coded_recording(rate_hz=40.0), "40 samples a second are too few"),
    ],
)
def test_inspect_and_calibrate_refuse_the_same_files_for_the_same_cause(path, make, cause):
    write_recording(make(), path)
    done = run("calibrate", "--profile", "p", "--recording", path)
    assert (done.exit_code, cause in done.stderr) == (1, True), done.stderr
    prospect = json.loads(run("inspect", path, "--json").stdout)["methods"]["beacons"]
    assert (prospect["possible"], cause in prospect["reason"]) == (False, True), prospect
