"""Finds the settings that would leave a hands-free user facing a password box."""

from __future__ import annotations

import configparser
import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from neuromouse.desktop import windows
from neuromouse.desktop.session import session_type

ETC = Path("/etc")
LOGIN_MANAGER_SETTINGS = (
    ("gdm*/*.conf", r"AutomaticLoginEnable\s*=\s*(true|1)\b"),
    ("lightdm/**/*.conf", r"autologin-user\s*=[ \t]*\S"),
    ("sddm.conf", r"User\s*=[ \t]*\S"),
    ("sddm.conf.d/*.conf", r"User\s*=[ \t]*\S"),
    ("greetd/config.toml", r"\[initial_session\]"),
    ("sysconfig/displaymanager", r'DISPLAYMANAGER_AUTOLOGIN="[^"]'),
)
LOCK_SCHEMAS = {
    "cinnamon": "org.cinnamon.desktop.screensaver",
    "mate": "org.mate.screensaver",
    "gnome": "org.gnome.desktop.screensaver",
}
WINLOGON_KEY = r"SOFTWARE\Microsoft\Windows NT\CurrentVersion\Winlogon"
POLICY_KEY = r"SOFTWARE\Microsoft\Windows\CurrentVersion\Policies\System"
HELLO_KEY = r"SOFTWARE\Microsoft\Windows NT\CurrentVersion\PasswordLess\Device"
DESKTOP_KEY = r"Control Panel\Desktop"

NO_AUTOMATIC_LOGIN = "Automatic login is off, so after a restart someone must type a password."
SCREEN_LOCKS = "The screen can lock, and NeuroMouse cannot be used on the lock screen."
LOCK_UNKNOWN = "NeuroMouse cannot tell whether this desktop locks its screen."


class Lockout(NamedTuple):
    what: str
    remedy: str


def find_lockouts() -> list[Lockout]:
    """It asks other programs, so it can take a second."""
    finders = {"windows": _on_windows, "macos": _on_macos}
    return list(finders.get(session_type(), _on_linux)())


def _on_linux() -> Iterator[Lockout]:
    if not any(
        re.search(rf"^\s*{setting}", _read(path), re.IGNORECASE | re.MULTILINE)
        for files, setting in LOGIN_MANAGER_SETTINGS
        for path in ETC.glob(files)
    ):
        yield Lockout(
            NO_AUTOMATIC_LOGIN,
            "Switch on Automatic Login in the system's settings, under Users or Login Screen.",
        )
    locks = _linux_screen_locks()
    if locks is not False:
        yield Lockout(
            SCREEN_LOCKS if locks else LOCK_UNKNOWN,
            "Switch off the automatic screen lock, and locking after sleep, in the system's "
            "settings, under Privacy or Screen Locking.",
        )


def _linux_screen_locks() -> bool | None:
    desktop = os.environ.get("XDG_CURRENT_DESKTOP", "").lower()
    if "kde" in desktop:
        config = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
        parser = configparser.ConfigParser(strict=False, interpolation=None)
        try:
            parser.read_string(_read(config / "kscreenlockerrc"))
            ways = ("Autolock", "LockOnResume")
            return any(parser.getboolean("Daemon", way, fallback=True) for way in ways)
        except (configparser.Error, ValueError):
            return None
    schema = next((schema for name, schema in LOCK_SCHEMAS.items() if name in desktop), None)
    answer = ask("gsettings", "get", schema, "lock-enabled") if schema else ""
    return {"true": True, "false": False}.get(answer)


def _on_windows() -> Iterator[Lockout]:
    if str(windows.read_registry("HKEY_LOCAL_MACHINE", WINLOGON_KEY, "AutoAdminLogon")) != "1":
        remedy = "Run netplwiz and untick “Users must enter a user name and password”."
        if windows.read_registry("HKEY_LOCAL_MACHINE", HELLO_KEY, "DevicePasswordLessBuildVersion"):
            remedy += (
                " Windows hides that box until you switch off “only allow Windows Hello sign-in” "
                "in Settings, Accounts, Sign-in options."
            )
        yield Lockout(NO_AUTOMATIC_LOGIN, remedy)
    # Windows does not promise that keeping the display on holds off a screen saver.
    saver, locks = (
        windows.read_registry("HKEY_CURRENT_USER", DESKTOP_KEY, name)
        for name in ("SCRNSAVE.EXE", "ScreenSaverIsSecure")
    )
    if saver or str(locks) == "1":
        yield Lockout(
            SCREEN_LOCKS if str(locks) == "1" else "A screen saver can hide the way to wake.",
            "In Screen Saver Settings, choose (None) and untick “On resume, display logon screen”.",
        )
    if windows.read_registry("HKEY_LOCAL_MACHINE", POLICY_KEY, "InactivityTimeoutSecs"):
        yield Lockout(
            "A policy locks this computer when it is idle.",
            "Ask its administrator to lift the “Machine inactivity limit”.",
        )


def _on_macos() -> Iterator[Lockout]:
    if "FileVault is On" in ask("fdesetup", "status"):
        yield Lockout(
            "FileVault is on, so after a restart someone must type a password.",
            "Keep it on if a helper is always there after a restart. Otherwise switch it off in "
            "System Settings, Privacy & Security.",
        )
    if not ask("defaults", "read", "/Library/Preferences/com.apple.loginwindow", "autoLoginUser"):
        yield Lockout(
            NO_AUTOMATIC_LOGIN, "In System Settings, Users & Groups, set “Automatically log in as”."
        )
    lock_status = ask("sysadminctl", "-screenLock", "status")
    if "is off" not in lock_status:
        yield Lockout(
            SCREEN_LOCKS if lock_status else LOCK_UNKNOWN,
            "In System Settings, Lock Screen, set “Require password” to Never.",
        )


def ask(*command: str) -> str:
    """What a program prints on either stream, or nothing if it is missing or fails."""
    try:
        printed = subprocess.check_output(command, stderr=subprocess.STDOUT, timeout=5)
    except (OSError, subprocess.SubprocessError):
        return ""
    return printed.decode(errors="replace").strip()


def _read(path: Path) -> str:
    try:
        return path.read_text("utf-8", errors="replace")
    except OSError:
        return ""
