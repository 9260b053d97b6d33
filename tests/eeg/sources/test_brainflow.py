import gc

import numpy as np
import pytest

from neuromouse.eeg.boards import all_boards, find_board, list_boards
from neuromouse.eeg.gaps import LossCounter
from neuromouse.errors import NeuroMouseError
from neuromouse.live.sources import make_source
from neuromouse.methods.registry import usual_kinds
from neuromouse.methods.suitability import methods_for, ready_layout
from tests.eeg.readers.tables import brainflow_cyton
from tests.eeg.sources.draining import drain, opened


def playback(folder, package_numbers, **options):
    table = brainflow_cyton(package_numbers)
    options = {"file": str(table.save(folder)), "board": "cyton"} | options
    return make_source("brainflow:playback", options), table.samples_uv


def test_the_synthetic_board_streams_its_sines():
    with opened(make_source("brainflow:synthetic")) as source:
        samples_uv, lost = drain(source, 250)
    assert (len(source.channels), source.channels[0], source.rate_hz, lost) == (16, "Fz", 250, 0)
    spectra = np.abs(np.fft.rfft(samples_uv[:4, :250]))[:, 1:]
    assert list(spectra.argmax(axis=1) + 1) == [5, 10, 15, 20]


def test_playback_gives_each_sample_once_and_counts_lost_packages(tmp_path):
    source, expected_uv = playback(tmp_path, [*range(200, 254), *range(259, 300), *range(301, 330)])
    with opened(source):
        samples_uv, lost = drain(source, expected_uv.shape[1])
    np.testing.assert_allclose(samples_uv, expected_uv)
    assert lost == 5 + 1


def test_the_user_names_the_electrodes_and_leaves_inputs_unused(tmp_path):
    source, expected_uv = playback(tmp_path, range(20), electrodes="oz, -, O1,-,-,-,-,T5")
    with opened(source):
        np.testing.assert_allclose(drain(source, 20)[0], expected_uv[[0, 2, 7]])
    assert source.channels == ("Oz", "O1", "P7")


def test_a_board_that_fell_silent_streams_again_once_reopened(tmp_path):
    source, expected_uv = playback(tmp_path, range(30))
    with opened(source):
        drain(source, 30)
        assert source.read().samples_uv.shape == (8, 0)
        source.close()
        source.close()
        source.open()
        gc.collect()
        samples_uv, lost = drain(source, 30)
    np.testing.assert_allclose(samples_uv, expected_uv)
    assert lost == 0


def test_a_second_source_on_a_busy_board_leaves_the_first_streaming():
    with opened(make_source("brainflow:synthetic")) as first:
        with pytest.raises(NeuroMouseError, match="already in use"):
            make_source("brainflow:synthetic").open()
        gc.collect()
        first.read()
        assert drain(first, 10)[0].shape[1] >= 10


def test_a_port_that_does_not_open_says_what_to_check(tmp_path, capfd):
    source = make_source("brainflow:cyton", {"serial_port": str(tmp_path / "no-port")})
    for _ in range(2):
        with pytest.raises(NeuroMouseError, match=r"Cyton on .*no-port could not .*dongle"):
            source.open()
    assert capfd.readouterr() == ("", "")


def test_playback_of_the_wrong_file_is_an_error_and_not_silence(tmp_path):
    with pytest.raises(NeuroMouseError, match=r"24 columns, and .*Daisy writes 32"):
        playback(tmp_path, range(5), board="daisy")[0].open()
    with pytest.raises(NeuroMouseError, match="cannot be played"):
        playback(tmp_path, range(5), file=str(tmp_path / "missing.csv"))[0].open()


@pytest.mark.parametrize(
    ("spec", "options", "cause"),
    [
        ("brainflow:cytno", {}, "no EEG board called 'cytno'.*cyton"),
        ("brainflow:emotibit", {}, "no EEG board"),
        ("brainflow:999", {}, "no EEG board"),
        ("brainflow:cyton", {"serial_port": " "}, "--option serial_port=PORT"),
        ("brainflow:playback", {"file": "a.csv"}, "--option board=cyton"),
        ("brainflow:synthetic", {"port": "COM3"}, "no option 'port'.*serial_port"),
        ("brainflow:synthetic", {"timeout": "soon"}, "whole number"),
        ("brainflow:synthetic", {"electrodes": "O1,O2"}, "has 16 EEG channels"),
        ("brainflow:", {}, "brainflow:BOARD, lsl:NAME, file:PATH or simulated"),
        ("cyton", {}, "not a source"),
    ],
)
def test_bad_sources_are_refused_before_anything_is_opened(spec, options, cause):
    with pytest.raises(NeuroMouseError, match=cause):
        make_source(spec, options)


@pytest.mark.parametrize("name", ["cyton-daisy", "daisy", "2", "CYTON_DAISY_BOARD", "CytonDaisy"])
def test_a_board_answers_to_its_many_names(name):
    assert find_board(name).board_id == 2


def test_every_board_is_found_by_its_key_and_its_title():
    assert all(find_board(board.key) is find_board(board.title) is board for board in all_boards())
    assert list_boards()[0].needs == ("serial_port",) and not find_board("muse-2").movable


@pytest.mark.parametrize("method", usual_kinds())
def test_ready_layouts_fit_any_board_and_serve_their_method(method):
    assert [len(ready_layout(method, count)) for count in (1, 8, 128)] == [1, 8, 128]
    board = find_board("cyton-daisy")
    assert methods_for(board.electrodes, board.movable)[method] == "yes"


@pytest.mark.parametrize(
    ("board", "numbers", "lost"),
    [
        ("cyton-daisy", [250, 252, 254, 0, 6, 8], 2),
        ("muse-2", np.repeat([65_534, 65_535, 0, 3], 12), 24),
        ("muse-2", np.repeat([7, 8, 6], 12), 0),
        ("ganglion", np.repeat([198, 199, 100, 102], 2), 2),
        ("unicorn", [70_000, 70_001, 70_005], 3),
        ("crown", [0, 9, 40], 0),
    ],
)
def test_each_boards_numbering_however_it_is_cut_into_chunks(board, numbers, lost):
    for n_chunks in (1, 2, 99):
        counter = LossCounter(board)
        chunks = np.array_split(np.array(numbers, float), n_chunks)
        assert sum(map(counter.count, chunks)) == lost
