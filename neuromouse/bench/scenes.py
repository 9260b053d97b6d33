"""Real programs on an X desktop that nobody sees, and the hints that NeuroMouse draws from them."""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from neuromouse.control.desktop import ScreenHints
from neuromouse.desktop import x11
from neuromouse.desktop.atspi import LAUNCHER, switch_on
from neuromouse.desktop.bus import Bus
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Rect
from neuromouse.live.hints.service import HintWatcher

PACKAGES = {"Xvfb": "xvfb", "openbox": "openbox", "dbus-daemon": "dbus"}
_OUTSIDE_SESSION = ("WAYLAND_DISPLAY", "XDG_SESSION_TYPE", "AT_SPI_BUS_ADDRESS", "NO_AT_BRIDGE")

PROGRAMS = {
    "gtk3-widget-factory": "gtk-3-examples",
    "mousepad": "mousepad",
    "galculator": "galculator",
    "pcmanfm": "pcmanfm",
}
_STEADY_FOR_S = 3.0
_START_TIMEOUT_S = 90.0


def require_programs(packages: dict[str, str]) -> None:
    """`packages` gives each program's Debian package."""
    if missing := [package for program, package in packages.items() if not shutil.which(program)]:
        raise NeuroMouseError(
            "This part needs Linux, and programs that are missing. "
            f"On Debian or Ubuntu, run: sudo apt-get install at-spi2-core {' '.join(missing)}"
        )


@contextmanager
def private_desktop(screen: Rect) -> Iterator[Path]:
    """Inside, this process and all that it starts belong to it.

    Yields its scratch home, in which a `Photodiode` finds the screen.
    """
    require_programs(PACKAGES)
    with ExitStack() as stack:
        home = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        stack.enter_context(patch.dict(os.environ))
        for name in (*_OUTSIDE_SESSION, "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"):
            os.environ.pop(name, None)
        os.environ.update(
            HOME=home, XDG_RUNTIME_DIR=home, GSETTINGS_BACKEND="memory", QT_QPA_PLATFORM="xcb"
        )

        def first_line_of(*command: str) -> str:
            process = stack.enter_context(running(command, subprocess.PIPE))
            if not (line := process.stdout.readline().strip() if process.stdout else ""):
                raise NeuroMouseError(f"{command[0]} did not start. Run it alone to see why.")
            return line

        size = f"{screen.width}x{screen.height}x24"
        server = ("Xvfb", "-displayfd", "1", "-screen", "0", size, "-nolisten", "tcp", "-noreset")
        os.environ["DISPLAY"] = f":{first_line_of(*server, '-fbdir', home)}"
        bus = ("dbus-daemon", "--session", "--print-address")
        os.environ["DBUS_SESSION_BUS_ADDRESS"] = first_line_of(*bus)
        first_line_of("openbox", "--sm-disable", "--startup", "echo ready")
        yield Path(home)


@contextmanager
def running(
    command: Sequence[str], stdout: int = subprocess.DEVNULL
) -> Iterator[subprocess.Popen[str]]:
    """The program ends with the block, and so does whatever it started."""
    with subprocess.Popen(
        command, stdout=stdout, stderr=subprocess.DEVNULL, text=True, start_new_session=True
    ) as process:
        try:
            yield process
        finally:
            if sys.platform != "win32":
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGTERM)


class Scene(NamedTuple):
    name: str
    hints: ScreenHints
    look_s: float
    """From asking for the hints to having them, by the clock."""


def look_at_scenes(screen: Rect) -> list[Scene]:
    require_programs(PACKAGES | PROGRAMS)
    qt = find_spec("PySide6")
    designer = Path(qt.origin or "").with_name("designer") if qt else Path()
    scenes = {
        "GTK widget gallery": [["gtk3-widget-factory"]],
        "Qt Designer": [[str(designer), "form.ui"]],
        "Editor, files, calculator": [
            ["mousepad", os.__file__],
            ["pcmanfm", "/usr"],
            ["galculator"],
        ],
    }
    return [_look_at(name, commands, screen) for name, commands in scenes.items()]


def _look_at(name: str, commands: Sequence[Sequence[str]], screen: Rect) -> Scene:
    with ExitStack() as stack:
        home = stack.enter_context(private_desktop(screen))
        (home / "form.ui").write_text(
            '<ui version="4.0"><widget class="QWidget" name="Form"/></ui>'
        )
        with Bus() as session:  # A desktop starts the accessibility bus before its programs.
            session.call(LAUNCHER, "GetAddress", timeout_s=30)
        switch_on(home / "was-off")
        for command in commands:
            words = [str(home / word) if word == "form.ui" else word for word in command]
            stack.enter_context(running(words))
        watcher = stack.enter_context(closing(HintWatcher()))
        deadline_s = time.monotonic() + _START_TIMEOUT_S
        controls, changed_at_s = None, time.monotonic()
        while time.monotonic() < deadline_s:
            if len(commands) == 1:
                _maximise_windows()
            asked_at_s = time.monotonic()
            hints = look(watcher, screen)
            if not hints or not hints.controls or hints.controls != controls:
                controls, changed_at_s = hints and hints.controls, time.monotonic()
            elif asked_at_s - changed_at_s > _STEADY_FOR_S:
                return Scene(name, hints, time.monotonic() - asked_at_s)
            time.sleep(0.5)
    raise NeuroMouseError(f"“{name}” showed no controls. Check that at-spi2-core is installed.")


def look(watcher: HintWatcher, screen: Rect) -> ScreenHints | None:
    watcher.ask([screen])
    while watcher.is_looking:
        time.sleep(0.005)
    return watcher.take()


def _maximise_windows() -> None:
    """An empty desktop around a small window would flatter the hints."""
    from Xlib import X
    from Xlib.protocol.event import ClientMessage

    with closing(x11.connect()) as display:
        root, atom = display.screen().root, display.get_atom
        both_ways = [atom(f"_NET_WM_STATE_MAXIMIZED_{way}") for way in ("VERT", "HORZ")]
        clients = root.get_full_property(atom("_NET_CLIENT_LIST"), 0)
        for window in clients.value if clients else ():
            wish = ClientMessage(
                window=window, client_type=atom("_NET_WM_STATE"), data=(32, [1, *both_ways, 1, 0])
            )
            root.send_event(wish, event_mask=X.SubstructureRedirectMask)
        display.sync()
