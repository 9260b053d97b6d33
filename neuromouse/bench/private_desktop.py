"""An X desktop that nobody sees, with a message bus and an accessibility tree of its own."""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from unittest.mock import patch

from neuromouse.errors import NeuroMouseError
from neuromouse.events import Rect

PACKAGES = {"Xvfb": "xvfb", "openbox": "openbox", "dbus-daemon": "dbus"}
_OUTSIDE_SESSION = ("WAYLAND_DISPLAY", "XDG_SESSION_TYPE", "AT_SPI_BUS_ADDRESS", "NO_AT_BRIDGE")


def require_programs(packages: dict[str, str]) -> None:
    """`packages` gives each program's Debian package."""
    if missing := [package for program, package in packages.items() if not shutil.which(program)]:
        raise NeuroMouseError(
            "This part needs Linux, and programs that are missing. "
            f"On Debian or Ubuntu, run: sudo apt-get install at-spi2-core {' '.join(missing)}"
        )


@contextmanager
def private_desktop(screen: Rect) -> Iterator[Path]:
    """Inside, this process and all that it starts belong to it. Yields its scratch home."""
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
        os.environ["DISPLAY"] = f":{first_line_of(*server)}"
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
