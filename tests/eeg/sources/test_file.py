import numpy as np
import pytest

from neuromouse.eeg.readers import ReadOptions
from neuromouse.eeg.sources.file import FileSource
from neuromouse.errors import NeuroMouseError
from neuromouse.live.sources import make_source
from tests.eeg.readers import tables
from tests.eeg.readers.binaries import RATE_HZ, SAMPLES_UV, write_edf
from tests.eeg.sources.draining import drain, opened


def test_a_file_plays_in_step_with_the_clock_to_its_end(tmp_path):
    times_s = iter([50.0, 50.0, 50.5, 50.5, 53.0, 99.0])
    source = FileSource(write_edf(tmp_path / "a.edf"), ReadOptions(), lambda: next(times_s))
    source.open()
    chunks, finished = zip(
        *((source.read().samples_uv, source.finished) for _ in range(5)), strict=True
    )
    assert [chunk.shape[1] / RATE_HZ for chunk in chunks] == [0, 0.5, 0, 2.5, 1]
    assert finished == (False, False, False, False, True) and not source.is_live
    np.testing.assert_allclose(np.hstack(chunks), SAMPLES_UV, atol=0.01)


def test_any_format_plays_with_the_readers_options(tmp_path):
    table = tables.brainflow_cyton()
    options = {"electrodes": "Oz,O1,O2,-,-,-,-,-"}
    with opened(make_source(f"file:{table.save(tmp_path)}", options, table.options)) as source:
        samples_uv, _ = drain(source, 10)
    assert (source.channels, source.rate_hz) == (("Oz", "O1", "O2"), 250)
    np.testing.assert_allclose(samples_uv[:, :10], table.samples_uv[:3, :10])


def test_a_missing_file_fails_on_opening(tmp_path):
    with pytest.raises(NeuroMouseError, match="does not exist"):
        make_source(f"file:{tmp_path / 'missing.edf'}").open()
