"""Where key presses come from on each desktop. Each source returns the call that stops it."""

from __future__ import annotations

import subprocess
import sys
import threading
from collections.abc import Callable, Collection
from contextlib import closing, suppress
from typing import Any

from neuromouse.desktop import macos, session, x11
from neuromouse.desktop.errors import DesktopError

ESCAPE = "esc"
HAND = "hand"
START_TIMEOUT_S = 5.0
STOP_TIMEOUT_S = 0.5

Hear = Callable[[str, bool], None]
"""Takes a key's name, and whether it went down."""
Stop = Callable[[], None]


def listen(hear: Hear, names: Collection[str]) -> Stop:
    kind = session.session_type()
    if kind == "wayland":
        from neuromouse.desktop.wayland.devices import listen_to_devices

        return listen_to_devices(hear)
    session.require_display()
    if kind != "macos":
        return listen_with_pynput(hear, names)
    if not (macos.may_watch_keys() or macos.may_watch_keys(ask=True)):
        raise DesktopError(
            "macOS hides the Escape key and the switch from NeuroMouse. Open System Settings, "
            "Privacy & Security, Input Monitoring, and switch NeuroMouse on."
        )
    return listen_in_child_process(hear, names)


def listen_with_pynput(hear: Hear, names: Collection[str]) -> Stop:
    from pynput import keyboard

    stopped = threading.Event()

    def report(key: Any, is_down: bool) -> None:
        name = getattr(key, "name", None) or getattr(key, "char", None)
        if name in names and not stopped.is_set():
            hear(str(name), is_down)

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


def listen_in_child_process(hear: Hear, names: Collection[str]) -> Stop:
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
                hear(name, direction == "down")

    threading.Thread(target=relay, name="keys", daemon=True).start()
    return child.terminate


def _serve_parent(names: Collection[str]) -> None:
    def tell(name: str, is_down: bool) -> None:
        print(name, "down" if is_down else "up", flush=True)

    listen_with_pynput(tell, names)
    sys.stdin.read()  # Ends when the parent does, however it does.


if __name__ == "__main__":
    _serve_parent(sys.argv[1:])
