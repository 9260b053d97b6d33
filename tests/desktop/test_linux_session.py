"""The session's kind, start at login and lock-outs."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from neuromouse.desktop import autostart, lockouts, session
from neuromouse.desktop.autostart import entry_text
from neuromouse.errors import DesktopError
from tests.processes import require_programs

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="about Linux desktops")


@pytest.mark.parametrize(
    ("variables", "kind", "complaint"),
    [
        ({}, "none", "no desktop"),
        ({"DISPLAY": "nonsense"}, "x11", "does not answer"),
        ({"WAYLAND_DISPLAY": "wayland-0"}, "wayland", "no XWayland"),
        ({"DISPLAY": "nonsense", "XDG_SESSION_TYPE": "wayland"}, "wayland", "does not answer"),
    ],
)
def test_a_missing_display_is_explained(monkeypatch, variables, kind, complaint):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert session.session_type() == kind
    assert (session.capture_problem() is not None) == (kind == "wayland")
    with pytest.raises(DesktopError, match=complaint):
        session.require_display()


def test_start_at_login_is_a_valid_entry_that_keeps_the_data_folder(neuromouse_home):
    require_programs("desktop-file-validate")
    entry = Path(os.environ["XDG_CONFIG_HOME"], "autostart", "neuromouse.desktop")
    assert not autostart.is_enabled()
    autostart.set_enabled(True)
    assert autostart.is_enabled()
    assert f'"NEUROMOUSE_HOME={neuromouse_home}" {sys.executable} -m' in entry.read_text()
    subprocess.run(["desktop-file-validate", entry], check=True)
    entry.write_text(entry.read_text() + "Hidden=true\n")
    assert not autostart.is_enabled()
    for _ in range(2):
        autostart.set_enabled(False)
    assert not entry.exists()


def test_an_odd_path_is_quoted_as_the_specification_says():
    text = entry_text(['/home/a b/100% "$x"\\y', "-m"])
    assert r'Exec="/home/a b/100%% \\"\\$x\\"\\\\y" -m' in text


def test_start_at_login_that_cannot_be_written_says_so():
    Path(os.environ["XDG_CONFIG_HOME"]).write_text("a file where a folder should be")
    with pytest.raises(DesktopError, match="could not be changed"):
        autostart.set_enabled(True)


@pytest.mark.parametrize(
    ("name", "text", "logs_in"),
    [
        ("gdm3/daemon.conf", "[daemon]\n#  AutomaticLoginEnable = true\n", False),
        ("gdm3/custom.conf", "[daemon]\nAutomaticLoginEnable=True\n", True),
        ("lightdm/lightdm.conf", "autologin-user=\nautologin-user-timeout=0\n", False),
        ("lightdm/lightdm.conf.d/50.conf", "autologin-user=ann\n", True),
        ("sddm.conf.d/kde_settings.conf", "[Autologin]\nUser=\n\n[General]\n", False),
        ("sddm.conf.d/kde_settings.conf", "[Autologin]\nUser=ann\n", True),
    ],
)
def test_automatic_login_is_read_from_the_login_manager(tmp_path, monkeypatch, name, text, logs_in):
    monkeypatch.setattr(lockouts, "ETC", tmp_path)
    (tmp_path / name).parent.mkdir(parents=True)
    (tmp_path / name).write_text(text)
    found = [lockout.what for lockout in lockouts.find_lockouts()]
    assert (lockouts.NO_AUTOMATIC_LOGIN not in found) == logs_in


@pytest.mark.parametrize(
    ("desktop", "setting", "expected"),
    [
        ("ubuntu:GNOME", "true", [lockouts.SCREEN_LOCKS]),
        ("ubuntu:GNOME", "false", []),
        ("KDE", "", [lockouts.SCREEN_LOCKS]),
        ("KDE", "[Daemon]\nAutolock=false\n", [lockouts.SCREEN_LOCKS]),
        ("KDE", "[Daemon]\nAutolock=false\nLockOnResume=false\n", []),
        ("sway", "", [lockouts.LOCK_UNKNOWN]),
    ],
)
def test_a_screen_lock_is_found_or_admitted_unknown(
    tmp_path, monkeypatch, desktop, setting, expected
):
    monkeypatch.setenv("XDG_CURRENT_DESKTOP", desktop)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    monkeypatch.setattr(lockouts, "ETC", tmp_path)
    monkeypatch.setattr(lockouts, "ask", lambda *command: setting)
    (tmp_path / "kscreenlockerrc").write_text(setting)
    assert [lockout.what for lockout in lockouts.find_lockouts()][1:] == expected
