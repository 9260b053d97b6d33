"""Opens the other windows, and hands the headset to those that need it."""

from __future__ import annotations

import logging
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QWidget

from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.live.loop import LiveLoop
from neuromouse.safety.hands import hands
from neuromouse.safety.protections import NIGHT
from neuromouse.storage.home import open_store, protections
from neuromouse.ui.full_screen import FullScreen
from neuromouse.ui.stage import Stage
from neuromouse.ui.tray.pointing import Pointing
from profiles.errors import StoreError

log = logging.getLogger(__name__)

_HEADSET = "headset"
"""One name for all the windows that take the headset, since only one can have it."""


def current_profile(wanted: str | None = None) -> str | None:
    with open_store() as store:
        names = store.names()
        uids = {store.profile(name).uid for name in names}
        if protections().dependants() - uids:  # Another person's beacons and decoder will not do.
            raise StoreError(
                tr("The profile that was in use is gone: choose another, or choose Set up.")
            )
        return wanted if wanted in names else store.last_used() or next(iter(names), None)


class Windows(QObject):
    """Each window's code is imported when it is first asked for, so that the tray starts fast."""

    failed = Signal(str)
    changed = Signal()

    def __init__(self, pointing: Pointing) -> None:
        super().__init__()
        self.open: dict[str, QWidget] = {}
        self._pointing = pointing

    @property
    def has_headset(self) -> bool:
        return _HEADSET in self.open

    @property
    def obstacle(self) -> str:
        """While one has the headset. A window that is not known to occupy the user strands them."""
        shown = [window for window in QApplication.topLevelWidgets() if window.isVisible()]
        for stage in (stage for window in shown for stage in window.findChildren(Stage)):
            if stage.running is not None:
                return stage.running.loop.obstacle
        is_under_way = any(isinstance(one, FullScreen) and one.is_under_way for one in shown)
        return "" if is_under_way else "window"

    def setup(self) -> None:
        from neuromouse.ui.wizard.window import SetupWizard

        self._show(_HEADSET, lambda: SetupWizard(self._pointing.profile))

    def morning_check(self) -> None:
        from neuromouse.ui.morning import MorningCheck

        def make() -> QWidget:
            window = MorningCheck(self._profile)
            window.closed.connect(lambda: protections().lift(NIGHT))  # It starts the day.
            return window

        self._show(_HEADSET, make)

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

    def close(self) -> None:
        while self.open:
            self.open.popitem()[1].close()

    @property
    def _profile(self) -> str:
        return self._pointing.profile or ""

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
                    self._pointing.start()
        if (window := self.open.get(name)) is not None:
            window.show()
            window.raise_()
            window.activateWindow()
        self.changed.emit()

    def _adopt(self, name: str, window: QWidget) -> None:
        self.open[name] = window
        window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        window.destroyed.connect(lambda: self._on_closed(name))
        if hasattr(window, "profile_changed"):
            window.profile_changed.connect(lambda profile: self._on_change(name, profile))
        if hasattr(window, "flicker_forbidden"):
            window.flicker_forbidden.connect(self._take_headset_back)

    def _take_headset_back(self) -> None:
        """Such a window goes by the settings that it read when it opened."""
        if (window := self.open.get(_HEADSET)) is not None:
            window.close()

    def _on_change(self, name: str, profile: str) -> None:
        if name == _HEADSET:
            self._pointing.choose(profile)
        elif profile == self._pointing.profile and not self.has_headset:
            self._pointing.reload()

    def _on_closed(self, name: str) -> None:
        if self.open.pop(name, None) is not None and name == _HEADSET:
            self._carry_on()
        self.changed.emit()

    def _let_go_of(self, profile: str) -> None:
        if profile == self._pointing.profile:
            self._pointing.choose(None)
            for name in self.open.keys() - {"profiles", "doctor"}:
                self.open.pop(name).close()

    def _carry_on(self) -> None:
        if self._pointing.running is None and not self.has_headset:
            try:
                self._pointing.profile = current_profile(self._pointing.profile)
            except StoreError as error:
                log.warning("The profiles could not be listed: %s", error)
            self._pointing.start()
