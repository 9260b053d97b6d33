import gzip
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neuromouse.eeg.readers import read_recording
from neuromouse.errors import NeuroMouseError
from tests.eeg.readers import binaries
from tests.eeg.readers.binaries import CHANNELS, ONSET_S, RATE_HZ, SAMPLES_UV, WRITERS
from tests.eeg.readers.checks import assert_clear, notes, refusal

STATE_NO_LENGTH = ("a.dat", "a.xdf")


def write(folder, name):
    return WRITERS[name][0](folder / name)


def file_with_the_samples(path):
    beside = [path.with_suffix(suffix) for suffix in (".eeg", ".fdt")]
    return next((other for other in beside if other.exists()), path)


def assert_whole(recording, name):
    assert (recording.channels, recording.rate_hz) == (CHANNELS, RATE_HZ)
    np.testing.assert_allclose(recording.samples_uv, SAMPLES_UV, atol=0.01)
    (event,) = recording.trials
    assert (event.label, event.onset_s) == (WRITERS[name][1], pytest.approx(ONSET_S, abs=1e-3))


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_gives_microvolts_and_events(tmp_path, name, capfd):
    assert_whole(read_recording(write(tmp_path, name)), name)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", WRITERS)
def test_names_in_capitals_read_the_same(tmp_path, name):
    write(tmp_path, name)
    for path in list(tmp_path.iterdir()):
        path.rename(path.with_name(path.name.upper()))
    assert_whole(read_recording(tmp_path / name.upper()), name)


@pytest.mark.parametrize("name", ["a.edf", "a.bdf", "one.gdf", "a_raw.fif", "a.dat", "a.xdf"])
def test_the_content_decides_and_not_the_ending(tmp_path, name):
    wrong = tmp_path / ("renamed.edf" if name == "a.bdf" else "renamed.bdf")
    assert_whole(read_recording(write(tmp_path, name).rename(wrong)), name)


@pytest.mark.parametrize("name", ["a.edf", "a.xdf"])
def test_any_single_file_may_be_gzipped(tmp_path, name):
    packed = tmp_path / f"{name}.gz"
    packed.write_bytes(gzip.compress(write(tmp_path, name).read_bytes()))
    assert_whole(read_recording(packed), name)


def test_a_zipped_recording_brings_its_companions(tmp_path):
    parts = write(tmp_path, "a.vhdr").parent.glob("a.*")
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for part in parts:
            archive.write(part, f"../folder/{part.name}")
        archive.writestr("__MACOSX/folder/._a.vhdr", "a hidden twin")
    assert_whole(read_recording(tmp_path / "all.zip"), "a.vhdr")


@pytest.mark.parametrize("name", [name for name in WRITERS if name not in STATE_NO_LENGTH])
@pytest.mark.parametrize("share", [0.1, 0.6, 0.9])
def test_a_file_that_holds_less_than_it_promises_is_refused(tmp_path, name, share):
    path = write(tmp_path, name)
    victim = file_with_the_samples(path)
    victim.write_bytes(victim.read_bytes()[: int(victim.stat().st_size * share)])
    assert "is cut off" in refusal(path)


@pytest.mark.parametrize("name", STATE_NO_LENGTH)
def test_a_recorder_that_crashed_leaves_its_whole_samples(tmp_path, name):
    path = write(tmp_path, name)
    path.write_bytes(path.read_bytes()[:-1003])
    recording = read_recording(path)
    kept = recording.samples_uv.shape[1]
    assert 300 < kept < SAMPLES_UV.shape[1] and "cut off" in notes(recording)
    np.testing.assert_allclose(recording.samples_uv, SAMPLES_UV[:, :kept], atol=0.01)


@pytest.mark.parametrize("name", WRITERS)
def test_damage_gives_a_recording_or_a_clear_error(tmp_path, name):
    path = write(tmp_path, name)
    whole = path.read_bytes()

    @settings(max_examples=15)
    @given(st.integers(0, min(len(whole), 1300)), st.binary(min_size=1, max_size=8))
    def check(position, damage):
        path.write_bytes(whole)
        try:
            recording = read_recording(binaries.patch(path, position, damage))
        except NeuroMouseError as error:
            assert_clear(str(error), path)
        else:
            assert len(recording.channels) == len(recording.samples_uv) > 0

    check()


@pytest.mark.parametrize("name", ["a.vhdr", "beside.set"])
def test_either_file_of_a_pair_may_be_chosen_but_both_are_needed(tmp_path, name):
    header = write(tmp_path, name)
    samples = file_with_the_samples(header)
    assert_whole(read_recording(samples), name)
    moved = samples.rename(tmp_path / f"other{samples.suffix}")
    assert f"{samples.name}, which is missing" in refusal(header)
    assert f"needs its header, other{header.suffix}" in refusal(moved)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_brainvision_survives_renaming_and_an_editor(tmp_path, encoding):
    write(tmp_path, "a.vhdr")
    for part in list(tmp_path.iterdir()):
        part.rename(part.with_stem("renamed"))
    header = tmp_path / "renamed.vhdr"
    header.write_text("Séance 2\n" + header.read_text("utf-8"), encoding, newline="\r\n")
    assert_whole(read_recording(header), "a.vhdr")


def test_brainvision_says_when_its_markers_are_missing(tmp_path):
    header = write(tmp_path, "a.vhdr")
    header.with_suffix(".vmrk").unlink()
    assert "copy a.vmrk" in notes(read_recording(header))


@pytest.mark.parametrize("name", ["one.gdf", "two.gdf"])
def test_gdf_agrees_with_mne_where_that_reads_it(tmp_path, name):
    import mne

    path = write(tmp_path, name)
    raw, recording = mne.io.read_raw_gdf(path, verbose="error"), read_recording(path)
    np.testing.assert_allclose(recording.samples_uv, raw.get_data(units="uV"), atol=1e-6)
    assert [trial.onset_s for trial in recording.trials] == list(raw.annotations.onset)


def test_gdf_needs_no_table_of_events_and_need_not_have_been_closed(tmp_path):
    path = binaries.write_gdf(tmp_path / "a.gdf", has_table=False)
    assert read_recording(path).trials == ()
    recording = read_recording(binaries.patch(path, 236, b"\xff" * 8))
    np.testing.assert_allclose(recording.samples_uv, SAMPLES_UV, atol=0.01)
    assert "not closed" in notes(recording)


@pytest.mark.parametrize("orientation", ["VECTORIZED", "MULTIPLEXED"])
def test_brainvision_as_text(tmp_path, orientation):
    header = write(tmp_path, "a.vhdr")
    text = header.read_text("utf-8").replace("BINARY", "ASCII").replace("MULTIPLEXED", orientation)
    infos = "[ASCII Infos]\nDecimalSymbol=,\nSkipLines=1\nSkipColumns=1"
    header.write_text(text.replace("[Binary Infos]\nBinaryFormat=INT_16", infos), "utf-8")
    rows = 10 * (SAMPLES_UV if orientation == "VECTORIZED" else SAMPLES_UV.T)
    lines = "\n".join(["title", *("name " + " ".join(f"{x:.1f}" for x in row) for row in rows)])
    header.with_suffix(".eeg").write_text(lines.replace(".", ","))
    assert_whole(read_recording(header), "a.vhdr")
    header.with_suffix(".eeg").write_text(lines[:5000])
    assert "is cut off" in refusal(header)


def test_mnes_epochs_are_laid_end_to_end(tmp_path):
    recording = read_recording(binaries.write_fif(tmp_path / "a-epo.fif", as_epochs=True))
    np.testing.assert_allclose(recording.samples_uv, SAMPLES_UV, atol=0.01)
    assert recording.trials == ((0.5, 1.5, "left"), (2.5, 1.5, "right"))


def test_an_eeglab_set_of_epochs_is_refused(tmp_path):
    assert "epochs" in refusal(binaries.write_eeglab(tmp_path / "a.set", trials=4.0))


@pytest.mark.parametrize("gain", ["0.1muV", "0.0001mV", "1e-1"])
def test_bci2000_gains_may_carry_a_unit(tmp_path, gain):
    recording = read_recording(binaries.write_bci2000(tmp_path / "a.dat", gain, offset=-300))
    assert_whole(recording, "a.dat")
    assert recording.trials[0].duration_s == 2


def test_what_is_no_recording_is_refused(tmp_path):
    assert "does not exist" in refusal(tmp_path / "missing.edf")
    assert "is a folder" in refusal(tmp_path)
    for content, cause in [
        (b"", "is empty"),
        (bytes(range(256)) * 9, "not a recording in a known format"),
        (b"Dear doctor,\nhere is the recording.\n", "holds no samples"),
    ]:
        (tmp_path / "a.edf").write_bytes(content)
        assert cause in refusal(tmp_path / "a.edf")
