"""The copy that `installer/check_wine.py` has installed, on Wine's desktop and registry."""

import ctypes
import json
import os
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from neuromouse.desktop import autostart, windows
from neuromouse.desktop.backends import open_pointer
from neuromouse.storage.home import open_store
from tests.end_to_end.desk import json_lines, log_text, worker_ids
from tests.processes import wait_until

pytestmark = pytest.mark.skipif(
    not os.environ.get("NEUROMOUSE_TEST_WINE"), reason="run by installer/check_wine.py"
)

PATIENCE_S = 300
INSTALLED = Path(sys.executable).with_name("neuromouse.exe")


@pytest.fixture(autouse=True)
def _as_a_user_has_it(monkeypatch, tmp_path):
    for name in ("PYTHONPATH", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name)
    monkeypatch.chdir(tmp_path)


def neuromouse(*arguments):
    pipes = {"input": b"", "capture_output": True, "timeout": PATIENCE_S}
    result = subprocess.run([INSTALLED, *arguments], **pipes)
    assert b"Traceback" not in result.stderr, result.stderr.decode()
    return result.stdout.decode()


@contextmanager
def running(command, **options):
    process = psutil.Popen(command, **options)
    try:
        yield process
    finally:
        for each in (family := [process, *process.children(recursive=True)]):
            with suppress(psutil.NoSuchProcess):
                each.kill()
        psutil.wait_procs(family, timeout=30)
        process.communicate()


def owner_of_window(title):
    user32, owner = windows.library("user32"), ctypes.c_ulong()
    if window := user32.FindWindowW(None, title):
        user32.GetWindowThreadProcessId(ctypes.c_void_p(window), ctypes.byref(owner))
    return owner.value


def test_a_greek_name_survives_redirection():
    with open_store() as store:
        store.create("Ωμέγα")
    assert neuromouse("profile", "list").split() == ["Ωμέγα"]


def test_started_at_login_with_a_problem_it_stays_up_and_returns_after_a_crash():
    with open_store() as store:
        store.create("never calibrated").mark_used()
    autostart.set_enabled(True)
    command = windows.read_registry("HKEY_CURRENT_USER", autostart.RUN_KEY, autostart.NAME)
    assert "pythonw.exe" in command

    def wait_for_worker(number):
        def has_a_window():
            return worker_ids()[number:] == [owner_of_window("NeuroMouse")]

        wait_until(has_a_window, f"the window of worker {number}", PATIENCE_S)

    with running(command, creationflags=subprocess.DETACHED_PROCESS):
        wait_for_worker(0)
        psutil.Process(worker_ids()[0]).kill()
        wait_for_worker(1)
    assert "Crashed" not in log_text()


def test_clicks_and_typing_reach_another_program(tmp_path):
    received = tmp_path / "received.jsonl"
    program = Path(__file__).parents[1] / "end_to_end" / "other_program.py"
    relay = f"import runpy, sys; sys.stdout = open({str(received)!r}, 'w'); "
    relay += f"runpy.run_path({str(program)!r}, run_name='__main__')"
    with running([sys.executable, "-c", relay]), open_pointer() as pointer:
        wait_until(lambda: json_lines(received), "the other program", PATIENCE_S)
        for place in ((470, 200), (300, 310)):
            pointer.move_to(*place)
            pointer.click()
        assert windows.window_at(300, 310) == windows.foreground_window() != 0
        for key in [*"Yz@é€Ω", "space", "x", "backspace", "enter"]:
            pointer.type_key(key)
        wait_until(lambda: len(json_lines(received)) == 3, "the typing", PATIENCE_S)
    assert json_lines(received)[1:] == [
        {"what": "pressed", "name": "north"},
        {"what": "typed", "text": "Yz@é€Ω "},
    ]


def test_swapped_buttons_are_noticed():
    swap = windows.library("user32").SwapMouseButton
    swap(True)
    try:
        assert windows.as_sent("left") == "right"
    finally:
        swap(False)
    assert windows.as_sent("left") == "left"


def test_no_check_of_the_doctor_breaks():
    findings = neuromouse("doctor")
    assert "Moved and read back (Windows)" in findings and "Task View" in findings
    assert "itself broke" not in findings


def test_the_demo_clicks_a_target():
    assert json.loads(neuromouse("demo", "--seconds", "45", "--json"))["right"] >= 1


def test_the_uninstaller_that_windows_lists_takes_away_the_start_at_login():
    from menus import UNINSTALL_KEY

    autostart.set_enabled(True)
    command = windows.read_registry("HKEY_CURRENT_USER", UNINSTALL_KEY, "UninstallString")
    subprocess.run(command, input=b"", capture_output=True, check=True, timeout=PATIENCE_S)
    assert not autostart.is_enabled()
    assert not windows.read_registry("HKEY_CURRENT_USER", UNINSTALL_KEY, "UninstallString")
