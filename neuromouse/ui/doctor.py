"""The computer check, as a window."""

from __future__ import annotations

import threading
from queue import SimpleQueue

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QGuiApplication
from PySide6.QtWidgets import QWidget

from neuromouse.language.translation import tr
from neuromouse.live.doctor import Finding, Status, examine, summary
from neuromouse.ui import widgets
from neuromouse.ui.doctor_probe import probe_display

TONES: dict[Status, widgets.Tone] = {"failed": "bad", "warning": "warning", "ok": "good"}
POLL_MS = 100


class DoctorWindow(QWidget):
    """Starts checking at once. The check moves the pointer, which is free again at `finished`."""

    finished = Signal()
    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("NeuroMouse: check this computer"))
        self.findings: list[Finding] = []
        self._arrivals: SimpleQueue[Finding | None] = SimpleQueue()
        self._polling = QTimer(self, interval=POLL_MS)
        self._polling.timeout.connect(self._collect)

        self.status = widgets.label(role="strong")
        self.again_button = widgets.button(tr("Check again"), self._start)
        self.copy_button = widgets.button(tr("Copy for a bug report"), self._copy)
        self._rows = widgets.column(None, spacing=6)
        layout = widgets.column(
            widgets.label(tr("Check this computer"), "title"),
            self.status,
            widgets.named(widgets.scrolling(widgets.holder(self._rows)), tr("Findings")),
            widgets.row(
                self.again_button,
                self.copy_button,
                None,
                widgets.button(tr("Close"), self.close, "primary"),
            ),
        )
        layout.setContentsMargins(24, 20, 24, 20)
        self.setLayout(layout)
        widgets.fit_to_screen(self, 860, 760)
        self._start()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()
        super().closeEvent(event)

    def _start(self) -> None:
        self.findings = []
        widgets.clear(self._rows)
        self._rows.addStretch(1)
        self.status.setText(tr("Checking. The pointer will move by itself: leave the mouse alone."))
        self._allow_buttons(False)
        threading.Thread(target=_examine, args=(self._arrivals,), daemon=True).start()
        self._polling.start()

    def _collect(self) -> None:
        while not self._arrivals.empty():
            if (finding := self._arrivals.get()) is not None:
                self._add(finding)
                continue
            self._polling.stop()
            self.status.setText(summary(self.findings))
            self._allow_buttons(True)
            self.finished.emit()

    def _add(self, finding: Finding) -> None:
        """Failures come first, so that they show without scrolling."""
        rank = list(TONES).index
        place = sum(rank(other.status) <= rank(finding.status) for other in self.findings)
        self.findings.append(finding)
        notice = widgets.Notice(f"{finding.name}: {finding.text}", TONES[finding.status])
        self._rows.insertWidget(place, widgets.named(notice, finding.name, finding.as_line()))

    def _allow_buttons(self, is_allowed: bool) -> None:
        self.again_button.setEnabled(is_allowed)
        self.copy_button.setEnabled(is_allowed)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText("\n".join(each.as_line() for each in self.findings))
        self.status.setText(tr("Copied. It names no person and holds no EEG."))


def _examine(arrivals: SimpleQueue[Finding | None]) -> None:
    """It holds no Qt object, as the window may close first."""
    for finding in examine(probe_display):
        arrivals.put(finding)
    arrivals.put(None)
