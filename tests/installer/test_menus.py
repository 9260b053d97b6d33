"""The menu entries for macOS and Windows, made in a scratch home. Neither system runs them here."""

import platform
import plistlib
import subprocess
import sys
from pathlib import Path
from unittest.mock import MagicMock

import pytest

import bundle_entry
import menus


@pytest.mark.skipif(sys.platform == "win32", reason="runs a shell script")
def test_the_mac_application_starts_the_program_and_is_removed_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    menu = menus.MacMenu()
    menu.icon("icns").parent.mkdir(parents=True)
    menu.icon("icns").touch()
    for _ in range(2):
        menu.add(menus.Installed(["echo", "it's $HOME"], Path(), []))
    contents = tmp_path / "Applications/NeuroMouse.app/Contents"
    about = plistlib.loads((contents / "Info.plist").read_bytes())
    assert (
        subprocess.check_output(contents / "MacOS" / about["CFBundleExecutable"]) == b"it's $HOME\n"
    )
    assert (contents / "Resources" / about["CFBundleIconFile"]).exists()
    assert about["LSArchitecturePriority"] == [platform.machine()]
    menu.remove()
    assert not any((tmp_path / "Applications").iterdir())


def test_windows_gets_a_shortcut_and_an_entry_under_apps(tmp_path, monkeypatch):
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "O'Neil"))
    monkeypatch.setenv("APPDATA", str(tmp_path / "roaming"))
    powershell, registry = MagicMock(return_value=True), MagicMock()
    monkeypatch.setattr(menus, "succeeds", powershell)
    monkeypatch.setattr(menus.windows, "registry", lambda: registry)
    menu = menus.WindowsMenu()
    menu.add(menus.Installed(["pythonw.exe", "-m", "neuromouse"], Path(), ["a b.exe"]))
    command, variables = powershell.call_args.args
    assert "O'Neil" not in " ".join(command)
    assert (variables["NM_TARGET"], variables["NM_ARGUMENTS"]) == ("pythonw.exe", "-m neuromouse")
    listing = {each.args[1]: each.args[4] for each in registry.SetValueEx.call_args_list}
    assert listing["UninstallString"] == '"a b.exe"'
    menu.remove()
    assert registry.DeleteKey.call_args.args[1] == menus.UNINSTALL_KEY


@pytest.mark.parametrize(
    ("program", "arguments", "module", "left"),
    [
        ("neuromouse", ["demo"], "neuromouse", ["demo"]),
        ("NeuroMouse-tray.exe", ["-m", "neuromouse.a.b", "x"], "neuromouse.a.b", ["x"]),
        ("neuromouse", ["-m", "pip"], "neuromouse", ["-m", "pip"]),
        ("install-neuromouse", [], "install", []),
        ("uninstall-neuromouse.exe", [], "uninstall", []),
    ],
)
def test_each_program_of_the_bundle_runs_its_module(monkeypatch, program, arguments, module, left):
    monkeypatch.setattr(sys, "executable", program)
    monkeypatch.setattr(sys, "argv", [program, *arguments])
    assert (bundle_entry.module_to_run(), sys.argv[1:]) == (module, left)
