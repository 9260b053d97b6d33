import time
from contextlib import contextmanager

import pytest

from neuromouse.desktop import key_sources, keys
from neuromouse.desktop.backends import open_pointer
from neuromouse.settings import Settings
from tests.processes import wait_until


@contextmanager
def listening(server, switch_key):
    """Yields a function that gives the switch's presses so far. Escape marks "so far"."""
    escapes, presses = [], []

    def count_presses():
        escapes.clear()
        wait_until(lambda: server.xdotool("key", "Escape") or escapes, "Escape")
        return len(presses)

    with keys.KeyListener(lambda: escapes.append(1), lambda: presses.append(1), switch_key):
        count_presses()
        yield count_presses


@pytest.mark.parametrize("in_child_process", [False, True])
def test_a_held_switch_is_one_press(bare_x_server, monkeypatch, in_child_process):
    if in_child_process:  # The route taken on macOS.
        monkeypatch.setattr(key_sources, "listen", key_sources.listen_in_child_process)
    with listening(bare_x_server, "f8") as count_presses:
        bare_x_server.xdotool("key", "F7", "a", "keydown", "F8", "sleep", 0.9, "keyup", "F8")
        assert count_presses() == 1


def test_our_own_typing_does_not_press_the_switch(bare_x_server, monkeypatch):
    monkeypatch.setattr(keys, "ECHO_S", 30.0)
    monkeypatch.setattr(keys, "_typed_at", {})
    with listening(bare_x_server, "space") as count_presses, open_pointer() as pointer:
        bare_x_server.xdotool("key", "space")
        assert count_presses() == 1
        time.sleep(keys.BOUNCE_S)
        pointer.type_key("space")
        assert count_presses() == 1


def test_a_bouncing_switch_is_one_press(monkeypatch):
    def bounce(hear, names):
        for is_down in (True, False, True, False):
            hear("f8", is_down)
        return lambda: None

    monkeypatch.setattr(key_sources, "listen", bounce)
    monkeypatch.setattr(keys, "BOUNCE_S", 30.0)
    presses = []
    with keys.KeyListener(lambda: None, lambda: presses.append(1)):
        assert presses == [1]


def test_a_brush_of_the_switch_and_a_repeat_are_no_presses(monkeypatch):
    hearers, presses = [], []
    monkeypatch.setattr(key_sources, "listen", lambda hear, _: hearers.append(hear) or list)
    with keys.KeyListener(lambda: None, lambda: presses.append(1)) as listener:
        listener.use(Settings(switch_hold_s=600.0, switch_repeat_s=600.0))
        for is_down in (True, False):
            hearers[0]("f8", is_down)
        assert not presses
        listener.use(Settings(switch_hold_s=0.01, switch_repeat_s=600.0))
        hearers[0]("f8", True)
        wait_until(lambda: presses, "the press that was held")
        listener.use(Settings(switch_repeat_s=600.0))
        for is_down in (False, True, False):
            hearers[0]("f8", is_down)
    assert presses == [1]
