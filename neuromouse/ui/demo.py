"""The demo on a display: the real pointer, kept to a window that counts the presses that arrive."""

from __future__ import annotations

import signal
import time
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from neuromouse.desktop.backends import open_pointer
from neuromouse.desktop.keys import KeyListener
from neuromouse.desktop.pointer import Pointer
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Connected, Event, MouseButton, Rect
from neuromouse.language.translation import tr
from neuromouse.settings import Settings
from neuromouse.simulation.closed_loop import Score
from neuromouse.simulation.headset import SimulatedSource
from neuromouse.storage.home import data_folder
from neuromouse.training.demo import TARGET_TIMEOUT_S, Cast, targets_on
from neuromouse.ui.application import create_application
from neuromouse.ui.flicker import flicker_switch
from neuromouse.ui.screens import View, as_qrect, as_rect, desktop_screens, view_of
from neuromouse.ui.stage import Stage
from neuromouse.ui.symbols import type_of
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import pen

_SETTLING_MS = 400
"""For the window manager to make the window fill the screen."""
_FAREWELL_MS = 900
_TICK_MS = 200
_LONGEST_S = 86_400.0


__all__ = ["DemoWindow", "play_on_screen"]


class WindowPointer(Pointer):
    """Takes the window's own pixels. It presses only inside the window, while that is in front."""

    name = "window"

    def __init__(
        self,
        real: Pointer,
        screens: Sequence[Rect],
        view: Callable[[], View],
        is_in_front: Callable[[], bool],
    ) -> None:
        self._real, self._view, self._is_in_front = real, view, is_in_front
        real.set_screens(screens)

    def move_to(self, x: int, y: int) -> None:
        view = self._view()
        corner, scale = view.desktop, view.scale
        self._real.move_to(corner.x + round(x * scale), corner.y + round(y * scale))

    def position(self) -> tuple[int, int] | None:
        if (position := self._real.position()) is None:
            return None
        point = self._view().point(*position).toPoint()
        return point.x(), point.y()

    def press(self, button: MouseButton) -> None:
        if self._may_act():
            self._real.press(button)

    def release(self, button: MouseButton) -> None:
        self._real.release(button)

    def click(self, button: MouseButton = "left", count: int = 1) -> None:
        if self._may_act():
            self._real.click(button, count)

    def scroll(self, dx: int, dy: int) -> None:
        if self._may_act():
            self._real.scroll(dx, dy)

    def type_key(self, key: str) -> None:
        """Keys go wherever the focus is, so none is sent."""

    def problem(self) -> str | None:
        return self._real.problem()

    def close(self) -> None:
        self._real.close()

    def _may_act(self) -> bool:
        position = self._real.position()
        return self._is_in_front() and (position is None or self._view().desktop.holds(*position))


class DemoWindow(QWidget):
    escaped = Signal()
    closed = Signal()

    def __init__(self, cast: Cast, settings: Settings, targets: int, seconds: float | None) -> None:
        super().__init__()
        self._stage: Stage | None = None
        self.setWindowTitle(tr("NeuroMouse demo"))
        self.setWindowFlags(Qt.WindowType.FramelessWindowHint | Qt.WindowType.WindowStaysOnTopHint)
        self.setGeometry(self.screen().geometry())
        self._view = self._place()
        self.score, self.failure = Score(), ""
        self._cast, self._settings, self._wanted = cast, settings, targets
        self._seconds = seconds
        self._source = SimulatedSource(person=cast.person)
        self._target: Rect | None = None
        self._target_at_s = 0.0
        self._is_in_front = True
        self._timeout = QTimer(self, singleShot=True, interval=round(TARGET_TIMEOUT_S * 1000))
        self._timeout.timeout.connect(self._count)
        self.escaped.connect(self.close)
        flicker_switch.changed.connect(self.close)

    def begin(self) -> None:
        if not self.isVisible():
            return
        model = self._cast.outcome.model
        pointer = partial(self._open_pointer, desktop_screens())
        self._stage = Stage(
            self, {model.method: model}, self._settings, self._source, open_pointer=pointer
        )
        self._stage.failed.connect(self._fail)
        self._targets = targets_on(as_rect(self.rect()))
        self._stage.event_seen.connect(self._see)
        self._stage.start()
        assert self._stage.running is not None
        self._stage.running.loop.ask(lambda loop: loop.chores.append(self._show_person_target))

    def moveEvent(self, event: QEvent) -> None:
        """A busy window manager may place the window only after the demo has begun."""
        self._view = self._place()

    resizeEvent = moveEvent

    def mousePressEvent(self, event: QMouseEvent) -> None:
        running = self._stage.running if self._stage else None
        if self._target is not None and running is not None and running.loop.has_just_clicked:
            is_left = event.button() == Qt.MouseButton.LeftButton
            self._count(is_left and self._target.holds(event.position().x(), event.position().y()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.close()

    def changeEvent(self, event: QEvent) -> None:
        """Once another window may be in front, a click could land in someone's document."""
        has_lost_focus = event.type() == QEvent.Type.ActivationChange and not self.isActiveWindow()
        if self._stage is not None and (has_lost_focus or self.isMinimized()):
            self._is_in_front = False
            QTimer.singleShot(0, self, self.close)

    def closeEvent(self, event: QCloseEvent) -> None:
        self._is_in_front = False
        if self._stage is not None:
            self._stage.stop()
        self.closed.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            box = QRectF(28, 22, self.width() * 0.4, self.height())
            for text, size_px, colour in self._lines():
                painter.setFont(type_of(size_px, bold=colour == theme.text))
                painter.setPen(QColor(colour))
                drawn = painter.boundingRect(box, Qt.TextFlag.TextWordWrap, text)
                painter.drawText(box, Qt.TextFlag.TextWordWrap, text)
                box.setTop(drawn.bottom() + 6)
            if self._target is not None:
                _draw_target(painter, QRectF(as_qrect(self._target)))

    def _lines(self) -> list[tuple[str, int, str]]:
        theme = colours()
        who = (
            tr("Recorded EEG, replayed as the answers, is moving your real pointer.")
            if self._cast.is_replay
            else tr("A simulated person's EEG is moving your real pointer.")
        )
        how = tr(
            "They choose Point in the dock, then the part that holds the target, until it is "
            "clicked. Escape ends the demo."
        )
        tally = tr("{right} right, {wrong} wrong")
        return [
            (tally.format(right=self.score.right, wrong=self.score.wrong), 24, theme.text),
            (f"{who} {how}", 16, theme.muted),
        ]

    def _place(self) -> View:
        screen = view_of(self.screen())
        place = self.geometry().translated(-self.screen().geometry().topLeft())
        x, y, width, height = (round(v * screen.scale) for v in as_rect(place))
        return View(Rect(screen.desktop.x + x, screen.desktop.y + y, width, height), screen.scale)

    def _open_pointer(self, screens: list[Rect]) -> Pointer:
        real = open_pointer(data_folder())
        return WindowPointer(real, screens, lambda: self._view, lambda: self._is_in_front)

    def _see(self, event: Event) -> None:
        if isinstance(event, Connected):
            self._set_target()
            if self._seconds is not None:
                QTimer.singleShot(round(min(self._seconds, _LONGEST_S) * 1000), self, self.close)

    def _show_person_target(self) -> None:
        """On the loop's thread, which is where the person lives."""
        if self._source.user.goal != (target := self._target):
            self._source.user.want(target)

    def _set_target(self) -> None:
        self._target = next(self._targets)
        self._target_at_s = time.monotonic()
        self._timeout.start()
        self.update()
        if self._stage is not None:
            self._stage.show_change()

    def _count(self, is_right: bool | None = None) -> None:
        """With None, the target's time ran out."""
        seconds = time.monotonic() - self._target_at_s
        self.score += Score(1, int(is_right is True), int(is_right is False), seconds)
        if self.score.targets < self._wanted:
            self._set_target()
        else:
            self._target = None
            self.update()
            QTimer.singleShot(_FAREWELL_MS, self, self.close)

    def _fail(self, text: str) -> None:
        self.failure = text
        self.close()


def _draw_target(painter: QPainter, box: QRectF) -> None:
    theme = colours()
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme.accent))
    painter.drawRoundedRect(box, 10, 10)
    painter.setPen(pen(theme.on_accent, 3))
    for share in (0.3, 0.17, 0.03):
        painter.drawEllipse(QPointF(box.center()), box.width() * share, box.width() * share)


def play_on_screen(cast: Cast, settings: Settings, targets: int, seconds: float | None) -> Score:
    application = create_application()
    was_stopped = flicker_switch.is_stopped
    if was_stopped and settings.photosensitivity == "cleared":
        raise NeuroMouseError(
            "Flicker was stopped with Escape on this computer: leave out --flicker, or first "
            "choose Resume in NeuroMouse's tray menu."
        )
    window = DemoWindow(cast, settings, targets, seconds)
    window.closed.connect(application.exit)
    window.showFullScreen()
    window.activateWindow()
    QTimer.singleShot(_SETTLING_MS, window, window.begin)
    # Python hears a signal only when it next runs, which this timer sees to.
    clock = QTimer(window, interval=_TICK_MS)
    clock.timeout.connect(lambda: None)
    clock.start()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, window, window.close))
    with KeyListener(window.escaped.emit):
        application.exec()
    if not was_stopped:
        flicker_switch.resume()  # This Escape ended the demo, and is no verdict on anyone's mouse.
    if window.failure:
        raise NeuroMouseError(window.failure)
    return window.score
