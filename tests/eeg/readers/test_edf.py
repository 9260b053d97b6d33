import numpy as np
import pytest
from edfio import BdfSignal, Edf, EdfAnnotation

from neuromouse.eeg.readers import ReadOptions, read_recording
from tests.eeg.readers.binaries import RATE_HZ, SAMPLES_UV, patch, signal, write_edf
from tests.eeg.readers.checks import notes, refusal
from tests.eeg.readers.tables import EMOTIV

RECORD_COUNT_AT, RESERVED_AT = 236, 192


@pytest.mark.parametrize("name", ["a.edf", "a.bdf"])
def test_values_agree_with_mne(tmp_path, name):
    import mne

    path = write_edf(tmp_path / name)
    expected_uv = mne.io.read_raw(path, verbose="error").get_data(units="uV")
    np.testing.assert_allclose(read_recording(path).samples_uv, expected_uv, atol=1e-9)


def test_emotiv_has_14_of_36_signals_nul_bytes_and_an_offset(tmp_path):
    others = "RAW_CQ GYROX GYROY MARKER SYNC CQ_CMS".split() + [f"CQ_{name}" for name in EMOTIV]  # noqa: SIM905
    labels = ["COUNTER", "INTERPOLATED", *EMOTIV, *others]
    steps = {"physical_range": (0, 16000), "digital_range": (0, 31200)}
    marker = np.where(np.arange(4 * RATE_HZ) == RATE_HZ, 7, 0)
    signals = [
        signal(x, marker if x == "MARKER" else SAMPLES_UV[0] + 4200, **steps) for x in labels
    ]
    path = write_edf(tmp_path / "a.edf", signals, events=())
    patch(path, 8, path.read_bytes()[8 : 256 * 37].replace(b" ", b"\0"))
    recording = read_recording(path)
    assert len(labels) == 36 and recording.channels == EMOTIV
    np.testing.assert_allclose(recording.samples_uv[0], SAMPLES_UV[0] + 4200, atol=0.3)
    assert [(trial.onset_s, trial.label) for trial in recording.trials] == [(1.0, "7")]
    assert "implausible" not in notes(recording)


def test_a_record_count_of_minus_one_is_taken_from_the_size(tmp_path):
    path = patch(write_edf(tmp_path / "a.edf"), RECORD_COUNT_AT, b"-1      ")
    path.write_bytes(path.read_bytes()[:-9])
    recording = read_recording(path)
    assert recording.duration_s == 3 and "incomplete one at the end" in notes(recording)


def test_an_inverted_range_inverts_the_signal(tmp_path):
    path = write_edf(tmp_path / "a.edf", [signal("Cz", physical_range=(-500, 500))], events=())
    patch(path, 256 + 104, b"500     -500    ")
    np.testing.assert_allclose(read_recording(path).samples_uv[0], -SAMPLES_UV[0], atol=0.02)


def test_annotations_alone_are_refused(tmp_path):
    Edf([], annotations=[EdfAnnotation(0, 30, "Sleep stage W")]).write(tmp_path / "a.edf")
    assert "annotations only" in refusal(tmp_path / "a.edf")


def test_bdf_triggers_are_the_low_16_bits_of_status(tmp_path):
    status = np.full(4 * RATE_HZ, -(1 << 23) + (1 << 20))
    status[100:] += 1 << 16
    status[256:260] += 0x0105
    whole = (-(1 << 23), (1 << 23) - 1)
    signals = [
        signal("Cz", kind=BdfSignal),
        signal("Status", status, "Boolean", kind=BdfSignal, physical_range=whole),
    ]
    recording = read_recording(write_edf(tmp_path / "a.bdf", signals, events=()))
    assert recording.channels == ("Cz",)
    assert recording.trials == ((2.0, 4 / RATE_HZ, "261"),)


@pytest.mark.parametrize(("unit", "per_microvolt"), [("uv", 1), ("", 1), ("mV", 1e-3), ("V", 1e-6)])
def test_units_lead_to_microvolts(tmp_path, unit, per_microvolt):
    path = write_edf(tmp_path / "a.edf", [signal("Cz", SAMPLES_UV[0] * per_microvolt, unit)])
    recording = read_recording(path)
    np.testing.assert_allclose(recording.samples_uv[0], SAMPLES_UV[0], atol=0.1)
    assert ("No unit is stated" in notes(recording)) == (unit == "")


@pytest.mark.parametrize(("unit", "per_microvolt", "scale"), [("uV", 1e-3, 1000), ("V", 1, 1e-6)])
def test_a_wrong_unit_gets_a_warning_with_the_flag_that_mends_it(
    tmp_path, unit, per_microvolt, scale
):
    path = write_edf(tmp_path / "a.edf", [signal("Cz", SAMPLES_UV[0] * per_microvolt, unit)])
    assert f"--scale {scale:g} " in notes(read_recording(path))
    mended = read_recording(path, ReadOptions(scale=scale))
    np.testing.assert_allclose(mended.samples_uv[0], SAMPLES_UV[0], atol=0.1)
    assert not mended.notes


def test_other_signals_keep_their_own_rates_and_the_eeg_is_not_resampled(tmp_path):
    signals = [
        signal("EEG C3-REF"),
        signal("EEG T3-REF"),
        signal("ECG", np.tile(SAMPLES_UV[0], 4), rate_hz=4 * RATE_HZ),
        signal("EEG O1-REF", SAMPLES_UV[0, ::2], rate_hz=RATE_HZ // 2),
        signal("cursor_x", np.arange(64) * 8, "px", rate_hz=16),
    ]
    recording = read_recording(write_edf(tmp_path / "a.edf", signals))
    assert (recording.channels, recording.rate_hz) == (("C3", "T7"), RATE_HZ)
    np.testing.assert_allclose(recording.extras["cursor_x"][:500], np.arange(500), atol=0.01)
    assert "ECG" in notes(recording) and "another rate: EEG O1-REF" in notes(recording)


def test_events_follow_the_samples_across_a_pause(tmp_path):
    path = write_edf(tmp_path / "a.edf", events=[(1.5, 2.0, "rest"), (3.25, 0.5, "ssvep/13")])
    paused = path.read_bytes()
    for before, after in [(b"+2\x14", b"+7\x14"), (b"+3\x14", b"+8\x14"), (b"+3.25", b"+8.25")]:
        paused = paused.replace(before, after)
    path.write_bytes(paused)
    recording = read_recording(patch(path, RESERVED_AT, b"EDF+D"))
    assert recording.trials == ((1.5, 0.5, "rest"), (3.25, 0.5, "ssvep/13"))
    assert "a gap (5.0 s" in notes(recording)
