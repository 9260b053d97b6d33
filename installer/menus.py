"""Where each system keeps one user's programs, and how it lists them in its menu."""

from __future__ import annotations

import os
import platform
import plistlib
import shlex
import shutil
import subprocess
import sys
from abc import ABC, abstractmethod
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from commands import SetupError, succeeds
from neuromouse import __version__
from neuromouse.desktop import autostart, windows
from neuromouse.desktop.autostart import FILE_NAME, entry_text

UNINSTALL_KEY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\NeuroMouse"
# Paths reach PowerShell as variables, so no character in them can be taken for code.
MAKE_SHORTCUT = (
    "$link = (New-Object -ComObject WScript.Shell).CreateShortcut($env:NM_LINK); "
    "$link.TargetPath = $env:NM_TARGET; $link.Arguments = [string]$env:NM_ARGUMENTS; "
    "$link.IconLocation = $env:NM_ICON; $link.Save()"
)
DELETE_AFTER_EXIT = (
    "Wait-Process -Id $env:NM_PROCESS -ErrorAction SilentlyContinue; Start-Sleep 1; "
    "Remove-Item -LiteralPath $env:NM_FOLDER -Recurse -Force"
)
POWERSHELL = ["powershell", "-NoProfile", "-NonInteractive", "-Command"]
CREATE_NO_WINDOW = 0x08000000


class Installed(NamedTuple):
    """The commands of an installed copy."""

    start: list[str]
    terminal: Path
    uninstall: list[str]


class Menu(ABC):
    program_folder: Path
    """Never the data folder, nor above it: uninstalling deletes it."""

    @abstractmethod
    def add(self, installed: Installed) -> None: ...

    @abstractmethod
    def remove(self) -> None: ...

    def icon(self, suffix: str) -> Path:
        return self.program_folder / "icons" / f"neuromouse.{suffix}"

    def delete_program(self) -> None:
        shutil.rmtree(self.program_folder)


class LinuxMenu(Menu):
    def __init__(self) -> None:
        shared = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
        self.program_folder = shared / "neuromouse-program"
        self._entry = shared / "applications" / FILE_NAME
        self._link = Path.home() / ".local" / "bin" / "neuromouse"

    def add(self, installed: Installed) -> None:
        self.remove()
        for path in (self._entry, self._link):
            path.parent.mkdir(parents=True, exist_ok=True)
        text = entry_text(installed.start, icon=str(self.icon("png")))
        self._entry.write_text(text, "utf-8")
        with suppress(FileExistsError):  # Someone else's, so it stays.
            self._link.symlink_to(installed.terminal)

    def remove(self) -> None:
        self._entry.unlink(missing_ok=True)
        if self._link.is_symlink() and self._link.readlink().is_relative_to(self.program_folder):
            self._link.unlink()


class MacMenu(Menu):
    def __init__(self) -> None:
        self.program_folder = Path.home() / "Library" / "Application Support" / "NeuroMouse Program"
        self._application = autostart.mac_application()

    def add(self, installed: Installed) -> None:
        self.remove()
        contents = self._application / "Contents"
        for folder in ("MacOS", "Resources"):
            (contents / folder).mkdir(parents=True)
        shutil.copyfile(self.icon("icns"), contents / "Resources" / "neuromouse.icns")
        launcher = contents / "MacOS" / "NeuroMouse"
        launcher.write_text(f"#!/bin/sh\nexec {shlex.join(installed.start)}\n", "utf-8")
        launcher.chmod(0o755)
        about = {
            "CFBundleExecutable": launcher.name,
            "CFBundleIconFile": "neuromouse.icns",
            "CFBundleIdentifier": autostart.AGENT_LABEL,
            "CFBundleName": "NeuroMouse",
            "CFBundlePackageType": "APPL",
            "CFBundleShortVersionString": __version__,
            # A script has no architecture of its own, and would be started under Rosetta.
            "LSArchitecturePriority": [platform.machine()],
            "NSBluetoothAlwaysUsageDescription": "NeuroMouse connects to your EEG headset.",
        }
        (contents / "Info.plist").write_bytes(plistlib.dumps(about))
        if autostart.is_enabled():  # An earlier release's entry goes round the application.
            autostart.set_enabled(True)

    def remove(self) -> None:
        with suppress(FileNotFoundError):
            shutil.rmtree(self._application)


class WindowsMenu(Menu):
    def __init__(self) -> None:
        self.program_folder = Path(os.environ["LOCALAPPDATA"], "Programs", "NeuroMouse")
        start_menu = Path(os.environ["APPDATA"], "Microsoft", "Windows", "Start Menu", "Programs")
        self._shortcut = start_menu / "NeuroMouse.lnk"

    def add(self, installed: Installed) -> None:
        shortcut = {
            "NM_LINK": str(self._shortcut),
            "NM_TARGET": installed.start[0],
            "NM_ARGUMENTS": subprocess.list2cmdline(installed.start[1:]),
            "NM_ICON": str(self.icon("ico")),
        }
        if not succeeds([*POWERSHELL, MAKE_SHORTCUT], {**os.environ, **shortcut}):
            raise SetupError(
                "PowerShell could not add NeuroMouse to the Start menu. "
                f"Make a shortcut by hand to: {subprocess.list2cmdline(installed.start)}"
            )
        listing = {
            "DisplayName": "NeuroMouse",
            "DisplayVersion": __version__,
            "DisplayIcon": str(self.icon("ico")),
            "InstallLocation": str(self.program_folder),
            "UninstallString": subprocess.list2cmdline(installed.uninstall),
        }
        winreg = windows.registry()
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, UNINSTALL_KEY) as key:
            for name, value in listing.items():
                winreg.SetValueEx(key, name, 0, winreg.REG_SZ, value)

    def remove(self) -> None:
        self._shortcut.unlink(missing_ok=True)
        winreg = windows.registry()
        with suppress(FileNotFoundError):
            winreg.DeleteKey(winreg.HKEY_CURRENT_USER, UNINSTALL_KEY)

    def delete_program(self) -> None:
        """Windows cannot delete a running program, and the uninstaller is one."""
        variables = {"NM_PROCESS": str(os.getpid()), "NM_FOLDER": str(self.program_folder)}
        subprocess.Popen(
            [*POWERSHELL, DELETE_AFTER_EXIT],
            env={**os.environ, **variables},
            cwd=Path.home(),
            creationflags=CREATE_NO_WINDOW,
        )


def this_systems_menu() -> Menu:
    return {"win32": WindowsMenu, "darwin": MacMenu}.get(sys.platform, LinuxMenu)()
