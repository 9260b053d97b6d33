"""Our logic around macOS, against stand-ins for its frameworks. It proves nothing of macOS."""

import plistlib
import sys
from itertools import chain, repeat
from pathlib import Path
from unittest.mock import MagicMock

import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from neuromouse.desktop import autostart, key_sources, lockouts, macos, session
from neuromouse.desktop.backends import open_pointer
from neuromouse.desktop.keys import KeyListener
from neuromouse.errors import DesktopError
from neuromouse.ui.painter.windows import PlainWindow
from neuromouse.ui.widgets import float_above


@pytest.fixture
def mouse(pretend_system):
    return pretend_system("macos")


@pytest.fixture(autouse=True)
def frameworks(monkeypatch, mouse):
    """Every permission is granted until a test says otherwise."""
    both = MagicMock()
    for name in ("Quartz", "ApplicationServices", "AppKit", "objc"):
        monkeypatch.setitem(sys.modules, name, both)
    return both


def test_without_accessibility_the_pointer_refuses_and_macos_is_asked_once(frameworks):
    pointer = open_pointer()
    trusted = frameworks.AXIsProcessTrustedWithOptions
    trusted.return_value = False
    assert pointer.problem() == macos.NO_ACCESSIBILITY
    assert [list(each.args[0].values()) for each in trusted.call_args_list] == [[True], [False]]
    with pytest.raises(DesktopError, match="Accessibility"):
        open_pointer()


def test_a_double_click_is_counted_as_one_gesture(mouse):
    open_pointer().click("left", 2)
    steps = [name for name, _, _ in mouse.mock_calls]
    assert steps == ["__enter__", "press", "release", "press", "release", "__exit__"]


def test_a_click_waits_for_the_move_that_macos_reports_late(mouse):
    places = chain([(0, 0)] * 4, repeat((50, 60)))
    type(mouse).position = property(lambda _: next(places), lambda *_: None)
    clicked_at = []
    mouse.press = lambda *_: clicked_at.append(mouse.position)
    pointer = open_pointer()
    pointer.move_to(50, 60)
    pointer.click()
    assert clicked_at == [(50, 60)]


def test_typing_posts_the_character_itself_or_a_named_key(frameworks):
    pointer = open_pointer()
    pointer.type_key("é")
    pointer.type_key("enter")
    made = [each.args[1:] for each in frameworks.CGEventCreateKeyboardEvent.call_args_list]
    assert made == [(0, True), (0, False), (0x24, True), (0x24, False)]
    texts = [each.args[1:] for each in frameworks.CGEventKeyboardSetUnicodeString.call_args_list]
    assert texts == [(1, "é")] * 2


def test_without_screen_recording_the_magnifier_is_told_why(frameworks):
    assert session.capture_problem() is None
    frameworks.CGPreflightScreenCaptureAccess.return_value = False
    assert "Screen Recording" in session.capture_problem()


def test_keys_are_heard_in_another_process_or_not_at_all(frameworks, monkeypatch):
    child = MagicMock()
    monkeypatch.setattr(key_sources, "listen_in_child_process", child)
    with KeyListener(lambda: None) as listener:
        assert listener.problem is None
    frameworks.CGPreflightListenEventAccess.return_value = False
    frameworks.CGRequestListenEventAccess.return_value = False
    with KeyListener(lambda: None) as listener:
        assert "Input Monitoring" in listener.problem
    assert child.call_count == 1


def test_start_at_login_is_a_launch_agent(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    autostart.set_enabled(True)
    (agent,) = (tmp_path / "Library" / "LaunchAgents").iterdir()
    entry = plistlib.loads(agent.read_bytes())
    assert (entry["Label"], entry["RunAtLoad"]) == (agent.stem, True)
    assert entry["ProgramArguments"][1:] == ["-m", "neuromouse"]
    (tmp_path / "Applications" / "NeuroMouse.app").mkdir(parents=True)
    autostart.set_enabled(True)
    through_the_application = ["/usr/bin/open", str(tmp_path / "Applications" / "NeuroMouse.app")]
    assert plistlib.loads(agent.read_bytes())["ProgramArguments"] == through_the_application
    autostart.set_enabled(False)
    assert not autostart.is_enabled()


@pytest.mark.parametrize(
    ("answers", "count"),
    [
        ({"fdesetup": "FileVault is On.", "sysadminctl": "screenLock delay is 5 seconds"}, 3),
        ({"defaults": "ann", "sysadminctl": "screenLock is off"}, 0),
    ],
)
def test_filevault_login_and_lock_are_each_a_lockout(monkeypatch, answers, count):
    monkeypatch.setattr(lockouts, "ask", lambda program, *_: answers.get(program, ""))
    assert len(lockouts.find_lockouts()) == count


def test_the_overlay_and_beacons_go_above_menus_on_every_space(frameworks, qapp, monkeypatch):
    monkeypatch.setattr(QGuiApplication, "platformName", lambda: "cocoa")
    frameworks.NSScreenSaverWindowLevel = 1000
    frameworks.NSWindowCollectionBehaviorCanJoinAllSpaces = 1
    frameworks.NSWindowCollectionBehaviorStationary = 16
    frameworks.NSWindowCollectionBehaviorFullScreenAuxiliary = 256
    pane, beacons = QWidget(), PlainWindow()
    float_above(pane, "overlay")
    for window in (pane, beacons):
        frameworks.reset_mock()
        window.show()
        frameworks.objc_object.assert_called_with(c_void_p=int(window.winId()))
        native = frameworks.objc_object().window()
        native.setLevel_.assert_called_with(1000)
        native.setCollectionBehavior_.assert_called_with(1 + 16 + 256)
        window.close()
