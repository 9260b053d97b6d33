"""Checks of the display, the pointer and the desktop's permissions."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import NamedTuple

from neuromouse.desktop import autostart, macos, session, x11
from neuromouse.desktop.keys import KeyListener
from neuromouse.desktop.lockouts import find_lockouts
from neuromouse.desktop.pointer import open_pointer
from neuromouse.live.doctor.findings import Finding
from neuromouse.storage.home import data_folder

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

Place = tuple[int, int]


class Screen(NamedTuple):
    width_px: int
    height_px: int
    scale: float
    refresh_hz: float


class DisplayFacts(NamedTuple):
    screens: list[Screen]
    has_tray: bool


def check_display(probe: Callable[[], DisplayFacts]) -> Iterator[Finding]:
    session.require_display()
    screens, has_tray = probe()
    sizes = ", ".join(f"{each.width_px}x{each.height_px} at {each.scale:.0%}" for each in screens)
    yield Finding("Display", "ok", f"{SESSION_NAMES[session.session_type()]}, {sizes}.")

    rates = ", ".join(f"{screen.refresh_hz:.0f} Hz" for screen in screens)
    if min(screen.refresh_hz for screen in screens) >= LOWEST_GOOD_REFRESH_HZ:
        yield Finding("Refresh rate", "ok", f"{rates}, as the system reports it.")
    else:
        advice = "Choose 60 Hz or more in the display settings, and switch off battery saving."
        yield Finding("Refresh rate", "warning", f"{rates} is slow for beacons. {advice}")

    if has_tray:
        yield Finding("Tray", "ok", "Present.")
    else:
        advice = "On GNOME, the AppIndicator extension adds one."
        yield Finding("Tray", "warning", f"None, so a small window takes its place. {advice}")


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
