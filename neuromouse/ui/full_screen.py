"""What the cue screens and the games share: a full screen, a pause, and a message over it all."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QEvent, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from neuromouse.desktop import sounds
from neuromouse.desktop.awake import KeepAwake
from neuromouse.language.translation import tr
from neuromouse.settings import Settings
from neuromouse.training.wizard.cue_voice import CueVoice
from neuromouse.ui.flicker import flicker_switch
from neuromouse.ui.widgets import button, card, label, row

_FRAME_MS = 16


class FullScreen(QWidget):
    """A subclass redraws in `refresh`, and says in `hold` why nothing is moving."""

    closed = Signal()

    def __init__(self, title: str, settings: Settings, *, uses_flicker: bool) -> None:
        super().__init__()
        self.setWindowTitle(f"{title} – NeuroMouse")
        self.setAccessibleName(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.settings = settings
        self.voice = CueVoice(settings)
        self.is_paused = False
        self._uses_flicker = uses_flicker
        self._shown = ("", "", "")
        self._action: Callable[[], object] | None = None
        self.pause_button = button(tr("Pause"), self.pause)
        self.pause_button.setParent(self)
        self.pause_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # Space and Escape pause.
        self.heading, self.message = label(role="title"), label()
        self.go_button = button("", self._act, "primary")
        self.stop_button = button(tr("Stop"), self.close)
        self.panel = card(
            self.heading, self.message, row(self.stop_button, None, self.go_button), spacing=16
        )
        self.panel.setContentsMargins(12, 10, 12, 10)
        self.panel.setParent(self)
        self.panel.hide()
        self._awake = KeepAwake()
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self.refresh)

    def open(self) -> None:
        """On the main screen, where the beacons stand in daily use."""
        self.setGeometry(self.screen().geometry())
        self.showFullScreen()
        self.activateWindow()
        self._awake.start()
        self._timer.start()

    @property
    def is_flicker_stopped(self) -> bool:
        return self._uses_flicker and (flicker_switch.is_stopped or flicker_switch.is_resting)

    @property
    def is_under_way(self) -> bool:
        """The user has something to do here, which ends by itself. If not, the alarm counts."""
        return not self.panel.isVisible()

    def refresh(self) -> None:
        raise NotImplementedError

    def pause(self) -> None:
        self.is_paused = True

    def resume(self) -> None:
        self.is_paused = False

    def hold(
        self,
        heading: str = "",
        message: str = "",
        go_text: str = "",
        action: Callable[[], object] | None = None,
        *,
        is_advised: bool = True,
    ) -> None:
        """With no heading, the message goes away."""
        self._action = action
        if (heading, message, go_text) == self._shown:
            return
        is_new, self._shown = heading != self._shown[0], (heading, message, go_text)
        self.heading.setText(heading)
        self.message.setText(message)
        self.go_button.setText(go_text)
        self.go_button.setVisible(bool(go_text))
        self.panel.setVisible(bool(heading))
        self.pause_button.setVisible(not heading)
        self._place_panel()
        self.panel.raise_()
        self.go_button.setProperty("role", "primary" if is_advised else "plain")
        self.go_button.style().polish(self.go_button)
        if is_new and heading and self.settings.by_ear:
            self.voice.tell("ask", f"{heading}. {message}")
        if is_new:  # A countdown must not take the focus back each second.
            (self.go_button if go_text and is_advised else self).setFocus()

    def hold_for_caregiver(self) -> bool:
        """Show the pause, or the stop that Escape makes, and say whether there is one."""
        if self.is_flicker_stopped and not flicker_switch.is_stopped:
            advice = tr("They asked for a rest. This carries on by itself when it is over.")
            self.hold(tr("Resting from flicker"), advice)
        elif self.is_flicker_stopped:
            advice = tr(
                "Escape stopped the flicker. If they feel unwell, stop here and ask their doctor. "
                "If they are having a seizure, stay with them and call for medical help."
            )
            self.hold(
                tr("The flicker is stopped"),
                advice,
                tr("Resume flicker"),
                self._resume_flicker,
                is_advised=False,
            )
        elif self.is_paused:
            advice = tr("Take as long as you like. Nothing done so far is lost.")
            self.hold(tr("Paused"), advice, tr("Continue"), self.resume)
        return self.is_flicker_stopped or self.is_paused

    def hold_for_signal(self) -> None:
        advice = tr(
            "Check that it is on, charged and close by. This carries on by itself when the signal "
            "is back, and only the last few seconds are repeated."
        )
        self.hold(tr("The headset has gone quiet"), advice)

    def play(self, sound: str) -> None:
        if self.settings.sounds:
            sounds.play(sound)

    def margin_row(self) -> QRect:
        """A strip along the edge of the screen that has the fewest beacons."""
        top = 14 if self.settings.beacon_place == "bottom" else self.height() - 58
        return QRect(0, top, self.width(), 44)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_panel()
        if self.layout() is not None:
            return
        self.pause_button.adjustSize()
        strip = self.margin_row()
        is_crowded = self._uses_flicker and self.settings.beacon_place in ("edges", "corners")
        share, top = (0.66, 14) if is_crowded else (0.34, strip.y())
        self.pause_button.move(round(strip.width() * share), top)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Escape) and not self.panel.isVisible():
            self.pause()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.WindowStateChange and self.isMinimized():
            self.pause()  # Nobody can follow cues that they cannot see.

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._timer.isActive():
            self._timer.stop()
            self._awake.stop()
            self.voice.hush()
            self.let_go()
            self.closed.emit()

    def let_go(self) -> None:
        """The screen is closing."""

    def _act(self) -> None:
        if self._action:
            self._action()

    def _resume_flicker(self) -> None:
        flicker_switch.resume()
        self.resume()

    def _place_panel(self) -> None:
        width = min(640, self.width() - 24)
        height = self.panel.heightForWidth(width)
        self.panel.setGeometry(
            (self.width() - width) // 2, (self.height() - height) // 2, width, height
        )
