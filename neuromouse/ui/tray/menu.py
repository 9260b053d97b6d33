"""The tray's menu, and the small window that shows it where there is no tray."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QCloseEvent
from PySide6.QtWidgets import QLabel, QMenu, QSystemTrayIcon, QWidget

from neuromouse.language.translation import tr
from neuromouse.safety.hands import NeedsHandError, hands
from neuromouse.safety.protections import PAUSE
from neuromouse.storage.home import open_store
from neuromouse.ui.flicker import flicker_switch
from neuromouse.ui.icons import state_icon
from neuromouse.ui.tray.pointing import Pointing
from neuromouse.ui.tray.windows import Windows
from neuromouse.ui.widgets import Notice, Tone, button, column, holder, label, row
from profiles.errors import StoreError

_WIDTH_PX = 410
_CLEAR_OF_DOCK_PX = 170
_READING_S = 20.0


class Menu(QMenu):
    quit_chosen = Signal()
    state_chosen = Signal()
    warned = Signal(str)

    def __init__(self, pointing: Pointing, windows: Windows) -> None:
        super().__init__("NeuroMouse")
        self._pointing, self._windows = pointing, windows
        self.state = self._add("", self.state_chosen.emit)
        self.alarm = self._add(tr("Stop the alarm"), pointing.stop_alarm)
        self.addSeparator()
        self.pause = self._add("", self._toggle_pause)
        self.wake = self._add("", self._toggle_sleep)
        self.day = self._add("", self._toggle_day)
        self.profiles = self.addMenu(tr("Profile"))
        self.modes = self._add_modes()
        self.addSeparator()
        self._of_profile = [
            self._add(tr("Ask a question…"), windows.ask),
            self._add(tr("Morning check…"), windows.morning_check),
            self._add(tr("Practice…"), windows.practice),
            self._add(tr("Pointing test…"), windows.pointing_test),
            self._add(tr("History…"), windows.history),
            self._add(tr("Settings…"), windows.settings),
        ]
        self.addSeparator()
        self.setup = self._add(tr("Set up…"), windows.setup)
        self._add(tr("Manage profiles…"), windows.profiles)
        self._add(tr("Check this computer…"), windows.doctor)
        self._add(tr("Help"), windows.help)
        self.addSeparator()
        self.quit = self._add(tr("Quit"), self._quit)
        self._read_until_s = 0.0
        self.aboutToShow.connect(self.list_profiles)
        self.aboutToShow.connect(lambda: self._allow_for_reading(not hands.is_users_doing))
        self.aboutToHide.connect(lambda: self._allow_for_reading(False))
        self.list_profiles()

    @property
    def headline(self) -> str:
        if (alarm := self._pointing.sentry.alarm) and alarm.reason == "call":
            return tr("Calling for help")
        if self._windows.has_headset:
            return tr("Paused: another NeuroMouse window has the headset")
        if self._pointing.is_night:
            return tr("The day has ended")
        if self._pointing.profile is None:
            return tr("Not set up")
        if self._pointing.is_demonstration:
            return tr("Demonstration")
        if self._pointing.protections.stands(PAUSE):  # with the headset on or off
            return tr("Paused")
        return self._pointing.situation.headline

    @property
    def is_being_read(self) -> bool:
        """By a caregiver, whose hand may lie still for longer than the dock stays away."""
        return time.monotonic() < self._read_until_s

    @property
    def main_action(self) -> QAction:
        """What a caregiver is most likely to want now."""
        if self._pointing.is_night:
            return self.day
        is_nobody = self._pointing.is_demonstration or self._pointing.profile is None
        return self.setup if is_nobody and not self._is_held else self.pause

    @property
    def would_pause(self) -> bool:
        return self.main_action is self.pause and not self._is_held

    def refresh(self) -> None:
        pointing, situation = self._pointing, self._pointing.situation
        state = situation.state.state if situation.state else None
        self.state.setText(self.headline)
        self.alarm.setVisible(pointing.sentry.alarm is not None)
        self.pause.setText(tr("Resume") if self._is_held else tr("Pause"))
        self.pause.setEnabled(not pointing.is_night)
        self.day.setText(tr("Start the day") if pointing.is_night else tr("End the day"))
        self.wake.setText(tr("Put to sleep") if situation.is_awake else tr("Wake"))
        self.wake.setEnabled(state is not None)
        self.profiles.setEnabled(not self._windows.has_headset and not self.profiles.isEmpty())
        for action in self.modes.actions():
            action.setChecked(action.data() == pointing.mode)
            action.setEnabled(state is not None)
        for action in self._of_profile:
            action.setEnabled(pointing.profile is not None)

    def list_profiles(self) -> None:
        try:
            with open_store(timeout_s=0.2) as store:
                names = store.names()
        except StoreError:
            return
        self.profiles.clear()
        for name in names:
            action = self.profiles.addAction(name.replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(name == self._pointing.profile)
            switch = partial(self._pointing.use_profile, name)
            action.triggered.connect(lambda *_, switch=switch: self._attempt(switch))
        self.refresh()

    @property
    def _is_held(self) -> bool:
        return self._pointing.protections.stands(PAUSE) or flicker_switch.is_stopped

    def _allow_for_reading(self, is_open: bool) -> None:
        self._read_until_s = time.monotonic() + _READING_S * is_open

    def _add(self, text: str, act: Callable[[], object]) -> QAction:
        action = self.addAction(text)
        action.triggered.connect(lambda: self._attempt(act))
        return action

    def _add_modes(self) -> QActionGroup:
        menu, group = self.addMenu(tr("Mode")), QActionGroup(self)
        for mode, text in (("zoom", tr("Zoom")), ("steer", tr("Steer")), ("talk", tr("Talk"))):
            action = group.addAction(menu.addAction(text))
            action.setCheckable(True)
            action.setData(mode)
            action.triggered.connect(
                lambda *_, mode=mode: self._pointing.ask(lambda loop: loop.set_mode(mode))
            )
        return group

    def _attempt(self, act: Callable[[], object]) -> None:
        self._allow_for_reading(False)  # Not every tray says that its menu has closed.
        try:
            act()
        except (NeedsHandError, StoreError) as refusal:
            self.warned.emit(str(refusal))

    def _quit(self) -> None:
        hands.require(tr("Quit"))
        self.quit_chosen.emit()

    def _toggle_day(self) -> None:
        self._windows.start_day() if self._pointing.is_night else self._windows.end_day()

    def _toggle_pause(self) -> None:
        if self._is_held:
            self._pointing.resume()
        elif hands.is_users_doing:
            # Only a hand can end a pause, whereas the user can end sleep.
            self._pointing.tell(lambda engine: engine.sleep("user"))
        else:
            self._pointing.pause()

    def _toggle_sleep(self) -> None:
        if self._pointing.situation.is_awake:
            self._pointing.tell(lambda engine: engine.sleep("caregiver"))
        else:
            self._pointing.tell(lambda engine: engine.wake("caregiver"))


class ControlPanel(QWidget):
    def __init__(self, menu: Menu) -> None:
        super().__init__()
        self.setWindowTitle("NeuroMouse")
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.setFixedWidth(_WIDTH_PX)
        self._menu = menu
        self._icon = QLabel()
        self._icon.setFixedSize(40, 40)
        self.headline, self._who = label(role="heading"), label(role="small")
        self.notice, self.news = Notice(), Notice()
        self.alarm = button(menu.alarm.text(), menu.alarm.trigger, "primary")
        self.pause = button("", lambda: menu.main_action.trigger(), "primary")
        self._more = button(tr("Menu"), self._open_menu)
        self.quit = button(tr("Quit"), menu.quit.trigger)
        self._close = button(tr("Close"), self.close)
        layout = self._layout = column(
            row(self._icon, holder(column(self.headline, self._who, spacing=0))),
            self.news,
            self.notice,
            self.alarm,
            row(self.pause, self._more, self.quit, self._close, spacing=8),
        )
        layout.setContentsMargins(14, 12, 14, 14)
        self.setLayout(layout)

    def say(
        self, icon: str, profile: str | None, messages: Sequence[str], news: tuple[str, Tone]
    ) -> None:
        self.news.say(*news)
        self._icon.setPixmap(state_icon(icon).pixmap(40, 40))
        self.headline.setText(self._menu.headline)
        self._who.setText(profile or "")
        self.notice.say("\n\n".join(messages), "warning")
        is_ringing = self._menu.alarm.isVisible()
        self.alarm.setVisible(is_ringing)
        # Someone in a hurry presses the blue button, and Pause would leave the user with no mouse.
        self.pause.setProperty(
            "role", "plain" if is_ringing or self._menu.would_pause else "primary"
        )
        self.pause.style().polish(self.pause)
        self.pause.setText(self._menu.main_action.text())
        self._layout.activate()
        self.setFixedHeight(self._layout.totalHeightForWidth(_WIDTH_PX))

    def present(self) -> None:
        has_tray = QSystemTrayIcon.isSystemTrayAvailable()
        self.quit.setVisible(not has_tray)  # Whoever only wants the window gone might press it.
        self._close.setVisible(has_tray)
        if not self.isVisible():
            # With a tray it shows only when it must be read, so it keeps clear of the bar too.
            room = self.screen().availableGeometry()
            middle, side = (
                (room.width() - _WIDTH_PX) // 2,
                room.width() - _WIDTH_PX - _CLEAR_OF_DOCK_PX,
            )
            across = middle if has_tray else side
            self.move(room.topLeft() + QPoint(max(across, 0), 48))
        self.showNormal()
        self.raise_()

    def closeEvent(self, event: QCloseEvent) -> None:
        """With no tray this is the only way to pause or quit, so it is minimised instead."""
        if event.spontaneous() and not QSystemTrayIcon.isSystemTrayAvailable():
            event.ignore()
            self.showMinimized()

    def _open_menu(self) -> None:
        self._menu.popup(self._more.mapToGlobal(self._more.rect().bottomLeft()))
