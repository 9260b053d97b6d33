import subprocess
import sys

import pytest

from neuromouse.desktop import pynput_pointer
from neuromouse.desktop.backends import open_pointer
from neuromouse.desktop.buttons import Buttons
from neuromouse.errors import DesktopError
from neuromouse.events import Key
from tests.processes import wait_until

MENU_KEY = 135
WITNESS = """
from PySide6.QtWidgets import QApplication, QWidget

class Witness(QWidget):
    def focusInEvent(self, event): print("ready", flush=True)
    def mousePressEvent(self, event): print(event.button().name, flush=True)
    def mouseDoubleClickEvent(self, event): print("double", flush=True)
    def wheelEvent(self, event): print("wheel", *event.angleDelta().toTuple(), flush=True)
    def keyPressEvent(self, event):
        if event.text(): print(ascii(event.text()), flush=True)

application = QApplication([])
window = Witness(windowTitle="witness")
window.resize(400, 300)
window.show()
window.setFocus()
application.exec()
"""


@pytest.fixture
def witness(bare_x_server):
    """Reads the next lines from a separate program, which has the focus and the pointer."""
    process = bare_x_server.start(
        [sys.executable, "-c", WITNESS], stdout=subprocess.PIPE, text=True
    )
    assert process.stdout.readline() == "ready\n"
    bare_x_server.xdotool("mousemove", *map(int, bare_x_server.wait_for_window("witness").centre))
    return lambda count: [process.stdout.readline().strip() for _ in range(count)]


def test_another_program_receives_clicks_and_scrolling(witness):
    with open_pointer() as pointer:
        pointer.click("left", 2)
        pointer.click("right")
        pointer.click("middle")
        pointer.scroll(0, 1)
    assert witness(5) == ["LeftButton", "double", "RightButton", "MiddleButton", "wheel 0 120"]


def test_typing_does_not_depend_on_the_layout_or_caps_lock(witness, bare_x_server):
    with open_pointer() as pointer:
        for key in ("h", "I", "?", "ж", "space", "enter"):
            pointer.type_key(key)
        assert witness(6) == [ascii(character) for character in "hI?ж \r"]
        bare_x_server.xdotool("key", "Caps_Lock")
        for key in "aB1":
            pointer.type_key(key)
        assert witness(3) == [ascii(character) for character in "aB1"]


@pytest.mark.parametrize(("layouts", "switches"), [("us,de", 1), ("fr", 0), ("us,de,ru", 2)])
def test_typing_follows_the_active_layout(witness, bare_x_server, layouts, switches):
    from Xlib import X

    setting = ["setxkbmap", "-layout", layouts, "-option", "grp:menu_toggle"]
    subprocess.run(setting, env=bare_x_server.env, check=True)
    for kind in (X.KeyPress, X.KeyRelease) * switches:  # xdotool would switch the layout back
        bare_x_server._connection.xtest_fake_input(kind, MENU_KEY)
    assert bare_x_server._root.query_pointer().mask >> 13 & 3 == switches
    text = "yz@-^€éàñçÉж1"
    with open_pointer() as pointer:
        for key in text:
            pointer.type_key(key)
        assert witness(len(text)) == list(map(ascii, text))


def test_a_shortcut_arrives_with_its_modifier_which_then_ends(witness):
    with open_pointer() as pointer, Buttons(pointer) as buttons:
        for event in (Key(0, "a", ("ctrl",)), Key(0, "a"), Key(0, "b", is_sent=False)):
            buttons.perform(event)
        buttons.perform(Key(0, "escape"))
        assert witness(3) == list(map(ascii, "\x01a\x1b"))


def test_the_position_is_the_desktops_own(bare_x_server):
    with open_pointer() as pointer:
        pointer.move_to(123, 456)
        assert bare_x_server.pointer_position() == (123, 456)
        bare_x_server.xdotool("mousemove", 7, 8)
        assert pointer.position() == (7, 8)
        assert pointer.problem() is None


def test_a_pointer_held_by_another_program_is_reported_until_it_is_free(bare_x_server, monkeypatch):
    from Xlib import X

    from neuromouse.desktop import x11

    monkeypatch.setattr(pynput_pointer, "STUCK_AFTER_S", 0.05)
    captor = x11.connect()
    cage = captor.screen().root.create_window(5, 5, 1, 1, 0, 0, override_redirect=True)
    cage.map()
    cage.grab_pointer(False, 0, X.GrabModeAsync, X.GrabModeAsync, cage, X.NONE, X.CurrentTime)
    with open_pointer() as pointer:
        pointer.move_to(500, 500)
        assert wait_until(pointer.problem, "the complaint") == pynput_pointer.STUCK
        with pytest.raises(DesktopError, match="does not follow"):
            pointer.press("left")
        assert bare_x_server.buttons_down() == set()
        captor.close()
        wait_until(lambda: pointer.problem() is None, "the complaint to clear")
        assert pointer.position() == (500, 500)


def test_a_pointer_that_gets_only_part_of_the_way_does_not_click(bare_x_server):
    from Xlib import X

    from neuromouse.desktop import x11

    captor = x11.connect()
    cage = captor.screen().root.create_window(5, 5, 200, 200, 0, 0, override_redirect=True)
    cage.map()
    cage.grab_pointer(False, 0, X.GrabModeAsync, X.GrabModeAsync, cage, X.NONE, X.CurrentTime)
    with open_pointer() as pointer:
        pointer.move_to(20, 20)
        pointer.move_to(500, 100)
        with pytest.raises(DesktopError, match="does not follow"):
            pointer.press("left")
        assert bare_x_server.buttons_down() == set()
    captor.close()


def test_a_display_that_dies_gives_one_clear_error(bare_x_server):
    with open_pointer() as pointer:
        bare_x_server.process.terminate()
        bare_x_server.process.wait()
        assert "Log in again" in pointer.problem()
        with pytest.raises(DesktopError):
            pointer.move_to(1, 1)
