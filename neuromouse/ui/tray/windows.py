"""Opens the other windows, and hands the headset to those that need it."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QWidget

from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.live.loop import LiveLoop
from neuromouse.safety.hands import hands
from neuromouse.storage.demonstration import is_demonstration, names_demonstration
from neuromouse.storage.home import open_store, protections
from neuromouse.ui.banner import has_banner, show_banner
from neuromouse.ui.full_screen import FullScreen
from neuromouse.ui.stage import Stage
from neuromouse.ui.tray.pointing import Pointing
from profiles.errors import StoreError

log = logging.getLogger(__name__)

_HEADSET = "headset"
"""One name for all the windows that take the headset, since only one can have it."""
_OF_NO_PROFILE = {"profiles", "doctor", "help"}
_FITTING_S = 600.0
"""How long a night or a Pause goes on keeping the alarm quiet, while the headset is put on."""


def current_profile(wanted: str | None = None) -> str | None:
    """A demonstration is taken only if it is `wanted`."""
    with open_store() as store:
        profiles = [store.profile(name) for name in store.names()]
        dependants = protections().dependants()
        if dependants - {each.uid for each in profiles}:  # Another person's decoder will not do.
            raise StoreError(
                tr("The profile that was in use is gone: choose another, or choose Set up.")
            )
        real = [each for each in profiles if each.name == wanted or not is_demonstration(each)]
        last = store.last_used()
        real.sort(key=lambda one: (one.name != wanted, one.name != last, one.uid not in dependants))
        return real[0].name if real else None


class Windows(QObject):
    """Each window's code is imported when it is first asked for, so that the tray starts fast."""

    failed = Signal(str)
    changed = Signal()
    headset_returned = Signal(bool)
    """With whether the window that had it started the day."""

    def __init__(self, pointing: Pointing) -> None:
        super().__init__()
        self.open: dict[str, QWidget] = {}
        self._pointing = pointing
        self._quiet_until_s = 0.0
        self._starts_day = False

    @property
    def has_headset(self) -> bool:
        return _HEADSET in self.open

    @property
    def obstacle(self) -> str:
        """While one has the headset. A window that is not known to occupy the user strands them."""
        borrower = self.open[_HEADSET]
        if has_banner(borrower):
            return "demonstration"
        if getattr(borrower, "is_fitting", False) and time.monotonic() < self._quiet_until_s:
            return ""
        shown = [window for window in QApplication.topLevelWidgets() if window.isVisible()]
        for stage in (stage for window in shown for stage in window.findChildren(Stage)):
            if stage.running is not None:
                return stage.running.loop.obstacle
        is_under_way = any(isinstance(one, FullScreen) and one.is_under_way for one in shown)
        return "" if is_under_way else "window"

    def setup(self) -> None:
        from neuromouse.ui.wizard.window import SetupWizard

        def make() -> QWidget:
            wizard = SetupWizard(self._pointing.profile)
            wizard.finished.connect(self._start_day)
            return wizard

        self._show(_HEADSET, make)

    def morning_check(self) -> None:
        """It starts the day as it opens: whoever leaves it, or a crash, must not leave a Pause."""
        from neuromouse.ui.morning import MorningCheck

        if not self._pointing.is_demonstration:
            hands.require(tr("Morning check"))
            if self._pointing.protections.is_paused:
                self._quiet_until_s = time.monotonic() + _FITTING_S
            self._start_day()
        self._show(_HEADSET, lambda: MorningCheck(self._profile))

    def start_day(self) -> None:
        from neuromouse.ui.morning import has_morning_check

        pointing = self._pointing
        if not pointing.is_demonstration and has_morning_check(self._profile):
            return self.morning_check()
        self._start_day()
        if not self.has_headset:
            self._give_headset_back()

    def end_day(self) -> None:
        from neuromouse.ui.evening import EveningWindow

        self._pointing.end_day()
        self._starts_day = False
        for name in (_HEADSET, "ask"):
            self._close(name)
        self._show("evening", lambda: EveningWindow(self._pointing.profile, self.start_day))

    def practice(self, hands_free: bool = False) -> None:
        from neuromouse.ui.practice.window import PracticeWindow

        hands_free = hands_free or hands.is_users_doing
        self._show(
            _HEADSET, lambda: PracticeWindow(self._profile, hands_free=hands_free), hands_free
        )

    def pointing_test(self) -> None:
        from neuromouse.ui.pointing_test import PointingTestWindow

        self._show(_HEADSET, lambda: PointingTestWindow(self._profile))

    def ask(self) -> None:
        from neuromouse.ui.asking import AskWindow

        def make() -> QWidget:
            pointing = self._pointing
            window = AskWindow(self._profile, pointing.tell, lambda: pointing.has_engine)
            pointing.event_seen.connect(window.see)
            return window

        self._show("ask", make)

    def settings(self) -> None:
        from neuromouse.ui.settings import SettingsWindow

        self._show("settings", lambda: SettingsWindow(self._profile))

    def history(self) -> None:
        from neuromouse.ui.history.window import HistoryWindow

        self._show("history", lambda: HistoryWindow(self._profile))

    def profiles(self) -> None:
        from neuromouse.ui.profiles import ProfilesWindow

        def make() -> QWidget:
            window = ProfilesWindow(self._pointing.profile)
            window.about_to_change.connect(self._let_go_of)
            window.changed.connect(self._carry_on)
            return window

        self._show("profiles", make)

    def doctor(self) -> None:
        from neuromouse.ui.doctor import DoctorWindow

        # It moves the pointer, and gets the same right of way as a hand.
        self._pointing.ask(LiveLoop.feel_hand)
        self._show("doctor", DoctorWindow)

    def help(self) -> None:
        from neuromouse.ui.help.window import HelpWindow

        self._show("help", HelpWindow)

    def close(self) -> None:
        while self.open:
            self.open.popitem()[1].close()

    @property
    def _profile(self) -> str:
        return self._pointing.profile or ""

    def _start_day(self) -> None:
        """The caregiver is shown the user's mouse once the headset is free."""
        self._pointing.start_day()
        self._starts_day = True
        self._close("evening")

    def _close(self, name: str) -> None:
        if (window := self.open.get(name)) is not None:
            window.close()

    def _show(self, name: str, make: Callable[[], QWidget], ends_by_itself: bool = False) -> None:
        if name not in self.open:
            if name == _HEADSET:
                if not ends_by_itself:
                    hands.require(tr("A window that takes the headset"))
                self._pointing.stop()
            try:
                self._adopt(name, make())
            except (NeuroMouseError, StoreError) as error:
                self.failed.emit(str(error))
            finally:
                # Whatever went wrong, the user must get their mouse back.
                if name == _HEADSET and name not in self.open:
                    self._give_headset_back()
        if (window := self.open.get(name)) is not None:
            window.show()
            window.raise_()
            window.activateWindow()
        self.changed.emit()

    def _adopt(self, name: str, window: QWidget) -> None:
        self.open[name] = window
        window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        window.destroyed.connect(lambda: self._on_closed(name))
        if self._pointing.is_demonstration and name not in _OF_NO_PROFILE:
            show_banner(window, getattr(window, "follows_profile", True))
        if hasattr(window, "profile_changed"):
            window.profile_changed.connect(lambda profile: self._on_change(name, profile))
        if hasattr(window, "flicker_forbidden"):
            # A window that has the headset goes by the settings that it read when it opened.
            window.flicker_forbidden.connect(lambda: self._close(_HEADSET))

    def _on_change(self, name: str, profile: str) -> None:
        if name == _HEADSET:
            if not (self._pointing.is_needed and names_demonstration(profile)):
                self._pointing.choose(profile)
        elif profile == self._pointing.profile and not self.has_headset:
            self._pointing.reload()

    def _on_closed(self, name: str) -> None:
        if self.open.pop(name, None) is not None and name == _HEADSET:
            self._give_headset_back()
        self.changed.emit()

    def _give_headset_back(self) -> None:
        self._carry_on()
        starts_day, self._starts_day, self._quiet_until_s = self._starts_day, False, 0.0
        self.headset_returned.emit(starts_day)

    def _let_go_of(self, profile: str) -> None:
        if profile == self._pointing.profile:
            self._pointing.choose(None)
            for name in self.open.keys() - _OF_NO_PROFILE:
                self.open.pop(name).close()

    def _carry_on(self) -> None:
        if self._pointing.running is None and not self.has_headset:
            try:
                self._pointing.profile = current_profile(self._pointing.profile)
            except StoreError as error:
                log.warning("The profiles could not be listed: %s", error)
            self._pointing.start()
