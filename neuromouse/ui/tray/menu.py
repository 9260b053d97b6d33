"""The tray's menu. The small window shows the same one."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu

from neuromouse.app.home import open_store
from neuromouse.app.translation import tr
from neuromouse.ui.flicker import flicker_switch
from neuromouse.ui.tray.pointing import Pointing
from neuromouse.ui.tray.windows import Windows
from profiles.errors import StoreError

_SECOND_THOUGHTS_S = 180.0


class Menu(QMenu):
    quit_chosen = Signal()
    state_chosen = Signal()
    warned = Signal(str)

    def __init__(self, pointing: Pointing, windows: Windows) -> None:
        super().__init__("NeuroMouse")
        self._pointing, self._windows = pointing, windows
        self._warned: tuple[str, float] = ("", 0.0)
        self.state = self._add("", self.state_chosen.emit)
        self.alarm = self._add(tr("Stop the alarm"), pointing.silence_alarm)
        self.addSeparator()
        self.pause = self._add("", self._toggle_pause)
        self.wake = self._add("", self._toggle_sleep)
        self.profiles = self.addMenu(tr("Profile"))
        self.modes = self._add_modes()
        self.addSeparator()
        self._of_profile = [
            self._add_risky(tr("Morning check…"), windows.morning_check),
            self._add(tr("Practice…"), windows.practice),
            self._add_risky(tr("Pointing test…"), windows.pointing_test),
            self._add(tr("History…"), windows.history),
            self._add(tr("Settings…"), windows.settings),
        ]
        self.addSeparator()
        self._add_risky(tr("Set up…"), windows.setup)
        self._add(tr("Manage profiles…"), windows.profiles)
        self._add(tr("Check this computer…"), windows.doctor)
        self.addSeparator()
        self.quit = self._add_risky(tr("Quit"), self.quit_chosen.emit)
        self.aboutToShow.connect(self.list_profiles)
        self.list_profiles()

    @property
    def headline(self) -> str:
        if self._windows.has_headset:
            return tr("Paused: another NeuroMouse window has the headset")
        if self._pointing.profile is None:
            return tr("Not set up")
        return self._pointing.situation.headline

    def refresh(self) -> None:
        pointing, situation = self._pointing, self._pointing.situation
        state = situation.state.state if situation.state else None
        self.state.setText(self.headline)
        self.alarm.setVisible(bool(situation.notices.get("alarm")))
        self.pause.setText(tr("Resume") if self._is_held else tr("Pause"))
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
            action.triggered.connect(lambda *_, n=name, s=switch: self._think_twice(n, s))
        self.refresh()

    @property
    def _is_held(self) -> bool:
        return self._pointing.is_paused or flicker_switch.is_stopped

    def _add(self, text: str, act: Callable[[], object]) -> QAction:
        action = self.addAction(text)
        action.triggered.connect(lambda: act())
        return action

    def _add_risky(self, text: str, act: Callable[[], object]) -> QAction:
        return self._add(text, partial(self._think_twice, text, act))

    def _add_modes(self) -> QActionGroup:
        menu, group = self.addMenu(tr("Mode")), QActionGroup(self)
        for mode, text in (("zoom", tr("Zoom")), ("steer", tr("Steer"))):
            action = group.addAction(menu.addAction(text))
            action.setCheckable(True)
            action.setData(mode)
            action.triggered.connect(
                lambda *_, mode=mode: self._pointing.ask(lambda loop: loop.set_mode(mode))
            )
        return group

    def _think_twice(self, text: str, act: Callable[[], object]) -> None:
        """One stray click by EEG must not leave the user with no mouse."""
        was_warned = self._warned[0] == text and time.monotonic() < self._warned[1]
        if was_warned or not self._pointing.is_users_doing:
            act()
            return
        self._warned = (text, time.monotonic() + _SECOND_THOUGHTS_S)
        warning = tr(
            "After “{entry}” you may need a helper to get the mouse back. "
            "If you mean it, choose it again."
        )
        self.warned.emit(warning.format(entry=text.rstrip("…")))

    def _toggle_pause(self) -> None:
        if self._is_held:
            self._pointing.resume()
        elif self._pointing.is_users_doing:
            # Only a hand can end a pause, whereas the user can end sleep.
            self._pointing.tell(lambda engine: engine.sleep("user"))
        else:
            self._pointing.pause()

    def _toggle_sleep(self) -> None:
        if self._pointing.situation.is_awake:
            self._pointing.tell(lambda engine: engine.sleep("caregiver"))
        else:
            self._pointing.tell(lambda engine: engine.wake("caregiver"))
