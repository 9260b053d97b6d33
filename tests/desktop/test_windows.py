"""Our logic around Windows, against stand-ins for its libraries. It proves nothing of Windows."""

import sys
from collections import defaultdict
from contextlib import nullcontext
from unittest.mock import MagicMock, call

import pytest

from neuromouse.desktop import autostart, awake, lockouts, windows
from neuromouse.desktop.autostart import program_command
from neuromouse.desktop.backends import open_pointer, release_everything
from neuromouse.desktop.shell import WindowsShell
from tests.processes import wait_until

OUR_PROCESS, THEIR_PROCESS = 10, 20


class Registry(dict):
    HKEY_CURRENT_USER, HKEY_LOCAL_MACHINE, REG_SZ = "user", "machine", 1

    def __getattr__(self, function):
        return {
            "OpenKey": lambda *key: nullcontext(key),
            "CreateKey": lambda *key: nullcontext(key),
            "QueryValueEx": lambda key, name: (self[*key, name], self.REG_SZ),
            "SetValueEx": lambda key, name, _, kind, value: self.update({(*key, name): value}),
            "DeleteValue": lambda key, name: (self[*key, name], self.pop((*key, name))),
        }[function]

    def __missing__(self, key):
        raise FileNotFoundError(key)


@pytest.fixture
def mouse(pretend_system):
    return pretend_system("windows")


@pytest.fixture
def libraries(monkeypatch, mouse):
    found = defaultdict(MagicMock)
    found["user32"].GetForegroundWindow.return_value = None
    found["user32"].GetSystemMetrics.return_value = 0
    monkeypatch.setattr(windows, "library", found.__getitem__)
    return found


@pytest.fixture
def registry(monkeypatch, mouse):
    values = Registry()
    monkeypatch.setattr(windows, "registry", lambda: values)
    return values


@pytest.mark.parametrize("has_qt", [False, True])
def test_dpi_awareness_is_left_to_qt_where_it_runs(libraries, monkeypatch, has_qt):
    monkeypatch.setitem(sys.modules, "PySide6.QtGui", sys.modules.get("PySide6.QtGui"))
    if not has_qt:
        monkeypatch.delitem(sys.modules, "PySide6.QtGui")
    open_pointer()
    assert libraries["user32"].SetProcessDpiAwarenessContext.called != has_qt


@pytest.mark.parametrize(
    ("elevated", "problem"),
    [
        (set(), None),
        ({THEIR_PROCESS}, windows.ELEVATED_WINDOW),
        ({THEIR_PROCESS, OUR_PROCESS}, None),
    ],
)
def test_only_a_window_that_outranks_us_is_a_problem(libraries, elevated, problem):
    def fill(place, value):
        place.contents.value = value
        return True

    user32, kernel32, advapi32 = (libraries[name] for name in ("user32", "kernel32", "advapi32"))
    user32.GetForegroundWindow.return_value = 1
    user32.GetWindowThreadProcessId = lambda _, owner: fill(owner, THEIR_PROCESS)
    kernel32.GetCurrentProcessId.return_value = OUR_PROCESS
    kernel32.OpenProcess.side_effect = lambda *request: request[-1]
    advapi32.OpenProcessToken = lambda process, _, token: fill(token, process.value)
    advapi32.GetTokenInformation = lambda token, _, out, *size: fill(out, token.value in elevated)
    assert open_pointer().problem() == problem
    assert kernel32.CloseHandle.call_count == 2 * kernel32.OpenProcess.call_count


def test_the_secure_desktop_is_a_problem_and_no_crash(libraries, mouse):
    pointer = open_pointer()
    mouse.position = None
    assert pointer.position() is None
    assert pointer.problem() == windows.SECURE_DESKTOP


def test_releasing_everything_opens_no_context_menu(libraries, mouse):
    libraries["user32"].GetAsyncKeyState.return_value = 0
    release_everything()
    assert mouse.release.mock_calls == [call("left")]


def test_the_screen_is_held_on_and_let_go(libraries):
    requests = libraries["kernel32"].SetThreadExecutionState
    with awake.KeepAwake():
        wait_until(lambda: requests.called, "the hold")
    wait_until(lambda: requests.call_count == 2, "the release")
    assert [each.args[0].value for each in requests.call_args_list] == [0x80000003, 0x80000000]


def test_start_at_login_is_a_quoted_run_value_without_a_console(registry, tmp_path, monkeypatch):
    folder = tmp_path / "Program Files"
    folder.mkdir()
    (folder / "pythonw.exe").touch()
    monkeypatch.setattr(sys, "executable", str(folder / "python.exe"))
    autostart.set_enabled(True)
    assert autostart.is_enabled()
    assert list(registry.values()) == [f'"{folder / "pythonw.exe"}" -m neuromouse']
    assert program_command()[0].endswith("python.exe")
    for _ in range(2):
        autostart.set_enabled(False)
    assert not autostart.is_enabled()


def test_lockouts_come_from_the_registry(registry):
    assert [each.what for each in lockouts.find_lockouts()] == [lockouts.NO_AUTOMATIC_LOGIN]
    registry["machine", lockouts.WINLOGON_KEY, "AutoAdminLogon"] = "1"
    registry["user", lockouts.DESKTOP_KEY, "ScreenSaverIsSecure"] = "1"
    assert [each.what for each in lockouts.find_lockouts()] == [lockouts.SCREEN_LOCKS]


def test_the_advice_on_login_names_hello_where_it_hides_the_box(registry):
    assert "Hello" not in lockouts.find_lockouts()[0].remedy
    registry["machine", lockouts.HELLO_KEY, "DevicePasswordLessBuildVersion"] = 2
    assert "Hello" in lockouts.find_lockouts()[0].remedy


@pytest.mark.parametrize("is_swapped", [False, True])
def test_a_left_click_is_one_for_a_left_hand_too(libraries, mouse, is_swapped):
    libraries["user32"].GetSystemMetrics = lambda index: index == 23 and is_swapped
    meanings = {"left": "right", "right": "left"} if is_swapped else {}
    received = []
    mouse.press = mouse.release = lambda button: received.append(meanings.get(button, button))
    for button in ("left", "right", "middle"):
        open_pointer().click(button)
    assert received == ["left", "left", "right", "right", "middle", "middle"]


@pytest.mark.parametrize(("band", "is_covering"), [(1, False), (2, False), (6, True)])
def test_only_a_window_in_a_band_of_the_shell_covers_the_overlay(libraries, band, is_covering):
    libraries["user32"].GetForegroundWindow.return_value = 1
    libraries["user32"].GetWindowBand = lambda _, out: setattr(out.contents, "value", band)
    assert WindowsShell().is_covering() == is_covering
