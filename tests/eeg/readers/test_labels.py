import re
import shlex

import numpy as np
import pytest

from neuromouse.eeg.readers import ReadOptions, read_labelled, read_recording
from tests.eeg.readers import tables
from tests.eeg.readers.binaries import signal, write_brainvision, write_edf
from tests.eeg.readers.checks import notes, refusal


def test_labels_rename_events_and_the_rest_are_reported(tmp_path):
    events = [(0, 1, "T0"), (1, 1, "T1"), (2, 1, "SSVEP/6,4"), (3, 1, "cough"), (9, 1, "T1")]
    options = ReadOptions(labels={"T0": "rest", "t1": "imagery/left", "T9": "rest"})
    recording = read_labelled(write_edf(tmp_path / "a.edf", events=events), options)
    assert [trial.label for trial in recording.trials] == ["rest", "imagery/left", "ssvep/6.4"]
    for expected in (
        "cough (1)",
        "no event called T9",
        "outside the recorded time were left out: 1",
    ):
        assert expected in notes(recording)


def test_the_flags_that_a_refusal_shows_do_work(tmp_path):
    path = write_brainvision(tmp_path / "a.vhdr")
    message = refusal(path, read_labelled)
    assert "Stimulus/S  1 (1)" in message
    flags = shlex.split(re.search(r"flags like (.*)\.$", message)[1])
    assert flags == ["--label", "Stimulus/S  1=rest", "--trial-seconds", "4"]
    options = ReadOptions(labels={"Stimulus/S  1": "rest"}, trial_s=2)
    assert read_labelled(path, options).trials == ((1.5, 2, "rest"),)


def test_codes_with_no_duration_ask_for_one(tmp_path):
    path = write_brainvision(tmp_path / "a.vhdr")
    assert "--trial-seconds" in refusal(path, read_labelled, labels={"S1": "rest"})


def test_a_recording_without_events_calibrates_only_by_observation(tmp_path):
    assert "has no events" in refusal(write_edf(tmp_path / "a.edf", events=()), read_labelled)
    signals = [signal("Cz"), signal("cursor_x", unit="px"), signal("Cursor Y", unit="")]
    recording = read_labelled(write_edf(tmp_path / "a.edf", signals, events=()))
    assert set(recording.extras) == {"cursor_x", "cursor_y"} and recording.channels == ("Cz",)


def test_missing_samples_can_be_inspected_but_not_calibrated_on(tmp_path):
    table = tables.plain()
    table.lines[50] = "0.245,1.0,,3.0,"
    path, labels = table.save(tmp_path), {"détente": "rest"}
    assert np.isnan(read_recording(path).samples_uv).sum() == 1
    assert "(NaN) samples in Oz, 1 in all" in refusal(path, read_labelled, labels=labels)
    options = ReadOptions(labels=labels, electrodes=("O1", "-", "O2"))
    assert read_labelled(path, options).channels == ("O1", "O2")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("onset\tduration\ttrial_type\tvalue\n0.5\t1.25\trest\t1\n2\tn/a\tn/a\t7\n", "utf-8"),
        ("onset\tduration\ttrial_type\tvalue\n0.5\t1.25\tcue\trest\n2\t0\tcue\t7", "utf-8-sig"),
        ("Events\r\nOnset;Duration;Value\r\n0,5;1,25;Rest\r\n;;\r\n2;;7\r\n", "utf-16"),
    ],
)
def test_a_bids_table_beside_the_file_gives_the_events(tmp_path, text, encoding):
    (tmp_path / "sub-01_task-look_events.tsv").write_bytes(text.encode(encoding))
    recording = read_recording(write_edf(tmp_path / "sub-01_task-look_eeg.edf"))
    assert recording.trials == ((0.5, 1.25, "rest"), (2, 0, "7"))
    assert "taken from sub-01_task-look_events.tsv" in notes(recording)


@pytest.mark.parametrize(
    ("text", "cause"), [("when\twhat\n", "no onset"), ("onset\tvalue\nsoon\t1", "line 2")]
)
def test_a_bad_bids_table_is_named(tmp_path, text, cause):
    (tmp_path / "a_events.tsv").write_text(text)
    message = refusal(write_edf(tmp_path / "a.edf"))
    assert "a_events.tsv" in message and cause in message
