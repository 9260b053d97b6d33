"""BrainFlow's real Cyton and Knight drivers, against stand-ins on a pseudo-terminal."""

import os
import re
import select
import threading
import time
from contextlib import suppress

import numpy as np
import pytest
from serial.tools.list_ports_common import ListPortInfo

from neuromouse.eeg.sources import brainflow
from neuromouse.eeg.sources.base import OtherHeadsetError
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
        return self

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


def plug_in(monkeypatch, serial_numbers):
    """What the system lists: a Cyton's FTDI chip on each of these ports."""
    ports = [ListPortInfo(str(port), skip_link_detection=True) for port in serial_numbers]
    for port, number in zip(ports, serial_numbers.values(), strict=True):
        port.vid, port.pid, port.serial_number = 0x0403, 0x6015, number
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: ports)


def test_a_dongle_is_followed_to_another_port_and_no_other_is_taken(tmp_path, monkeypatch):
    first, second = tmp_path / "ttyUSB0", tmp_path / "ttyUSB1"
    source = make_source("brainflow:cyton", {"serial_port": str(first)})
    plug_in(monkeypatch, {first: "OURS"})
    with Dongle(first), opened(source):
        assert source.identity == "0403:6015:OURS"
    plug_in(monkeypatch, {})
    with pytest.raises(NeuroMouseError, match="not plugged in"):
        source.open()
    plug_in(monkeypatch, {first: "THEIRS"})
    with pytest.raises(OtherHeadsetError):
        source.open()
    plug_in(monkeypatch, {first: "THEIRS", second: "OURS"})
    with Dongle(second), opened(source):
        assert drain(source, len(PACKAGE_NUMBERS))[0].all()


class Knight(Dongle):
    """Streams all the time. An input reads 0 until it is switched on."""

    heard = b""

    def _answer(self):
        import tty

        tty.setraw(self._computer_end)
        os.set_blocking(self._board_end, False)
        while not self._is_pulled_out.is_set():
            if select.select([self._board_end], [], [], 1 / 125)[0]:
                self.heard += os.read(self._board_end, 64)
            on = {int(number) for number in re.findall(rb"chon_(\d)_12", self.heard)}
            inputs = b"".join((100 * (number in on)).to_bytes(2) for number in range(1, 9))
            with suppress(BlockingIOError):
                os.write(self._board_end, b"\xa0\x00" + inputs + b"\x00\x00\xc0")


def test_a_knights_inputs_are_switched_on_where_they_have_an_electrode(tmp_path, monkeypatch):
    monkeypatch.setattr(brainflow, "KNIGHT_START_S", 0)
    monkeypatch.setattr(brainflow, "KNIGHT_PAUSE_S", 0)
    options = {"serial_port": str(tmp_path / "ttyUSB0"), "electrodes": "O1,-,O2,-,-,-,-,-"}
    source = make_source("brainflow:neuropawn-knight", options)
    with Knight(tmp_path / "ttyUSB0") as board, opened(source):
        wait_until(lambda: drain(source, 1)[0].all(), "both inputs to come on")
        wait_until(lambda: board.heard == b"chon_1_12rldadd_1chon_3_12rldadd_3", "the commands")
