import os
from dataclasses import replace

import numpy as np
import pytest

from neuromouse.eeg.readers import read_recording
from neuromouse.eeg.recording import Recording, Trial
from neuromouse.eeg.writing import write_recording
from neuromouse.errors import NeuroMouseError
from tests.eeg.readers.tables import eeg

TRIALS = (Trial(0.5, 1.25, "rest"), Trial(2.004, 0.5, "imagery/détente"))


def make_recording(channels=("O1", "Oz", "O2"), rate_hz=250.0, n_samples=777):
    samples_uv = eeg(3, n_samples, offset_uv=-90_000)
    samples_uv[2] = 187_500
    extras = {"cursor_x": np.linspace(0, 1919, n_samples), "cursor_y": np.zeros(n_samples)}
    return Recording(samples_uv, channels, rate_hz, TRIALS, extras)


@pytest.mark.parametrize(
    "recording",
    [
        make_recording(),
        make_recording(n_samples=1000),
        make_recording(rate_hz=62.5),
        make_recording(channels=("Ch1", "Cz", "X4")),
    ],
    ids=["part of a record", "whole records", "a fractional rate", "unplaced channels"],
)
def test_a_recording_reads_back(tmp_path, recording):
    write_recording(recording, tmp_path / "a.bdf")
    back = read_recording(tmp_path / "a.bdf")
    assert (back.channels, back.rate_hz) == (recording.channels, recording.rate_hz)
    assert back.trials == TRIALS
    np.testing.assert_allclose(back.samples_uv, recording.samples_uv, rtol=0, atol=1e-4)
    np.testing.assert_allclose(back.extras["cursor_x"], recording.extras["cursor_x"], atol=1e-3)


def test_mne_reads_it_too(tmp_path):
    import mne

    recording = make_recording(n_samples=1000)
    write_recording(recording, tmp_path / "a.bdf")
    raw = mne.io.read_raw_bdf(tmp_path / "a.bdf", verbose="error")
    np.testing.assert_allclose(raw.get_data(["O1"])[0] * 1e6, recording.samples_uv[0], atol=1e-3)
    assert list(raw.annotations.description) == [trial.label for trial in TRIALS]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no permission bits")
def test_only_its_owner_can_read_it(tmp_path):
    write_recording(make_recording(), tmp_path / "a.bdf")
    assert (tmp_path / "a.bdf").stat().st_mode & 0o077 == 0


def test_a_failure_leaves_the_earlier_file_as_it_was(tmp_path):
    recording, path = make_recording(), tmp_path / "a.bdf"
    path.write_bytes(b"earlier")
    with pytest.raises(NeuroMouseError, match="NaN"):
        write_recording(replace(recording, samples_uv=recording.samples_uv * np.nan), path)
    with pytest.raises(NeuroMouseError, match="could not be saved"):
        write_recording(recording, tmp_path / "missing" / "a.bdf")
    assert [(other.name, other.read_bytes()) for other in tmp_path.iterdir()] == [
        ("a.bdf", b"earlier")
    ]
