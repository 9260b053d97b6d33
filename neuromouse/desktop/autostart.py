"""Start at login. The system's own entry is the only record, so the two cannot disagree."""

from __future__ import annotations

import os
import plistlib
import subprocess
from contextlib import suppress
from pathlib import Path

from neuromouse.desktop import desktop_entry, windows
from neuromouse.desktop.errors import DesktopError
from neuromouse.desktop.launching import program_command
from neuromouse.desktop.session import session_type

NAME = "NeuroMouse"
AGENT_LABEL = "org.neuromouse.NeuroMouse"
RUN_KEY = r"Software\Microsoft\Windows\CurrentVersion\Run"


def is_enabled() -> bool:
    if session_type() == "windows":
        return windows.read_registry("HKEY_CURRENT_USER", RUN_KEY, NAME) is not None
    try:
        lines = _entry_path().read_text("utf-8", errors="replace").splitlines()
    except OSError:
        return False
    # The desktop's own start-up settings switch an entry off by editing it.
    return not {"Hidden=true", "X-GNOME-Autostart-enabled=false"} & set(lines)


def set_enabled(enabled: bool) -> None:
    try:
        if session_type() == "windows":
            _set_run_value(enabled)
        elif enabled:
            _entry_path().parent.mkdir(parents=True, exist_ok=True)
            _entry_path().write_bytes(_entry())
        else:
            _entry_path().unlink(missing_ok=True)
    except OSError as error:
        raise DesktopError(
            f"Start at login could not be changed ({error.strerror}). "
            "Check that the disk has room and that this account may change its own settings."
        ) from error


def _entry_path() -> Path:
    if session_type() == "macos":
        return Path.home() / "Library" / "LaunchAgents" / f"{AGENT_LABEL}.plist"
    config = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
    return config / "autostart" / desktop_entry.FILE_NAME


def _entry() -> bytes:
    command = program_command(console=False)
    # Without it, the program would come back after a restart with nobody's profile.
    home = os.environ.get("NEUROMOUSE_HOME")
    variables = {"NEUROMOUSE_HOME": str(Path(home).absolute())} if home else {}
    if session_type() == "macos":
        return plistlib.dumps(
            {
                "Label": AGENT_LABEL,
                "ProgramArguments": command,
                "EnvironmentVariables": variables,
                "RunAtLoad": True,
                "ProcessType": "Interactive",
                "LimitLoadToSessionType": "Aqua",
            }
        )
    if variables:
        command = ["env", *(f"{name}={value}" for name, value in variables.items()), *command]
    return desktop_entry.entry_text(command).encode()


def _set_run_value(enabled: bool) -> None:
    winreg = windows.registry()
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, RUN_KEY) as key:
        if enabled:
            command = subprocess.list2cmdline(program_command(console=False))
            winreg.SetValueEx(key, NAME, 0, winreg.REG_SZ, command)
        else:
            with suppress(FileNotFoundError):
                winreg.DeleteValue(key, NAME)
