"""Keeps the screen from blanking, locking or suspending, which would hide the way to wake."""

from __future__ import annotations

import logging
import os
import subprocess
import threading
from contextlib import ExitStack, suppress
from typing import Self

from neuromouse.desktop import windows, x11
from neuromouse.desktop.bus import Bus, Remote
from neuromouse.desktop.session import session_type
from neuromouse.errors import DesktopError

WHO = "NeuroMouse"
WHY = "A hands-free user needs the screen to stay on"
X11_RESET_EVERY_S = 20.0

SCREEN_SAVER = Remote(
    "org.freedesktop.ScreenSaver", "/org/freedesktop/ScreenSaver", "org.freedesktop.ScreenSaver"
)
POWER_MANAGER = Remote(
    "org.freedesktop.PowerManagement",
    "/org/freedesktop/PowerManagement/Inhibit",
    "org.freedesktop.PowerManagement.Inhibit",
)
GNOME_SESSION = Remote(
    "org.gnome.SessionManager", "/org/gnome/SessionManager", "org.gnome.SessionManager"
)
GNOME_SUSPEND_AND_IDLE = 4 | 8
LOGIN_MANAGER = Remote(
    "org.freedesktop.login1", "/org/freedesktop/login1", "org.freedesktop.login1.Manager"
)

log = logging.getLogger(__name__)


class KeepAwake:
    """Every hold ends with this process, however the process ends."""

    def __init__(self) -> None:
        self._done: threading.Event | None = None

    def start(self) -> None:
        if self._done is None and session_type() != "none":
            self._done = threading.Event()
            threading.Thread(target=_hold, args=(self._done,), name="awake", daemon=True).start()

    def stop(self) -> None:
        if self._done is not None:
            self._done.set()
            self._done = None

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()


def _hold(done: threading.Event) -> None:
    holders = {"windows": _hold_on_windows, "macos": _hold_on_macos}
    try:
        holders.get(session_type(), _hold_on_linux)(done)
    except (DesktopError, OSError) as error:
        log.warning("The screen may blank: %s", error)


def _hold_on_windows(done: threading.Event) -> None:
    windows.keep_screen_on(True)
    done.wait()
    windows.keep_screen_on(False)


def _hold_on_macos(done: threading.Event) -> None:
    with subprocess.Popen(["caffeinate", "-d", "-i", "-w", str(os.getpid())]) as holder:
        done.wait()
        holder.terminate()


def _hold_on_linux(done: threading.Event) -> None:
    """Desktops differ in whom they listen to, so ask them all."""
    with ExitStack() as holds:
        with suppress(DesktopError):
            bus = holds.enter_context(Bus())
            for remote in (SCREEN_SAVER, POWER_MANAGER):
                with suppress(DesktopError):
                    bus.call(remote, "Inhibit", "ss", WHO, WHY)
            bus.call(GNOME_SESSION, "Inhibit", "susu", WHO, 0, WHY, GNOME_SUSPEND_AND_IDLE)
        with suppress(DesktopError), Bus("SYSTEM", pass_files=True) as system:
            (lock,) = system.call(LOGIN_MANAGER, "Inhibit", "ssss", "idle", WHO, WHY, "block")
            holds.enter_context(lock)
        while session_type() == "x11" and not done.is_set():
            with suppress(DesktopError):
                x11.reset_screen_saver()
            done.wait(X11_RESET_EVERY_S)
        done.wait()
