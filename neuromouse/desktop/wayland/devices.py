"""Hears Escape, a switch and a real mouse from the kernel, since Wayland tells no program.

Our own input enters above the kernel, so whatever is heard here came from a hand.
"""

from __future__ import annotations

import os
import select
import struct
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from neuromouse.desktop.errors import DesktopError
from neuromouse.desktop.key_sources import ESCAPE, HAND, Hear, Stop

DEVICE_FOLDER = Path("/dev/input")
INPUT_EVENT = struct.Struct("llHHi")
KEY_EVENT, RELATIVE_EVENT = 1, 2
KEY_REPEAT = 2
RESCAN_S = 2.0

KEY_NAMES = {
    1: ESCAPE,
    **{1 + digit: str(digit) for digit in range(1, 6)},
    28: "enter",
    57: "space",
    **{58 + number: f"f{number}" for number in range(1, 11)},
    87: "f11",
    88: "f12",
    **dict.fromkeys((0x110, 0x111, 0x112, 0x14A), HAND),  # Mouse buttons, and a touch.
}
NO_ACCESS = (
    "Wayland hides the Escape key, a switch and the real mouse from NeuroMouse while another "
    "program is in front. Run `sudo usermod -aG input $USER` and log in again; until then, "
    "pause from the tray."
)


def listen_to_devices(hear: Hear) -> Stop:
    devices: dict[Path, int] = {}
    _open_new(devices)
    if not devices:
        raise DesktopError(NO_ACCESS)
    done = threading.Event()
    threading.Thread(target=_watch, args=(devices, hear, done), name="keys", daemon=True).start()
    return done.set


def _open_new(devices: dict[Path, int]) -> None:
    if sys.platform != "win32":
        for path in set(DEVICE_FOLDER.glob("event*")) - devices.keys():
            with suppress(OSError):
                devices[path] = os.open(path, os.O_RDONLY | os.O_NONBLOCK)


def _watch(devices: dict[Path, int], hear: Hear, done: threading.Event) -> None:
    scanned_at = time.monotonic()
    while True:
        ready, _, _ = select.select(list(devices.values()), [], [], RESCAN_S)
        if done.is_set():
            break
        for path in [path for path, descriptor in devices.items() if descriptor in ready]:
            if not _relay(devices[path], hear):
                os.close(devices.pop(path))
        if time.monotonic() - scanned_at >= RESCAN_S:
            _open_new(devices)
            scanned_at = time.monotonic()
    for descriptor in devices.values():
        os.close(descriptor)


def _relay(descriptor: int, hear: Hear) -> bool:
    """Returns whether the device is still plugged in."""
    try:
        events = os.read(descriptor, INPUT_EVENT.size * 64)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    for _, _, kind, code, value in INPUT_EVENT.iter_unpack(events):
        if kind == RELATIVE_EVENT:
            hear(HAND, True)
        elif kind == KEY_EVENT and code in KEY_NAMES and value != KEY_REPEAT:
            hear(KEY_NAMES[code], bool(value))
    return bool(events)
