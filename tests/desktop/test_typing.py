"""Our own Escape, password fields, and the logic round the typing of Windows and macOS."""

import os
import subprocess
import sys
from contextlib import closing
from unittest.mock import MagicMock

import pytest

from neuromouse.bench.scenes import private_desktop, running
from neuromouse.desktop import keys, windows
from neuromouse.desktop.atspi import LAUNCHER
from neuromouse.desktop.backends import open_pointer
from neuromouse.desktop.bus import Bus
from neuromouse.desktop.passwords import PasswordWatch
from neuromouse.desktop.typists import keysyms, macos
from neuromouse.desktop.typists import windows as windows_typist
from neuromouse.events import MODIFIERS, NAMED_KEYS, Rect
from tests.processes import require_programs, wait_until

LOGIN = """
from PySide6.QtWidgets import *
application, window = QApplication([]), QWidget()
layout = QVBoxLayout(window)
layout.addWidget(QLineEdit())
layout.addWidget(QLineEdit(echoMode=QLineEdit.Password))
application.focusChanged.connect(lambda: print("focus", flush=True))
window.show()
application.exec()
"""


def test_every_system_knows_every_key():
    for known in (
        keysyms.NAMED_KEYSYMS,
        windows_typist.VIRTUAL_KEYS,
        macos.KEYCODES | macos.MEDIA_KEYS,
    ):
        assert known.keys() == {*NAMED_KEYS, *MODIFIERS}


@pytest.mark.skipif(sys.platform != "linux", reason="asks libxkbcommon")
def test_characters_get_the_keysyms_that_layouts_use():
    assert [keysyms.keysym_of(key) for key in "€œ"] == [0x20AC, 0x13BD]


def test_our_own_escape_is_passed_over_and_a_hands_right_after_it_is_not(
    bare_x_server, monkeypatch
):
    monkeypatch.setattr(keys, "OWN_ESCAPE_S", 60.0)
    escapes, marks = [], []
    listener = keys.KeyListener(lambda: escapes.append(1), lambda: marks.append(len(escapes)))
    with listener, open_pointer() as pointer:
        wait_until(lambda: bare_x_server.xdotool("key", "F8") or marks, "the listener")
        pointer.type_key("escape")
        bare_x_server.xdotool("key", "Escape")
        wait_until(lambda: bare_x_server.xdotool("sleep", 0.2, "key", "F8") or marks[-1], "Escape")
    assert escapes == [1]


def test_a_password_field_of_another_program_is_noticed_and_so_is_leaving_it():
    require_programs("Xvfb", "openbox", "dbus-daemon")
    with private_desktop(Rect(0, 0, 640, 480)):
        with Bus() as session:
            session.call(LAUNCHER, "GetAddress", timeout_s=30)
        os.environ["QT_LINUX_ACCESSIBILITY_ALWAYS_ON"] = "1"
        with closing(PasswordWatch()) as watch, open_pointer() as pointer:
            wait_until(lambda: watch.is_listening, "the accessibility bus")
            with running([sys.executable, "-c", LOGIN], subprocess.PIPE) as program:
                for is_password in (True, False):
                    program.stdout.readline()
                    assert watch.has_focus != is_password
                    pointer.type_key("tab")
                    wait_until(lambda: watch.has_focus == is_password, "the focus")  # noqa: B023


def test_windows_gets_characters_as_themselves_and_shortcuts_as_keys(monkeypatch):
    user32, typist = MagicMock(**{"MapVirtualKeyW.return_value": 0}), windows_typist.Typist()
    monkeypatch.setattr(windows, "library", lambda _: user32)
    typist.type_key("z")
    typist.set_modifier("ctrl", True)
    typist.type_key("z")
    typist.type_key("left")
    sent = [each.key for call in user32.SendInput.call_args_list for each in call.args[1]]
    pressed = [(key.virtual_key, key.scan, key.flags) for key in sent if not key.flags & 2]
    assert pressed == [(0, ord("z"), 4), (0xA2, 0, 0), (ord("Z"), 0, 0), (0x25, 0, 1)]


def test_a_shortcut_on_macos_goes_by_the_layout(monkeypatch):
    quartz = MagicMock(CGEventCreateKeyboardEvent=lambda _, keycode, is_down: keycode)
    quartz.CGEventKeyboardGetUnicodeString = lambda code, *_: (1, {6: "w", 13: "z"}.get(code))
    monkeypatch.setitem(sys.modules, "Quartz", quartz)
    typist = macos.Typist()
    typist.set_modifier("super", True)
    typist.type_key("z")
    assert quartz.CGEventSetFlags.call_args.args == (13, macos.FLAGS["super"])
