import gzip
import struct
import tracemalloc
import zipfile

import numpy as np
import pytest

from neuromouse.eeg.readers import limits, read_recording
from tests.eeg.readers import binaries, tables
from tests.eeg.readers.binaries import patch, write_edf
from tests.eeg.readers.checks import refusal

REPETITIVE = b"1.0,2.0\n" * (5 << 20)


def test_the_limits_admit_four_hours_of_64_channels_at_1_khz():
    limits.check_shape(64, 4 * 3600 * 1000)
    limits.check_bytes(64 * 4 * 3600 * 1000 * len("-12345.678901,"))
    with pytest.raises(limits.UnreadableError, match="limit"):
        limits.check_shape(64, 7 * 3600 * 1000)


@pytest.mark.parametrize(
    ("position", "field", "cause"),
    [
        (252, b"9999", "the limit is 512"),
        (244, b"0.0001  ", "the limits are 1 to 32,768"),
        (236, b"99999999", "promises 99,999,999 s and it holds 4 s"),
    ],
)
def test_an_edf_header_is_not_believed(tmp_path, position, field, cause):
    assert cause in refusal(patch(write_edf(tmp_path / "a.edf"), position, field))


def test_a_gdf_header_is_not_believed(tmp_path):
    path = patch(binaries.write_gdf(tmp_path / "a.gdf"), 236, struct.pack("<q", 10**12))
    assert "is cut off" in refusal(path)


def test_an_xdf_chunk_is_not_believed(tmp_path):
    path = binaries.write_xdf(tmp_path / "a.xdf")
    boast = binaries.xdf_chunk(3, struct.pack("<IBI", 2, 4, 4 * 10**9))
    path.write_bytes(path.read_bytes() + boast)
    assert "promises 4,000,000,000 samples" in refusal(path)


def test_too_large_a_file_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 1000)
    assert "export a shorter part" in refusal(write_edf(tmp_path / "a.edf"))


@pytest.mark.parametrize("delimiter", ", ")
def test_a_table_on_its_side_is_refused(tmp_path, delimiter):
    for n_samples in (5000, 50_000, 200_000):
        np.savetxt(tmp_path / "a.csv", tables.eeg(2, n_samples), "%.2f", delimiter=delimiter)
        assert "a row for each sample" in refusal(tmp_path / "a.csv", rate_hz=250)


def test_archives_that_expand_without_bound_are_refused(tmp_path):
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(REPETITIVE, 4))
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", REPETITIVE)
    binaries.write_eeglab(tmp_path / "a.set", data=np.zeros((3, 2 << 20)))
    for name in ("a.csv.gz", "a.zip", "a.set"):
        assert "expands to over 100 times" in refusal(tmp_path / name)


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (["a.csv", "b.csv"], "a.csv, b.csv, where one recording was expected"),
        ([f"{number}.csv" for number in range(101)], "over 100 files"),
        (["[Content_Types].xml", "sheet1.xml"], "save its table as CSV"),
        (["inner.zip"], "not a recording"),
    ],
)
def test_an_archive_must_hold_one_recording(tmp_path, names, cause):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name in names:
            archive.writestr(name, b"PK\3\4" + bytes(range(30)))
    assert cause in refusal(tmp_path / "a.zip")


def test_a_long_recording_is_held_once_in_single_precision(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "BLOCK_VALUES", 10_000)
    monkeypatch.setattr(limits, "_DOUBLE_PRECISION_VALUES", 10_000)
    samples_uv = tables.eeg(8, 1000 * binaries.RATE_HZ)
    signals = [binaries.signal(*pair) for pair in zip(tables.UNICORN, samples_uv, strict=True)]
    path = write_edf(tmp_path / "a.edf", signals)
    tracemalloc.start()
    recording = read_recording(path)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    np.testing.assert_allclose(recording.samples_uv, samples_uv, atol=0.01)
    assert peak_bytes < 1.5 * 4 * samples_uv.size
