"""Start at login. The system's own entry is the only record, so the two cannot disagree."""

from __future__ import annotations

import os
import plistlib
import re
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from neuromouse.desktop import windows
from neuromouse.desktop.session import session_type
from neuromouse.errors import DesktopError

BUNDLE_WINDOWED_NAME = "NeuroMouse-tray.exe"
FILE_NAME = "neuromouse.desktop"
NAME = "NeuroMouse"
AGENT_LABEL = "org.neuromouse.NeuroMouse"
RUN_KEY = r"Software\Microsoft\Windows\CurrentVersion\Run"


def program_command(*, console: bool = True) -> list[str]:
    """The words that run `neuromouse`. Without `console`, Windows opens no terminal window."""
    executable = Path(sys.executable)
    is_bundle = getattr(sys, "frozen", False)
    windowed = executable.with_name(BUNDLE_WINDOWED_NAME if is_bundle else "pythonw.exe")
    if not console and windowed.exists():
        executable = windowed
    return [str(executable)] if is_bundle else [str(executable), "-m", "neuromouse"]


def mac_application() -> Path:
    return Path.home() / "Applications" / f"{NAME}.app"


def entry_text(command: Sequence[str], icon: str = "neuromouse") -> str:
    fields = {
        "Type": "Application",
        "Name": "NeuroMouse",
        "Comment": "A desktop mouse driven by EEG",
        "Exec": " ".join(_quoted(word) for word in command),
        "Icon": icon,
        "Terminal": "false",
        "Categories": "Utility;Accessibility;",
    }
    lines = (f"{name}={_escaped(value)}" for name, value in fields.items())
    return "\n".join(["[Desktop Entry]", *lines, ""])


def _quoted(word: str) -> str:
    if re.fullmatch(r"[\w./-]+", word):
        return word
    return '"' + re.sub(r'(["`$\\])', r"\\\1", word).replace("%", "%%") + '"'


def _escaped(value: str) -> str:
    return value.replace("\\", "\\\\").replace("\n", "\\n")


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
    return config / "autostart" / FILE_NAME


def _entry() -> bytes:
    command = program_command(console=False)
    # Without it, the program would come back after a restart with nobody's profile.
    home = os.environ.get("NEUROMOUSE_HOME")
    variables = {"NEUROMOUSE_HOME": str(Path(home).absolute())} if home else {}
    if session_type() == "macos":
        # macOS allows Bluetooth only to an application that says why, as no bare Python does.
        if mac_application().exists():
            command = ["/usr/bin/open", str(mac_application())]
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
    return entry_text(command).encode()


def _set_run_value(enabled: bool) -> None:
    winreg = windows.registry()
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, RUN_KEY) as key:
        if enabled:
            command = subprocess.list2cmdline(program_command(console=False))
            winreg.SetValueEx(key, NAME, 0, winreg.REG_SZ, command)
        else:
            with suppress(FileNotFoundError):
                winreg.DeleteValue(key, NAME)
