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


def suggested_flags(path):
    return shlex.split(re.search(r"flags like (.*)\.$", refusal(path, read_labelled))[1])


def test_a_refusal_guesses_no_meaning_but_knows_the_standard_cues(tmp_path):
    path = write_brainvision(tmp_path / "a.vhdr")
    assert "Stimulus/S  1 (1)" in refusal(path, read_labelled)
    assert suggested_flags(path) == ["--label", "EVENT=LABEL", "--trial-seconds", "4"]
    options = ReadOptions(labels={"Stimulus/S  1": "rest"}, trial_s=2)
    assert read_labelled(path, options).trials == ((1.5, 2, "rest"),)

    codes = ["768", "786", "785"] * 3 + ["769", "770"]
    graz = write_edf(tmp_path / "a.edf", events=[(n / 4, 0, code) for n, code in enumerate(codes)])
    assert " ".join(suggested_flags(graz)) == (
        "--label 769=imagery/left --label 770=imagery/right --trial-seconds 4 --pauses-as-rest"
    )


def test_pauses_become_rest_but_a_trial_with_no_label_does_not(tmp_path):
    events = [(1 + 7 * n, 4, code) for n, code in enumerate("1213121")]
    path = write_edf(tmp_path / "a.edf", [signal("Oz", tables.eeg(1, 128 * 60)[0])], events)
    options = ReadOptions(labels={"1": "ssvep/10", "2": "ssvep/13"}, pauses_as_rest=True)
    recording = read_labelled(path, options)
    rests = [trial[:2] for trial in recording.trials if trial.label == "rest"]
    assert rests == [(5, 3), (12, 3), (26, 3), (33, 3), (40, 3)]
    assert "taken as rest: 5" in notes(recording)


@pytest.mark.parametrize("noise_uv", [2, 0.3])
def test_an_idle_input_called_trigger_gives_no_events(tmp_path, noise_uv):
    idle = signal(
        "Trigger", 900 + noise_uv * tables.eeg(1, 512)[0] / 20, physical_range=(-3276.8, 3276.7)
    )
    recording = read_recording(write_edf(tmp_path / "a.edf", [signal("Oz"), idle]))
    assert [trial.label for trial in recording.trials] == ["rest"]
    assert "Trigger holds no codes" in notes(recording)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ({}, "cue/11 cue/12 key cue/11"),
        ({"11": "ssvep/10", "12": "ssvep/12"}, "ssvep/10 ssvep/12 key ssvep/10"),
        ({"cue": "imagery/feet", "201": "rest"}, "imagery/feet imagery/feet rest imagery/feet"),
        ({"cue/11": "rest"}, "rest cue/12 key rest"),
        ({"8.5": "ssvep/8.5"}, "ssvep/8.5 cue/12 key ssvep/8.5"),
    ],
)
def test_any_column_of_a_bids_table_can_give_the_labels(tmp_path, labels, expected):
    rows = ["onset duration trial_type value hz", "0 1 cue 11 8.5", "1 1 Cue. 12.0 9"]
    rows += ["2 0 key 201 n/a", "3 1 cue 11 8.5", "```"]
    (tmp_path / "a_events.tsv").write_text("\n".join(rows).replace(" ", "\t"))
    recording = read_recording(write_edf(tmp_path / "a.edf"), ReadOptions(labels=labels))
    assert [trial.label for trial in recording.trials] == expected.split()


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
