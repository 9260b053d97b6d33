"""Finds what a Linux system lacks, and installs it or says how to."""

from __future__ import annotations

import ctypes
import os
import shlex
import shutil
import sys
from pathlib import Path

from commands import say, succeeds

# What must be there, and the Debian or Ubuntu package that brings it.
FOR_QT = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
FOR_WAYLAND = {"Xwayland": "xwayland"}
FOR_SOUND = {"aplay": "alsa-utils"}
FOR_SPEECH = {"espeak-ng": "espeak-ng"}
SOUND_PLAYERS = ("paplay", "pw-play", "aplay")
FOR_BUNDLING = {"objdump": "binutils"}
FOR_TESTS = {
    "Xvfb": "xvfb",
    "Xwayland": "xwayland",
    "at-spi-bus-launcher": "at-spi2-core",
    "dbus-daemon": "dbus",
    "desktop-file-validate": "desktop-file-utils",
    "espeak-ng": "espeak-ng",
    "git": "git",
    "openbox": "openbox",
    "pdftotext": "poppler-utils",
    "setxkbmap": "x11-xkb-utils",
    "sway": "sway",
    "trayer": "trayer",
    "wev": "wev",
    "xcompmgr": "xcompmgr",
    "xdotool": "xdotool",
    "xhost": "x11-xserver-utils",
}
HELPER_FOLDERS = ("/usr/libexec", "/usr/lib", "/usr/lib/at-spi2-core")


def for_running() -> dict[str, str]:
    needs = FOR_QT | FOR_WAYLAND if os.environ.get("WAYLAND_DISPLAY") else FOR_QT
    has_sound_card = Path("/dev/snd").exists()
    is_mute = has_sound_card and not any(map(shutil.which, SOUND_PLAYERS))
    needs = needs | FOR_SPEECH if has_sound_card else needs
    return needs | FOR_SOUND if is_mute else needs


def find_missing(needs: dict[str, str]) -> dict[str, str]:
    if sys.platform != "linux":
        return {}
    return {need: package for need, package in needs.items() if not _is_present(need)}


def provide(needs: dict[str, str], *, may_install: bool = True) -> bool:
    """Returns whether all is there. If not, the line that installs the rest has been printed."""
    missing = find_missing(needs)
    if missing and may_install:
        say(f"Installing system packages: {', '.join(sorted(set(missing.values())))}")
        install(missing)
        missing = find_missing(needs)
    if missing:
        say(advice(missing))
    return not missing


def has_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def install(missing: dict[str, str]) -> None:
    if sys.platform != "linux":
        return
    # Without a terminal nobody can type a password, so sudo must not wait for one.
    sudo = [] if os.geteuid() == 0 else ["sudo"] if has_terminal() else ["sudo", "-n"]
    for command in _install_commands(missing):
        # One broken source fails the update, yet the install may still work.
        succeeds([*sudo, "env", "DEBIAN_FRONTEND=noninteractive", *command])


def advice(missing: dict[str, str]) -> str:
    lines = [shlex.join(["sudo", *command]) for command in _install_commands(missing)]
    remedy = f"Run:\n  {' && '.join(lines)}" if lines else "Install them with its package manager."
    return f"This system lacks {', '.join(missing)}. {remedy}"


def _install_commands(missing: dict[str, str]) -> list[list[str]]:
    if shutil.which("apt-get"):
        apt = ["apt-get", "-qq", "-o", "DPkg::Lock::Timeout=120"]
        packages = sorted(set(missing.values()))
        return [[*apt, "update"], [*apt, "install", "-y", "--no-install-recommends", *packages]]
    for manager in filter(shutil.which, ("dnf", "zypper")):
        # These find a package by a file that it holds.
        files = [f"{need}()(64bit)" if ".so." in need else f"/usr/bin/{need}" for need in missing]
        return [[manager, "install", "-y", *files]]
    return []


def _is_present(need: str) -> bool:
    if ".so." not in need:
        return bool(shutil.which(need)) or any(Path(at, need).exists() for at in HELPER_FOLDERS)
    try:
        ctypes.CDLL(need)
    except OSError:
        return False
    return True
