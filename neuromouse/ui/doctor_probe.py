"""Asks Qt about the display, in a process of its own: if it cannot start, Qt aborts."""

from __future__ import annotations

import json
import subprocess
import sys

from neuromouse.errors import NeuroMouseError
from neuromouse.live.doctor import DisplayFacts, Screen

TIMEOUT_S = 60.0


def probe_display() -> DisplayFacts:
    try:
        printed = subprocess.check_output(
            [sys.executable, "-m", __name__], stderr=subprocess.DEVNULL, timeout=TIMEOUT_S
        )
        screens, has_tray = json.loads(printed.splitlines()[-1])
    except (OSError, subprocess.SubprocessError, ValueError, IndexError) as error:
        raise NeuroMouseError(
            "Qt cannot open a window here, most often for want of a system library. "
            "Run the installer again: it installs what is missing, or names it."
        ) from error
    return DisplayFacts([Screen(*screen) for screen in screens], has_tray)


def _ask_qt() -> DisplayFacts:
    from PySide6.QtWidgets import QSystemTrayIcon

    from neuromouse.ui.application import create_application
    from neuromouse.ui.screens import view_of

    screens = [
        Screen(*view_of(screen).desktop[2:], screen.devicePixelRatio(), screen.refreshRate())
        for screen in create_application().screens()
    ]
    return DisplayFacts(screens, QSystemTrayIcon.isSystemTrayAvailable())


if __name__ == "__main__":
    print(json.dumps(_ask_qt()))
