"""Where key presses come from on each desktop. Each source returns the call that stops it."""

from __future__ import annotations

import os
import select
import struct
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Collection
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from neuromouse.desktop import macos, session, x11
from neuromouse.errors import DesktopError

ESCAPE = "esc"
HAND = "hand"
START_TIMEOUT_S = 5.0
STOP_TIMEOUT_S = 0.5

OnKey = Callable[[str, bool], None]
"""Takes a key's name, and whether it went down."""
Stop = Callable[[], None]

# Linux's input devices, which are read directly on Wayland.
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


def listen(on_key: OnKey, names: Collection[str]) -> Stop:
    kind = session.session_type()
    if kind == "wayland":
        return listen_to_devices(on_key)
    session.require_display()
    if kind != "macos":
        return listen_with_pynput(on_key, names)
    if not (macos.may_watch_keys() or macos.may_watch_keys(ask=True)):
        raise DesktopError(
            "macOS hides the Escape key and the switch from NeuroMouse. Open System Settings, "
            "Privacy & Security, Input Monitoring, and switch NeuroMouse on."
        )
    return listen_in_child_process(on_key, names)


def listen_with_pynput(on_key: OnKey, names: Collection[str]) -> Stop:
    from pynput import keyboard

    stopped = threading.Event()

    def report(key: Any, is_down: bool) -> None:
        name = getattr(key, "name", None) or getattr(key, "char", None)
        if name in names and not stopped.is_set():
            on_key(str(name), is_down)

    listener = keyboard.Listener(
        on_press=lambda key: report(key, True), on_release=lambda key: report(key, False)
    )
    listener.start()
    # pynput's own wait never returns if its thread fails to start.
    waiter = threading.Thread(target=listener.wait, daemon=True)
    waiter.start()
    waiter.join(START_TIMEOUT_S)
    if waiter.is_alive():
        raise DesktopError(
            "The desktop does not pass keys to NeuroMouse, so Escape and a switch do nothing. "
            "Use the tray to pause, and log in again."
        )

    def stop() -> None:
        stopped.set()
        with suppress(Exception):  # The display may have gone before us.
            if session.session_type() == "x11":
                # pynput sends this on the connection that it blocks, and so its thread lives on.
                with closing(x11.connect()) as display:
                    display.record_disable_context(listener._context)
                    display.sync()
            else:
                listener.stop()
            listener.join(STOP_TIMEOUT_S)

    return stop


def listen_in_child_process(on_key: OnKey, names: Collection[str]) -> Stop:
    """On macOS a keyboard listener beside Qt can kill the process, so it gets one of its own."""
    child = subprocess.Popen(
        [sys.executable, "-m", __name__, *names],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )

    def relay() -> None:
        with child:
            for line in child.stdout or ():
                name, _, direction = line.strip().partition(" ")
                on_key(name, direction == "down")

    threading.Thread(target=relay, name="keys", daemon=True).start()
    return child.terminate


def _serve_parent(names: Collection[str]) -> None:
    def tell(name: str, is_down: bool) -> None:
        print(name, "down" if is_down else "up", flush=True)

    listen_with_pynput(tell, names)
    sys.stdin.read()  # Ends when the parent does, however it does.


def listen_to_devices(on_key: OnKey) -> Stop:
    """Hears Escape, a switch and a real mouse from the kernel, since Wayland tells no program.

    Our own input enters above the kernel, so whatever is heard here came from a hand.
    """
    devices: dict[Path, int] = {}
    _open_new(devices)
    if not devices:
        raise DesktopError(NO_ACCESS)
    done = threading.Event()
    threading.Thread(target=_watch, args=(devices, on_key, done), name="keys", daemon=True).start()
    return done.set


def _open_new(devices: dict[Path, int]) -> None:
    if sys.platform != "win32":
        for path in set(DEVICE_FOLDER.glob("event*")) - devices.keys():
            with suppress(OSError):
                devices[path] = os.open(path, os.O_RDONLY | os.O_NONBLOCK)


def _watch(devices: dict[Path, int], on_key: OnKey, done: threading.Event) -> None:
    scanned_at = time.monotonic()
    while True:
        ready, _, _ = select.select(list(devices.values()), [], [], RESCAN_S)
        if done.is_set():
            break
        for path in [path for path, descriptor in devices.items() if descriptor in ready]:
            if not _relay(devices[path], on_key):
                os.close(devices.pop(path))
        if time.monotonic() - scanned_at >= RESCAN_S:
            _open_new(devices)
            scanned_at = time.monotonic()
    for descriptor in devices.values():
        os.close(descriptor)


def _relay(descriptor: int, on_key: OnKey) -> bool:
    """Returns whether the device is still plugged in."""
    try:
        events = os.read(descriptor, INPUT_EVENT.size * 64)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    for _, _, kind, code, value in INPUT_EVENT.iter_unpack(events):
        if kind == RELATIVE_EVENT:
            on_key(HAND, True)
        elif kind == KEY_EVENT and code in KEY_NAMES and value != KEY_REPEAT:
            on_key(KEY_NAMES[code], bool(value))
    return bool(events)


if __name__ == "__main__":
    _serve_parent(sys.argv[1:])
