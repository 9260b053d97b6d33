import csv
import json

import numpy as np
import pytest
from click.testing import CliRunner

from neuromouse.cli import neuromouse
from tests.eeg.readers import tables
from tests.eeg.readers.binaries import CHANNELS, SAMPLES_UV, signal, write_edf

EVENTS = [(0, 1, "T0"), (1, 1, "T1"), (2, 1, "T1"), (3, 1, "\x1b[2Jcough")]


def inspect(*arguments):
    return CliRunner().invoke(neuromouse, ["inspect", *map(str, arguments)], catch_exceptions=False)


def test_every_real_file_gives_its_expected_values(real_data):
    with (real_data / "formats" / "expected.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert rows
    for row in rows:
        path = real_data / "formats" / row["file"]
        result = inspect(path, "--json")
        if row["outcome"] == "ask":
            assert result.exit_code == 1 and "--rate" in result.stderr, path
            result = inspect(path, "--json", "--rate", row["rate_hz"])
        found = json.loads(result.stdout)
        assert (found["rate_hz"], found["samples"]) == (float(row["rate_hz"]), int(row["samples"]))
        if row["eeg_channels"]:
            assert len(found["channels"]) == int(row["eeg_channels"]), path
        if row["amplitude_uv"]:
            typical_uv = np.median([channel["amplitude_uv"] for channel in found["channels"]])
            assert typical_uv == pytest.approx(float(row["amplitude_uv"]), rel=0.01), path


def test_json_holds_the_eeg_channels_and_the_notes_go_to_standard_error(tmp_path):
    signals = [
        signal("Oz.."),
        signal("O1", 0 * SAMPLES_UV[0], physical_range=(-1, 1)),
        signal("ECG"),
    ]
    result = inspect(write_edf(tmp_path / "a.edf", signals, EVENTS[:3]), "--json")
    found = json.loads(result.stdout)
    assert (found["rate_hz"], found["samples"], found["events"]) == (128, 512, {"T0": 1, "T1": 2})
    assert [(c["name"], c["quality"]) for c in found["channels"]] == [
        ("Oz", "good"),
        ("O1", "flat"),
    ]
    assert "not EEG: ECG" in result.stderr


def test_a_file_shorter_than_2_s_has_no_amplitudes(tmp_path):
    found = json.loads(inspect(tables.old_openbci(n_samples=400).save(tmp_path), "--json").stdout)
    assert [channel["amplitude_uv"] for channel in found["channels"]] == [None] * 8


def test_the_summary_says_what_the_file_could_calibrate(tmp_path):
    path = write_edf(tmp_path / "a.edf", events=EVENTS)
    before = inspect(path).stdout
    assert "rhythms      no: no trial is labelled like imagery/left (--label" in before
    assert "2  T1" in before and "Cz             good" in before and "?[2Jcough" in before
    labels = ["--label", "T0=rest", "--label", "T1=imagery/left"]
    assert "rhythms      no: this method needs at least 4" in inspect(path, *labels).stdout
    signals = [signal(*pair) for pair in zip(CHANNELS, tables.eeg(3, 128 * 24), strict=True)]
    write_edf(path, signals, [(3 * n, 2, f"T{n % 2}") for n in range(8)])
    assert "rhythms      yes" in inspect(path, *labels).stdout
    assert "rhythms      no" in inspect(path, *labels, "--electrodes", "O1,Oz,O2").stdout


@pytest.mark.parametrize(
    ("flags", "status", "cause"),
    [
        (["--label", "T1"], 2, "OLD=NEW"),
        (["--label", "T1=left"], 2, "imagery/WORD"),
        (["--label", "T1=rest", "--label", "T1=ssvep/9"], 2, "twice"),
        (["--rate", "nan"], 2, "above 0"),
        (["--rate", "1e9"], 1, "limits"),
        (["--board", "toaster"], 1, "no EEG board"),
        ([], 1, "--board"),
    ],
)
def test_bad_flags(tmp_path, flags, status, cause):
    result = inspect(tables.brainflow_cyton().save(tmp_path), "--json", *flags)
    assert (result.exit_code, result.stdout) == (status, "") and cause in result.stderr


@pytest.mark.parametrize("rate_hz", [1, 10])
def test_a_signal_too_slow_for_eeg_is_still_described(tmp_path, rate_hz):
    path = write_edf(tmp_path / "a.edf", [signal("Oz", SAMPLES_UV[0, :20], rate_hz=rate_hz)])
    assert f"no: {rate_hz} samples a second are too few" in inspect(path).stdout
