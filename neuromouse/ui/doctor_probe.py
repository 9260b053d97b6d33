"""Asks Qt about the display, in a process of its own: if it cannot start, Qt aborts."""

from __future__ import annotations

import json
import subprocess
import sys
import time

from neuromouse.errors import NeuroMouseError
from neuromouse.live.doctor import DisplayFacts, Frames, Screen

TIMEOUT_S = 60.0
_WATCH_S, _PATIENCE_S = 2.0, 20.0


def probe_display() -> DisplayFacts:
    try:
        printed = subprocess.check_output(
            [sys.executable, "-m", __name__], stderr=subprocess.DEVNULL, timeout=TIMEOUT_S
        )
        screens, has_tray, frames = json.loads(printed.splitlines()[-1])
    except (OSError, subprocess.SubprocessError, ValueError, IndexError) as error:
        raise NeuroMouseError(
            "Qt cannot open a window here, most often for want of a system library. "
            "Run the installer again: it installs what is missing, or names it."
        ) from error
    return DisplayFacts([Screen(*screen) for screen in screens], has_tray, Frames(*frames))


def _ask_qt() -> DisplayFacts:
    from PySide6.QtWidgets import QSystemTrayIcon

    from neuromouse.ui.application import create_application
    from neuromouse.ui.screens import view_of

    screens = [
        Screen(*view_of(screen).desktop[2:], screen.devicePixelRatio(), screen.refreshRate())
        for screen in create_application().screens()
    ]
    return DisplayFacts(screens, QSystemTrayIcon.isSystemTrayAvailable(), _time_frames())


def _time_frames() -> Frames:
    """The beacon never starts its cycle, so nothing flickers."""
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtGui import QGuiApplication

    from neuromouse.decoding.kind import Stimulus
    from neuromouse.ui.beacons import FrameTiming
    from neuromouse.ui.beacons.group import free_time
    from neuromouse.ui.beacons.painter import RENEW_MS, painter
    from neuromouse.ui.painter.messages import Patch, Scene

    middle, timing = QGuiApplication.primaryScreen().geometry().center(), FrameTiming()
    patch = Patch((middle.x() - 40, middle.y() - 40, 80, 80), Stimulus(10.0))
    painter().show(Scene([[patch]], start_s=float("inf")), free_time(), timing)
    deadline_s, waiting = time.monotonic() + _PATIENCE_S, QEventLoop()
    while timing.measured_s < _WATCH_S and time.monotonic() < deadline_s:
        QTimer.singleShot(RENEW_MS, waiting.quit)
        waiting.exec()
        painter().renew(timing)
    return Frames(timing.rate_hz, timing.late_share, timing.jitter_s, timing.follows_swaps)


if __name__ == "__main__":
    print(json.dumps(_ask_qt()))
