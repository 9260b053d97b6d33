"""Starts the painter's process, tells it what to draw, and replaces it if it dies or hangs."""

from __future__ import annotations

import atexit
import json
import logging
import sys
from functools import cache

from PySide6.QtCore import QObject, QProcess, QTimer, Signal
from PySide6.QtGui import QCursor, QGuiApplication

from neuromouse.eeg.sources.timing import BeaconTime
from neuromouse.ui.beacons.timing import FrameTiming
from neuromouse.ui.painter.messages import (
    BY_SWAPS,
    BY_TIMER,
    RAISE,
    RAISED,
    READY,
    RENEW,
    Report,
    Scene,
)

log = logging.getLogger(__name__)

RENEW_MS = 200
_MODULE = "neuromouse.ui.painter.process"
# Renewals are counted, not timed: a program that stalled must not take the painter for hung.
_SILENT_RENEWALS, _STARTING_RENEWALS = 15, 100
_RESTART_MS = 1000
_COMPLAINTS_KEPT = 2000


class Painter(QObject):
    """It draws one scene at a time, whose owner is known by the `FrameTiming` that it fills."""

    readiness_changed = Signal()
    raised = Signal()

    def __init__(self) -> None:
        super().__init__(QGuiApplication.instance())
        self.is_ready = False
        self._paced_by = BY_TIMER if QGuiApplication.platformName() == "offscreen" else BY_SWAPS
        self._scene, self._time = Scene([]), BeaconTime(0.0)
        self._owner: FrameTiming | None = None
        self._route: tuple[str, str] | None = None
        self._unanswered = 0
        self._complaints = ""
        self._process = QProcess(self)
        self._process.readyReadStandardOutput.connect(self._listen)
        self._process.readyReadStandardError.connect(self._keep_complaints)
        self._process.finished.connect(self._on_end)
        self._restart = QTimer(self, singleShot=True)
        self._restart.timeout.connect(self.start)
        atexit.register(self._close)

    @property
    def is_showing(self) -> bool:
        return self._owner is not None

    def show(self, scene: Scene, time: BeaconTime, owner: FrameTiming) -> None:
        number = self._scene.time_number
        if time is not self._time:
            number, self._route = number + 1, None
        self._scene, self._time, self._owner = scene._replace(time_number=number), time, owner
        self.start()
        self._send_scene()

    def hide(self, owner: FrameTiming) -> None:
        if owner is self._owner:
            self._scene, self._owner = self._scene._replace(screens=[]), None
            self._send_scene()
            if self.is_ready:
                self._process.waitForBytesWritten(0)  # Now, whatever this thread does next.

    def renew(self, owner: FrameTiming) -> None:
        """Call every RENEW_MS for as long as the scene may flicker."""
        if owner is not self._owner:
            return
        self._send(RENEW)
        self._unanswered += 1
        if self._unanswered > (_SILENT_RENEWALS if self.is_ready else _STARTING_RENEWALS):
            self._unanswered = 0
            self._process.kill()
            self.start()

    def raise_(self, owner: FrameTiming) -> None:
        if owner is self._owner:
            QCursor.pos()  # A round trip, so that the server has raised our own windows first.
            self._send(RAISE)

    def start(self) -> None:
        """`show` does this too, but it takes a second or two."""
        is_running = self._process.state() != QProcess.ProcessState.NotRunning
        if not (is_running or self._restart.isActive()):
            platform = QGuiApplication.platformName()
            self._process.start(sys.executable, ["-m", _MODULE, platform, self._paced_by])

    def _send_scene(self) -> None:
        self._send(json.dumps(self._scene._replace(pace=self._time.pace)))

    def _send(self, line: str) -> None:
        if self.is_ready:
            self._process.write(f"{line}\n".encode())

    def _listen(self) -> None:
        while self._process.canReadLine():
            line, self._unanswered = bytes(self._process.readLine().data()).decode().strip(), 0
            if line == READY:
                self.is_ready = True
                self._send_scene()
                self.readiness_changed.emit()
            elif line == RAISED:
                self.raised.emit()
            elif line.startswith("["):  # A driver may print too.
                self._take(Report.parse(line))

    def _take(self, report: Report) -> None:
        if self._owner is not None and report.time_number == self._scene.time_number:
            route = (report.screen, report.paced_by)
            self._time.pace = report.pace
            self._time.moves += self._route not in (None, route)
            self._route = route
            self._owner.add(report)

    def _keep_complaints(self) -> None:
        said = bytes(self._process.readAllStandardError().data()).decode(errors="replace")
        self._complaints = (self._complaints + said)[-_COMPLAINTS_KEPT:]

    def _on_end(self, status: int, how: QProcess.ExitStatus) -> None:
        if status or how != QProcess.ExitStatus.NormalExit:
            log.error("The beacons' painter ended with status %d. %s", status, self._complaints)
        self._complaints = ""
        if self._paced_by == BY_SWAPS:
            log.info("The screen gives no usable swap signal, so a timer paces the beacons.")
            self._restart.start(0)
        elif self._owner is not None:
            self._restart.start(_RESTART_MS)
        self.is_ready, self._paced_by, self._unanswered = False, BY_TIMER, 0
        self.readiness_changed.emit()

    def _close(self) -> None:
        self._process.blockSignals(True)
        self._process.kill()
        self._process.waitForFinished(1000)


@cache
def painter() -> Painter:
    return Painter()
