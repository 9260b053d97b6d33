"""Public data sets, imitated in their authors' layouts, become recordings for the benchmark."""

import io
import zipfile

import mne
import numpy as np
import pytest
from scipy.io import savemat

from docs import make_benchmark_data
from neuromouse.eeg.readers import ReadOptions, read_labelled


def test_codes_keep_their_trials_and_lose_their_upsampling(tmp_path):
    saved, random = io.BytesIO(), np.random.default_rng(0)
    volts = random.normal(0, 1e-5, (42, 8, 48))
    volts -= volts.mean(axis=2, keepdims=True)
    codes = np.repeat([[0, 1, 1, 0], [1, 0, 1, 0]], 4, axis=1)
    np.savez(saved, X=volts, y=np.arange(42) % 2, V=codes, fs=240)
    with zipfile.ZipFile(tmp_path / "wheel", "w") as wheel:
        wheel.writestr("pyntbci/data/thielen2021_sub-01.npz", saved.getvalue())
    made = make_benchmark_data.coded(tmp_path / "wheel")
    (_, calibration), (name, test) = next(made), next(made)
    made.close()
    assert name == "c1_r1" and calibration.samples_uv.shape == (8, 40 * 32)
    assert [trial.label for trial in test.trials] == ["cvep/60/0110", "cvep/60/1010"]
    assert test.samples_uv[:, 48:] == pytest.approx(1e6 * volts[41])


def test_mixed_phased_trials_keep_their_labels_and_start_at_the_onset(tmp_path):
    eeg = np.zeros((12, 8, 1114, 5), np.float32)
    eeg[4, :, 38] = 1
    savemat(tmp_path / "s1.mat", {"eeg": eeg})
    _, calibration = next(make_benchmark_data.phased(tmp_path))
    marked = [
        t.label for t in calibration.trials if calibration.samples_uv[0, int(256 * t.onset_s)] > 0.5
    ]
    assert marked == ["ssvep/11.75/90"] * 3


def test_runs_are_written_until_a_missing_person_is_reported(tmp_path, capsys):
    (folder := tmp_path / "subject01").mkdir()
    samples = np.random.default_rng(0).normal(0, 0.007, (2, 256 * 12))
    raw = mne.io.RawArray(samples, mne.create_info(["Oz", "O1"], 256, "eeg"), verbose="error")
    raw.save(folder / "record-[1]_raw.fif", verbose="error")
    mne.write_events(folder / "record-[1]-eve.fif", np.array([[256, 0, 1], [1664, 0, 3]]))
    with pytest.raises(SystemExit):
        make_benchmark_data.main(["free", str(tmp_path), str(tmp_path / "out")])
    assert "subject03" in capsys.readouterr().err
    made = read_labelled(tmp_path / "out" / "s01_r1.bdf", ReadOptions())
    assert made.trials == ((1.0, 5.0, "rest"), (6.5, 5.0, "ssvep/21"))
    assert made.samples_uv.std() == pytest.approx(7, rel=0.1)
