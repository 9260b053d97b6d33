import numpy as np
import pytest

from neuromouse.eeg.readers import ReadOptions, read_recording
from tests.eeg.readers.binaries import CHANNELS, RATE_HZ, SAMPLES_UV, write_xdf, xdf_stream
from tests.eeg.readers.checks import notes, refusal

SECONDS = np.arange(SAMPLES_UV.shape[1]) / RATE_HZ


def eeg_stream(stamps_s=100 + SECONDS, samples=SAMPLES_UV, labels=CHANNELS, **more):
    return xdf_stream(9, "EEG", stamps_s, samples.T, RATE_HZ, labels, **more)


def onsets(recording):
    return {trial.label: pytest.approx(trial.onset_s, abs=0.01) for trial in recording.trials}


def test_the_eeg_is_found_among_other_streams(tmp_path):
    motion = xdf_stream(1, "Accelerometer", 100 + SECONDS, np.ones((len(SECONDS), 6)), RATE_HZ)
    codes = xdf_stream(2, "Markers", [101.0], np.array([[7]]))
    recording = read_recording(write_xdf(tmp_path / "a.xdf", motion, codes, eeg_stream()))
    assert recording.channels == CHANNELS and onsets(recording) == {"7": 1.0}
    assert "and not Accelerometer stream" in notes(recording)


def test_channels_without_labels_are_numbered(tmp_path):
    recording = read_recording(write_xdf(tmp_path / "a.xdf", eeg_stream(labels=())))
    assert recording.channels == ("Ch1", "Ch2", "Ch3") and "--electrodes" in notes(recording)


def test_units_are_followed_and_aux_is_left_out(tmp_path):
    stream = eeg_stream(
        samples=SAMPLES_UV * 1e-6, labels=("TP9", "TP10", "Right AUX"), unit="volts"
    )
    recording = read_recording(write_xdf(tmp_path / "a.xdf", stream))
    np.testing.assert_allclose(recording.samples_uv, SAMPLES_UV[:2], atol=0.01)


def test_markers_keep_their_samples_across_a_gap(tmp_path):
    markers = xdf_stream(1, "Markers", [90, 101, 130, 163], ["early", "before", "within", "after"])
    stream = eeg_stream(100 + SECONDS + 60 * (SECONDS >= 2))
    recording = read_recording(write_xdf(tmp_path / "a.xdf", markers, stream))
    assert onsets(recording) == {"before": 1.0, "after": 3.0}
    assert "a gap (60.0 s" in notes(recording) and "no EEG were left out: 2" in notes(recording)


def test_a_clock_that_is_reset_is_followed(tmp_path):
    samples = np.tile(SAMPLES_UV, 15)
    recorder_s = 1000 + np.arange(samples.shape[1]) / RATE_HZ

    def behind_s(at_s):
        return np.where(at_s < 1030, 200.0, 900.0)

    checked_s = np.arange(1000, 1060, 2.0)
    wobble_s = np.random.default_rng(0).normal(0, 1e-4, len(checked_s))
    offsets = zip(checked_s - behind_s(checked_s), behind_s(checked_s) + wobble_s, strict=True)
    stream = eeg_stream(recorder_s - behind_s(recorder_s), samples, offsets=offsets)
    markers = xdf_stream(1, "Markers", [1010, 1050], ["before", "after"])
    recording = read_recording(write_xdf(tmp_path / "a.xdf", markers, stream))
    assert recording.duration_s == 60 and onsets(recording) == {"before": 10.0, "after": 50.0}


def test_markers_alone_are_refused(tmp_path):
    path = write_xdf(tmp_path / "a.xdf", xdf_stream(1, "Markers", [1.0], ["left"]))
    assert "no EEG among its streams (Markers stream)" in refusal(path)


def test_a_stream_that_states_no_rate_asks_for_it(tmp_path):
    path = write_xdf(tmp_path / "a.xdf", xdf_stream(1, "EEG", 100 + SECONDS, SAMPLES_UV.T))
    assert "--rate" in refusal(path)
    assert read_recording(path, ReadOptions(rate_hz=RATE_HZ)).duration_s == 4


def test_a_held_code_in_a_steady_stream_is_one_event(tmp_path):
    codes = xdf_stream(1, "Triggers", 100 + SECONDS, 5.0 * (SECONDS >= 2)[:, None], RATE_HZ)
    recording = read_recording(write_xdf(tmp_path / "a.xdf", codes, eeg_stream()))
    assert len(recording.trials) == 1 and onsets(recording) == {"5": 2.0}


def marked(folder, samples, **more):
    markers = xdf_stream(1, "Markers", [100.5, 100.7, 102.0, 103.5], samples, **more)
    return read_recording(write_xdf(folder / "a.xdf", markers, eeg_stream())).trials


@pytest.mark.parametrize("rate_hz", [0, 1, 10_000])
def test_markers_that_repeat_or_are_zero_all_count_whatever_rate_they_claim(tmp_path, rate_hz):
    trials = marked(tmp_path, np.array([[1], [1], [0], [0]]), rate_hz=rate_hz)
    assert [trial.label for trial in trials] == list("1100")
    assert [trial.onset_s for trial in trials] == pytest.approx([0.5, 0.7, 2.0, 3.5], abs=0.01)


@pytest.mark.parametrize("labels", [(), ("MarkerTime", "MarkerValue", "CurrentTime")])
def test_markers_of_several_channels_are_named_by_the_one_with_the_code(tmp_path, labels):
    samples = np.array([[n + 0.5, code, n + 0.6] for n, code in enumerate([2, 2, 1, 2])])
    assert [trial.label for trial in marked(tmp_path, samples, labels=labels)] == list("2212")


def test_aux_is_eeg_once_its_electrode_is_named(tmp_path):
    path = write_xdf(tmp_path / "a.xdf", eeg_stream(labels=("TP9", "TP10", "Right AUX")))
    recording = read_recording(path, ReadOptions(electrodes=("TP9", "TP10", "Oz")))
    np.testing.assert_allclose(recording.samples_uv, SAMPLES_UV, atol=0.01)
