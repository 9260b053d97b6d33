"""Checks that this computer can run NeuroMouse, by trying each thing that it needs."""

from __future__ import annotations

import getpass
import logging
import math
import os
import platform
import re
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Literal, NamedTuple

from neuromouse import __version__
from neuromouse.desktop import autostart, macos, session, sounds, speech, x11
from neuromouse.desktop.backends import open_pointer
from neuromouse.desktop.keys import KeyListener
from neuromouse.desktop.lockouts import find_lockouts
from neuromouse.desktop.shell import find_shell
from neuromouse.errors import NeuroMouseError
from neuromouse.storage.home import data_folder, open_store
from profiles.errors import StoreError
from profiles.folder import Folder

Status = Literal["ok", "warning", "failed"]
Place = tuple[int, int]

LOWEST_GOOD_REFRESH_HZ = 59.0
TEST_PLACES = ((150, 150), (250, 200))
TOLERANCE_PX = 2
ARRIVAL_TIMEOUT_S = 1.5
SESSION_NAMES = {"x11": "X11", "wayland": "Wayland", "windows": "Windows", "macos": "macOS"}
PERMISSION_NOTES = {
    "x11": "None are needed.",
    "wayland": "GNOME and KDE ask for consent when the pointer is first moved.",
    "windows": "None are needed, but windows that run as administrator are out of reach.",
    "macos": "Accessibility is allowed.",
}
LOW_DISK_MB = 200
STEADY_JITTER_S, STEADY_LATE_SHARE = 0.002, 0.02

log = logging.getLogger(__name__)


class Finding(NamedTuple):
    name: str
    status: Status
    text: str
    """What was found and, unless all is well, what to do."""

    def as_line(self) -> str:
        return f"{self.status.upper():8}{self.name}: {self.text}"


def summary(findings: Iterable[Finding]) -> str:
    statuses = [finding.status for finding in findings]
    if failed := statuses.count("failed"):
        return f"{failed} of {len(statuses)} checks failed. Each says what to do."
    if "warning" in statuses:
        return "It can work here. Read the warnings before leaving the user alone."
    return "All is well."


def without_identity(text: str) -> str:
    """The text without the folders, account and computer names that could identify someone."""
    chosen_home = os.environ.get("NEUROMOUSE_HOME")
    folders = {
        str(Path(chosen_home).expanduser().absolute()) if chosen_home else "": "<data folder>",
        sys.prefix: "<program folder>",
        str(Path.home()): "~",
    }
    for folder in sorted(folders, key=len, reverse=True):
        if len(folder) > 1:
            text = text.replace(folder, folders[folder])
    with suppress(OSError, KeyError):
        text = re.sub(rf"(?<=[\\/]){re.escape(getpass.getuser())}\b", "<user>", text)
    if host := platform.node():
        text = re.sub(rf"\b{re.escape(host)}(?=[:/.]\w)", "<computer>", text)
    return text


class Screen(NamedTuple):
    width_px: int
    height_px: int
    scale: float
    refresh_hz: float


class Frames(NamedTuple):
    """How the painter drew one still beacon on the main screen."""

    rate_hz: float
    late_share: float
    jitter_s: float
    follows_swaps: bool


class DisplayFacts(NamedTuple):
    screens: list[Screen]
    has_tray: bool
    frames: Frames


def check_display(probe: Callable[[], DisplayFacts]) -> Iterator[Finding]:
    session.require_display()
    screens, has_tray, frames = probe()
    sizes = ", ".join(f"{each.width_px}x{each.height_px} at {each.scale:.0%}" for each in screens)
    yield Finding("Display", "ok", f"{SESSION_NAMES[session.session_type()]}, {sizes}.")

    rates = ", ".join(f"{screen.refresh_hz:.0f} Hz" for screen in screens)
    if min(screen.refresh_hz for screen in screens) >= LOWEST_GOOD_REFRESH_HZ:
        yield Finding("Refresh rate", "ok", f"{rates}, as the system reports it.")
    else:
        advice = "Choose 60 Hz or more in the display settings, and switch off battery saving."
        yield Finding("Refresh rate", "warning", f"{rates} is slow for beacons. {advice}")

    yield _judge_frames(frames)

    if has_tray:
        yield Finding("Tray", "ok", "Present.")
    else:
        advice = "On GNOME, the AppIndicator extension adds one."
        yield Finding("Tray", "warning", f"None, so a small window takes its place. {advice}")


def _judge_frames(frames: Frames) -> Finding:
    if not frames.rate_hz:
        return Finding("Frames", "failed", "Beacons cannot be drawn. Install NeuroMouse again.")
    pacing = "the screen's own signal" if frames.follows_swaps else "a timer"
    found = (
        f"{frames.rate_hz:.1f} a second, paced by {pacing}: {frames.late_share:.1%} missed, "
        f"and the others within {1000 * frames.jitter_s:.1f} ms (standard deviation)."
    )
    if frames.jitter_s <= STEADY_JITTER_S and frames.late_share <= STEADY_LATE_SHARE:
        return Finding("Frames", "ok", found)
    advice = "Coded beacons need steadier ones. Close other programs, and plug in the charger."
    return Finding("Frames", "warning", f"{found} {advice}")


def check_permissions() -> Iterator[Finding]:
    kind = session.session_type()
    if kind == "macos" and not macos.may_control_computer():
        yield Finding("Permissions", "failed", macos.NO_ACCESSIBILITY)
    else:
        yield Finding("Permissions", "ok", PERMISSION_NOTES[kind])


def check_pointer() -> Iterator[Finding]:
    with ExitStack() as stack:
        pointer = stack.enter_context(open_pointer(data_folder()))
        read_back = pointer.position
        if session.session_type() == "wayland":
            read_back = stack.enter_context(x11.pointer_witness(2 * max(map(max, TEST_PLACES))))
        elif (start := pointer.position()) is not None:
            stack.callback(pointer.move_to, *start)
        followed = all(_arrives(pointer.move_to, read_back, place) for place in TEST_PLACES)
        problem = pointer.problem()
    if problem or not followed:
        advice = "Keep hands off the mouse, close any program that holds it, and check again."
        yield Finding("Pointer", "failed", problem or f"It did not go where it was sent. {advice}")
    else:
        yield Finding("Pointer", "ok", f"Moved and read back ({pointer.name}).")
    if pointer.needs_consent_each_start:
        yield Finding(
            "Lock-out",
            "warning",
            "The desktop will ask for consent at every start, and the user cannot answer. Tick "
            "“Remember” in its dialog; if it has none, choose an X11 session at login.",
        )


def _arrives(
    move_to: Callable[[int, int], None], read_back: Callable[[], Place | None], place: Place
) -> bool:
    deadline = time.monotonic() + ARRIVAL_TIMEOUT_S
    while time.monotonic() < deadline:
        move_to(*place)
        time.sleep(0.05)
        if (found := read_back()) and math.dist(found, place) <= TOLERANCE_PX:
            return True
    return False


def check_keys() -> Iterator[Finding]:
    with KeyListener(lambda: None) as listener:
        problem = listener.problem
    # A failure, because Escape is how a bystander stops the flicker.
    yield Finding("Escape key and switch", "failed" if problem else "ok", problem or "Listening.")


def check_capture() -> Iterator[Finding]:
    if (problem := session.capture_problem()) is None:
        yield Finding("Magnifier", "ok", "It may capture the screen.")
        return
    advice = "Zoom still works. For the picture, choose an X11 session at login."
    if session.session_type() == "macos":
        macos.may_record_screen(ask=True)  # Only a program that has asked is listed there.
        advice = "Allow it in System Settings, Privacy & Security, and restart NeuroMouse."
    yield Finding("Magnifier", "warning", f"{problem} {advice}")


def check_overlay() -> Iterator[Finding]:
    if shell := find_shell():
        text = (
            f"{shell.views} hides it, and is closed after a few seconds unless NeuroMouse is "
            "paused. Put the user's programs on the desktop or a taskbar."
        )
        yield Finding("Overlay", "ok", text)


def check_unattended_start() -> Iterator[Finding]:
    if autostart.is_enabled():
        yield Finding("Start at login", "ok", "On.")
    else:
        text = "Off, so a restart needs a helper. Switch it on in NeuroMouse's settings."
        yield Finding("Start at login", "warning", text)
    lockouts = find_lockouts()
    for what, remedy in lockouts:
        yield Finding("Lock-out", "warning", f"{what} {remedy}")
    if not lockouts:
        yield Finding("Lock-out", "ok", "Automatic login is on, and no screen lock was found.")


def check_system() -> Iterator[Finding]:
    system = platform.platform(terse=True)
    text = f"NeuroMouse {__version__}, Python {platform.python_version()}, {system}."
    yield Finding("System", "ok", text)


def check_serial_ports() -> Iterator[Finding]:
    """Ports are counted, not named: a name can hold a serial number or its owner's name."""
    from neuromouse.eeg.sources.ports import list_serial_ports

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


def check_headsets() -> Iterator[Finding]:
    from neuromouse.eeg.boards import list_boards
    from neuromouse.storage.profile import read_settings

    try:
        boards = {board.spec: board for board in list_boards()}
        with open_store() as store:
            names = store.names()
    except (NeuroMouseError, StoreError):
        return  # The checks of BrainFlow and of the database say why.
    for settings in map(read_settings, names):
        board = boards.get(settings.source)
        if (
            board
            and board.told_apart_by
            and not settings.source_options.keys() & board.told_apart_by
        ):
            text = (
                f"A profile takes any {board.title} in range, and that may be someone else's. "
                "Choose Set up, and fill in which one it is."
            )
            yield Finding("Headset", "warning", text)


def check_sound() -> Iterator[Finding]:
    if sys.platform == "linux" and not sounds.players():
        text = "Nothing here can play the alarm. Install pulseaudio-utils or alsa-utils."
        yield Finding("Sound", "warning", text)
    else:
        yield Finding("Sound", "ok", "There is a player. Keep the volume up, for the alarm.")


def check_voice() -> Iterator[Finding]:
    if speech.has_voice():
        yield Finding("Voice", "ok", "Phrases and Speak have one.")
    else:
        remedy = "Install espeak-ng, and pulseaudio-utils or alsa-utils to play it."
        remedy = remedy if sys.platform == "linux" else "Add one in the system's speech settings."
        yield Finding("Voice", "warning", f"None, so words are only shown large. {remedy}")


def check_brainflow() -> Iterator[Finding]:
    from neuromouse.eeg.boards import load_brainflow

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


def examine(probe_display: Callable[[], DisplayFacts]) -> Iterator[Finding]:
    """Yields each finding as it is made. It moves the pointer and puts it back, but never clicks.

    `probe_display` asks Qt, which this layer may not import.
    """
    checks: dict[str, Callable[[], Iterable[Finding]]] = {
        "System": check_system,
        "Display": lambda: check_display(probe_display),
    }
    if session.has_display():
        checks |= {
            "Permissions": check_permissions,
            "Pointer": check_pointer,
            "Escape key and switch": check_keys,
            "Magnifier": check_capture,
            "Overlay": check_overlay,
            "Lock-out": check_unattended_start,
        }
    checks |= {
        "Sound": check_sound,
        "Voice": check_voice,
        "Serial ports": check_serial_ports,
        "BrainFlow": check_brainflow,
        "Headset": check_headsets,
        "LSL": check_lsl,
        "Database": check_database,
    }
    for name, check in checks.items():
        for finding in _survive(name, check):
            yield finding._replace(text=without_identity(finding.text))


def _survive(name: str, check: Callable[[], Iterable[Finding]]) -> Iterator[Finding]:
    try:
        yield from check()
    except (NeuroMouseError, StoreError) as error:
        yield Finding(name, "failed", str(error))
    except Exception as error:
        log.debug("The check %r broke", name, exc_info=True)
        text = f"The check itself broke ({type(error).__name__}). Install NeuroMouse again."
        yield Finding(name, "failed", text)
