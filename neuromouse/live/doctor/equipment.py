"""Checks of what lies between the headset and the disk."""

from __future__ import annotations

import os
import platform
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from neuromouse import __version__
from neuromouse.desktop import sounds
from neuromouse.errors import NeuroMouseError
from neuromouse.live.doctor.findings import Finding
from neuromouse.storage.home import data_folder, open_store
from profiles.folder import Folder

LOW_DISK_MB = 200


def check_system() -> Iterator[Finding]:
    system = platform.platform(terse=True)
    text = f"NeuroMouse {__version__}, Python {platform.python_version()}, {system}."
    yield Finding("System", "ok", text)


def check_serial_ports() -> Iterator[Finding]:
    """Ports are counted, not named: a name can hold a serial number or its owner's name."""
    from neuromouse.eeg.sources.boards import list_serial_ports

    devices = [Path(port.device) for port in list_serial_ports()]
    if sys.platform == "linux":
        # A mainboard's own ports are always listed, and no headset uses them.
        devices = [device for device in devices if not device.name.startswith("ttyS")]
        if closed := [device for device in devices if not os.access(device, os.R_OK | os.W_OK)]:
            text = (
                f"This account may not use {len(closed)} of {len(devices)}. "
                f"Run `sudo usermod -aG {closed[0].group()} $USER` and log in again."
            )
            yield Finding("Serial ports", "failed", text)
            return
    found = f"{len(devices)} found." if devices else "None. Only a headset with a dongle needs one."
    yield Finding("Serial ports", "ok", found)


def check_sound() -> Iterator[Finding]:
    if sys.platform == "linux" and not sounds.players():
        text = "Nothing here can play the alarm. Install pulseaudio-utils or alsa-utils."
        yield Finding("Sound", "warning", text)
    else:
        yield Finding("Sound", "ok", "There is a player. Keep the volume up, for the alarm.")


def check_brainflow() -> Iterator[Finding]:
    from neuromouse.eeg.sources.boards import load_brainflow

    try:
        version = load_brainflow().BoardShim.get_version()
    except NeuroMouseError as error:
        advice = "Install NeuroMouse again; on Windows, the Visual C++ Redistributable as well."
        yield Finding("BrainFlow", "failed", f"{_did_not_load(error.__cause__)} {advice}")
    else:
        yield Finding("BrainFlow", "ok", f"Native library {version} loaded.")


def check_lsl() -> Iterator[Finding]:
    try:
        import pylsl

        major, minor = divmod(pylsl.library_version(), 100)
        yield Finding("LSL", "ok", f"Native library {major}.{minor} loaded.")
    except (ImportError, OSError, RuntimeError) as error:
        advice = "Only `lsl:` sources need it. Install liblsl, and set PYLSL_LIB to its file."
        yield Finding("LSL", "warning", f"{_did_not_load(error)} {advice}")


def _did_not_load(error: BaseException | None) -> str:
    reason = str(error).strip().partition("\n")[0][:200]
    return f"The native library did not load ({reason})."


def check_database() -> Iterator[Finding]:
    with open_store() as store:
        faults, profiles = store.check(), len(store.names())
    free_mb = shutil.disk_usage(data_folder()).free // 1_000_000
    if faults:
        text = "Damaged. Quit NeuroMouse and start it again: it will go back to the last backup."
        yield Finding("Database", "failed", text)
    elif Folder(data_folder()).notices.exists():
        text = "Whole now, but it had to be mended. Start NeuroMouse to read what was lost."
        yield Finding("Database", "warning", text)
    elif free_mb < LOW_DISK_MB:
        text = f"Whole, but the disk has only {free_mb} MB free. Delete or move some files."
        yield Finding("Database", "warning", text)
    else:
        yield Finding("Database", "ok", f"Whole. Profiles: {profiles}.")
