import getpass
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from neuromouse.desktop.pointer import VirtualPointer
from neuromouse.eeg import boards
from neuromouse.eeg.sources import ports
from neuromouse.live import doctor
from neuromouse.live.doctor import DisplayFacts, Frames, Screen, examine, without_identity
from neuromouse.storage.home import open_store
from neuromouse.storage.profile import change_settings
from tests.processes import require_programs
from tests.wayland import Sway

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs a display of its own")

DOCTOR = [sys.executable, "-m", "neuromouse", "doctor"]
CAPTURE = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


def findings_by_name(refresh_hz=60.0, jitter_s=0.0005):
    frames = Frames(refresh_hz, 0.0, jitter_s, follows_swaps=True)
    facts = DisplayFacts([Screen(800, 600, 1.0, refresh_hz)], False, frames)
    return {finding.name: finding for finding in examine(lambda: facts)}


def test_a_sound_desktop_passes_and_the_output_names_nobody(x_server, neuromouse_home):
    with open_store() as store:
        store.create("Annabel")
    x_server.xdotool("mousemove", 900, 700)
    process = x_server.start(DOCTOR, **CAPTURE)
    printed, complaints = process.communicate()
    assert (process.returncode, complaints) == (0, "")
    passed = {line[8:].partition(":")[0] for line in printed.splitlines() if line.startswith("OK")}
    assert passed >= {"Display", "Tray", "Pointer", "Refresh rate", "BrainFlow", "LSL", "Database"}
    assert re.search(r"Frames: [1-9][\d.]+ a second, paced by a timer: .* ms", printed)
    assert "Annabel" not in printed
    assert str(neuromouse_home) not in printed
    assert x_server.pointer_position() == (900, 700)


def test_under_wayland_the_pointer_is_read_back_and_the_magnifier_explained():
    require_programs("sway", "Xwayland", "xhost")
    with Sway(xwayland=True) as sway:
        printed, _ = sway.start(DOCTOR, **CAPTURE).communicate()
    assert "OK      Pointer: Moved and read back (wlroots" in printed
    assert "WARNING Magnifier: Wayland hides the screen" in printed


def test_with_no_display_it_fails_with_the_remedy_and_checks_the_rest():
    result = subprocess.run(DOCTOR, **CAPTURE)
    assert result.returncode == 1
    assert "from a desktop login" in result.stderr
    assert "Traceback" not in result.stderr
    assert "OK      Database" in result.stdout


def test_qt_that_cannot_start_is_a_finding_and_no_abort(bare_x_server):
    process = bare_x_server.start(DOCTOR, env={"QT_QPA_PLATFORM": "missing"}, **CAPTURE)
    assert "FAILED  Display: Qt cannot open a window" in process.communicate()[0]
    assert process.returncode == 1


def test_a_dead_pointer_fails_and_a_slow_screen_and_no_tray_warn(bare_x_server, monkeypatch):
    class DeadPointer(VirtualPointer):
        def move_to(self, x, y):
            pass

    monkeypatch.setattr(doctor, "open_pointer", lambda folder: DeadPointer())
    monkeypatch.setattr(doctor, "ARRIVAL_TIMEOUT_S", 0.1)
    found = findings_by_name(refresh_hz=30.0, jitter_s=0.005)
    statuses = [found[name].status for name in ("Pointer", "Refresh rate", "Frames", "Tray")]
    assert statuses == ["failed", "warning", "warning", "warning"]


def test_a_closed_serial_port_names_the_group_to_join(monkeypatch, tmp_path):
    device = tmp_path / "ttyUSB0"
    device.touch()
    monkeypatch.setattr(ports, "list_serial_ports", lambda: [ports.SerialPort(str(device), "")])
    monkeypatch.setattr(os, "access", lambda *_: False)
    (finding,) = doctor.check_serial_ports()
    assert finding.status == "failed"
    assert f"usermod -aG {device.group()}" in finding.text


def test_a_profile_that_would_take_any_muse_is_pointed_out():
    with open_store() as store:
        store.create("ann")
    change_settings("ann", {"source": "brainflow:muse-2"})
    assert ["someone else's" in each.text for each in doctor.check_headsets()] == [True]
    change_settings("ann", {"source_options": {"serial_number": "Muse-1A2B"}})
    assert not list(doctor.check_headsets())


def test_missing_native_libraries_each_get_a_remedy(monkeypatch):
    monkeypatch.setitem(sys.modules, "pylsl", None)
    monkeypatch.setitem(sys.modules, "brainflow", None)
    uncached = getattr(boards.load_brainflow, "__wrapped__", boards.load_brainflow)
    monkeypatch.setattr(boards, "load_brainflow", uncached)
    found = findings_by_name()
    assert "PYLSL_LIB" in found["LSL"].text
    assert found["BrainFlow"].status == "failed"
    assert "Install NeuroMouse again" in found["BrainFlow"].text


def test_a_damaged_database_is_not_called_sound(neuromouse_home):
    with open_store() as store:
        database = store.folder.database
    database.write_bytes(b"not a database" * 500)
    assert findings_by_name()["Database"].status != "ok"


def test_an_error_that_names_the_data_folder_is_made_anonymous(neuromouse_home):
    neuromouse_home.write_text("a file where the folder should be")
    finding = findings_by_name()["Database"]
    assert finding.status == "failed"
    assert "<data folder>" in finding.text


def test_home_and_user_names_are_taken_out():
    text = f"{Path.home() / 'notes'} and /media/{getpass.getuser()}/stick"
    assert getpass.getuser() not in without_identity(text)
