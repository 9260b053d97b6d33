"""BrainFlow's real Cyton driver, against a stand-in for the board on a pseudo-terminal."""

import os
import select
import threading
import time

import numpy as np
import pytest

from neuromouse.errors import NeuroMouseError
from neuromouse.live.sources import make_source
from tests.eeg.sources.draining import drain, opened
from tests.processes import wait_until

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows has no pseudo-terminals")

UV_PER_COUNT = 4.5e6 / 24 / (2**23 - 1)
PACKAGE_NUMBERS = [*range(10), *range(13, 23)]


class Dongle:
    """Answers a reset, and sends twenty packets when told to stream. Input n reads 1000 n."""

    def __init__(self, port):
        self._port = port
        self._board_end, self._computer_end = os.openpty()
        self._is_pulled_out = threading.Event()
        self._thread = threading.Thread(target=self._answer)

    def __enter__(self):
        self._port.symlink_to(os.ttyname(self._computer_end))
        self._thread.start()

    def __exit__(self, *_):
        self._is_pulled_out.set()
        self._thread.join()
        self._port.unlink()
        os.close(self._board_end)
        os.close(self._computer_end)

    def _answer(self):
        inputs = b"".join((1000 * number).to_bytes(3) for number in range(1, 9))
        packets = b"".join(bytes([0xA0, n]) + inputs + bytes(6) + b"\xc0" for n in PACKAGE_NUMBERS)
        answers = {b"v": b"OpenBCI V3$$$", b"d": b"defaults$$$", b"b": packets}
        while not self._is_pulled_out.is_set():
            if select.select([self._board_end], [], [], 0.02)[0]:
                os.write(self._board_end, answers.get(os.read(self._board_end, 1), b""))


def test_its_stamps_tell_how_long_samples_have_waited(tmp_path):
    source = make_source("brainflow:cyton", {"serial_port": str(tmp_path / "ttyUSB0")})
    with Dongle(tmp_path / "ttyUSB0"), opened(source):
        wait_until(lambda: source._shim.get_board_data_count() == len(PACKAGE_NUMBERS))
        time.sleep(0.2)
        assert 0.2 <= source.read().age_s < 60


def test_a_cyton_streams_again_after_its_dongle_is_pulled_out_and_put_back(tmp_path):
    port = tmp_path / "ttyUSB0"
    options = {"serial_port": str(port), "electrodes": "O1,-,O2,-,-,-,-,-"}
    source = make_source("brainflow:cyton", options)
    with Dongle(port):
        source.open()
        samples_uv, lost = drain(source, len(PACKAGE_NUMBERS))
    np.testing.assert_allclose(samples_uv[:, -1], np.array([1000, 3000]) * UV_PER_COUNT, rtol=1e-4)
    assert lost == 3

    assert source.read().samples_uv.shape == (2, 0)
    with pytest.raises(NeuroMouseError, match="dongle is plugged in"):
        source.open()
    with Dongle(port), opened(source):
        again_uv, lost = drain(source, len(PACKAGE_NUMBERS))
    assert (again_uv == samples_uv).all() and lost == 3
