"""Draws each scene that comes in, once a refresh, for as long as the program keeps asking.

Its arguments are Qt's platform and `swaps` or `timer`. Where swaps turn out not to follow the
screen it just ends, as a broken driver would end it, and the program starts it with `timer`.
"""

from __future__ import annotations

import json
import math
import os
import signal
import sys
import threading
import traceback
from time import perf_counter

from PySide6.QtCore import QObject, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QScreen

from neuromouse.ui.painter.messages import (
    BY_SWAPS,
    LEASE_S,
    RAISE,
    RAISED,
    READY,
    RENEW,
    Report,
    Scene,
)
from neuromouse.ui.painter.pacing import SwapFrames, TimerFrames
from neuromouse.ui.painter.picture import Picture
from neuromouse.ui.painter.windows import BeaconWindow, PlainWindow, SwappedWindow

_REPORT_EVERY_S = 0.25
_UNSEEN_WAIT_S = 0.005


class Painting(QObject):
    heard = Signal(str)

    def __init__(self, paced_by: str, first: BeaconWindow) -> None:
        super().__init__()
        self._paced_by, self._windows = paced_by, [first]
        self._scene, self._screen = Scene([]), ""
        self._frames = TimerFrames(self._scene.pace, 60.0, 0.0)
        self._lease_ends_s = self._report_at_s = 0.0
        self._timer = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._draw)
        self.heard.connect(self._obey, Qt.ConnectionType.QueuedConnection)

    def listen(self) -> None:
        """On a thread of its own. The pipe ends when the program does, however it does."""
        with os.fdopen(0, encoding="utf-8") as lines:
            for line in lines:
                self.heard.emit(line.strip())
        os._exit(0)

    def _obey(self, line: str) -> None:
        self._lease_ends_s = perf_counter() + LEASE_S
        if line == RAISE:
            for window in self._windows[: len(self._scene.screens)]:
                window.raise_()
            say(RAISED)
        elif line != RENEW:
            self._arrange(Scene.parse(line))
        elif not self._timer.isActive():
            self._arrange(self._scene)

    def _arrange(self, scene: Scene) -> None:
        screens = [_screen_at(QRectF(*patches[0].square)) for patches in scene.screens]
        if screens:
            self._follow(screens[0], scene)
        self._scene = scene
        self._windows += [PlainWindow() for _ in screens[len(self._windows) :]]
        self._hide(self._windows[len(screens) :])
        for window, patches, screen in zip(self._windows, scene.screens, screens, strict=False):
            window.arrange(Picture(patches, screen.devicePixelRatio()), screen)
        if screens:
            self._draw()
            say(RAISED)

    def _follow(self, screen: QScreen, scene: Scene) -> None:
        name = f"{screen.name()} {screen.geometry().topLeft().toTuple()} {screen.refreshRate():.2f}"
        is_new_time = scene.time_number != self._scene.time_number
        if is_new_time or name != self._screen:
            pace = scene.pace if is_new_time else self._frames.pace
            kind = SwapFrames if self._paced_by == BY_SWAPS else TimerFrames
            self._frames = kind(pace, max(screen.refreshRate(), 1.0), perf_counter())
            self._screen = name

    def _hide(self, windows: list[BeaconWindow]) -> None:
        for window in windows:
            window.hide()
        if self._windows[0] in windows:
            self._timer.stop()
            self._frames.note_break()

    def _draw(self) -> None:
        scene, frames, now_s = self._scene, self._frames, perf_counter()
        if now_s > self._lease_ends_s:
            self._hide(self._windows)
            return
        frame = frames.due(now_s)
        cycle_s = frames.middle_s(frame) - scene.start_s
        for window in reversed(self._windows[: len(scene.screens)]):  # the first one may wait
            # Standing beacons are drawn anew, so that their timing foretells the flicker's.
            window.shine(window.picture.greys(cycle_s, scene.contrast), is_whole=cycle_s < 0)
        now_s, is_seen = perf_counter(), self._windows[0].isExposed()
        if is_seen:
            frames.note_drawn(frame, now_s)
        if not frames.is_trusted:
            os._exit(0)
        if now_s >= self._report_at_s:
            self._report_at_s = now_s + _REPORT_EVERY_S
            about = (self._screen, frames.refresh_hz, self._paced_by, *frames.take_counts())
            say(json.dumps(Report(scene.time_number, frames.pace, *about)))
        wait_s = frames.wait_s(perf_counter()) if is_seen else _UNSEEN_WAIT_S
        self._timer.start(math.ceil(1000 * wait_s))


def _screen_at(square: QRectF) -> QScreen:
    return QGuiApplication.screenAt(square.center().toPoint()) or QGuiApplication.primaryScreen()


def say(line: str) -> None:
    try:
        os.write(1, f"{line}\n".encode())
    except OSError:
        os._exit(0)


def _fail(_: type[BaseException], error: BaseException, __: object) -> None:
    """Qt would carry on with frozen beacons. Ending gets the painter replaced."""
    traceback.print_exception(error)
    os._exit(1)


def main(platform: str, paced_by: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the program to answer.
    if sys.platform == "linux":
        os.setsid()  # Linux shares time out by session, and a busy program would use up ours.
    os.environ["QT_MAC_DISABLE_FOREGROUND_APPLICATION_TRANSFORM"] = "1"  # No icon in the Dock.
    sys.excepthook = _fail
    application = QGuiApplication(["neuromouse", "-platform", platform])
    application.setQuitOnLastWindowClosed(False)
    first = SwappedWindow() if paced_by == BY_SWAPS else PlainWindow()
    if isinstance(first, SwappedWindow) and not first.has_graphics_card():
        os._exit(0)
    painting = Painting(paced_by, first)
    threading.Thread(target=painting.listen, daemon=True).start()
    say(READY)
    application.exec()


if __name__ == "__main__":
    main(*sys.argv[1:])
