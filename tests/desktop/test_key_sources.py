"""A pipe stands in for the kernel's device file."""

import os
import sys

import pytest

from neuromouse.desktop import key_sources
from neuromouse.desktop.keys import KeyListener
from tests.processes import wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Wayland is Linux's")


@pytest.fixture(autouse=True)
def _wayland(monkeypatch, tmp_path):
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-0")
    monkeypatch.setattr(key_sources, "DEVICE_FOLDER", tmp_path)


def test_switch_mouse_and_escape_are_heard_and_letters_are_not(tmp_path):
    os.mkfifo(tmp_path / "event0")
    device = os.open(tmp_path / "event0", os.O_RDWR)
    heard = []
    escape, switch, hand = (lambda name=name: heard.append(name) for name in ("esc", "f8", "hand"))
    letter, held_f8, motion = [(1, 30, 1)], [(1, 66, 1), (1, 66, 2), (1, 66, 0)], [(2, 0, -4)]
    with KeyListener(escape, switch, "f8", hand):
        for event in [*letter, *held_f8, *motion, (1, 1, 1)]:
            os.write(device, key_sources.INPUT_EVENT.pack(0, 0, *event))
        wait_until(lambda: "esc" in heard, "Escape")
    os.close(device)
    assert heard == ["f8", "hand", "esc"]


def test_no_readable_device_is_a_problem_with_a_remedy():
    with KeyListener(lambda: None) as listener:
        assert "usermod -aG input" in listener.problem
