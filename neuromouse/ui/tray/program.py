"""Ties the tray icon, the small window and the pointing together, from start to quit."""

from __future__ import annotations

import logging
import sys
from collections.abc import Callable
from types import TracebackType

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QApplication, QSystemTrayIcon

from neuromouse.eeg.sources.link import Clock
from neuromouse.errors import DesktopError
from neuromouse.events import Chosen, Event, Notice, State
from neuromouse.language.translation import tr
from neuromouse.live.bells import sound_problem
from neuromouse.live.heartbeat import Heartbeat
from neuromouse.live.instance import SHOW, take_request
from neuromouse.live.loop import LiveLoop
from neuromouse.live.plan import Plan, Request
from neuromouse.live.protecting import alarm_in_words
from neuromouse.live.sentry import MOUSE
from neuromouse.safety.hands import hands
from neuromouse.storage.home import take_notices
from neuromouse.training.wizard.news import ask_about_eyes, take_news
from neuromouse.ui.application import create_application
from neuromouse.ui.banner import show_banner
from neuromouse.ui.beacons.painter import painter
from neuromouse.ui.flicker import flicker_switch
from neuromouse.ui.icons import state_icon
from neuromouse.ui.tray.hand_over import HandOver
from neuromouse.ui.tray.menu import ControlPanel, Menu
from neuromouse.ui.tray.pointing import Pointing
from neuromouse.ui.tray.presence import Presence
from neuromouse.ui.tray.windows import Windows, current_profile
from profiles.errors import StoreError

log = logging.getLogger(__name__)

_PULSE_MS = 250
_WINDOWS_PATIENCE_S = 20.0
"""Opening the history for the first time, on a slow computer, is not a hang."""
_ANNOUNCEMENT_MS = 20_000
_RETRY_MS = 10_000
_EYES_FIRST_MS, _EYES_EVERY_MS = 120_000, 86_400_000  # reading the history must not slow the start


class Program(QObject):
    """`say` is given each message, for a terminal."""

    _rang = Signal()

    def __init__(
        self,
        request: Request,
        heartbeat: Heartbeat,
        say: Callable[[str], object],
        clock: Clock | None = None,
    ) -> None:
        super().__init__()
        self.failure: Exception | None = None
        self.pointing = Pointing(request, heartbeat, clock)
        self.windows = Windows(self.pointing)
        self.menu = Menu(self.pointing, self.windows)
        self.panel = ControlPanel(self.menu)
        self.hand_over = HandOver(self)
        self.icon = QSystemTrayIcon(state_icon("paused"))
        self.icon.setContextMenu(self.menu)
        self._request, self._heartbeat, self._say = request, heartbeat, say
        self._announcements: list[str] = []
        self._shown: object = None
        self._had_tray: bool | None = None
        self._sentry, self._was_ringing = heartbeat.sentry, False
        self._is_paused = False
        self._check_in = heartbeat.watch("windows", _WINDOWS_PATIENCE_S)
        self._pulse = QTimer(self, interval=_PULSE_MS)
        self._pulse.timeout.connect(self._look_around)
        self._hush = QTimer(self, singleShot=True, interval=_ANNOUNCEMENT_MS)
        self._hush.timeout.connect(self._clear_overlay)
        self._eyes = QTimer(self, singleShot=True)
        self._eyes.timeout.connect(self._mind_the_eyes)
        self._sentry.bells.append(lambda _: self._rang.emit())
        self._rang.connect(self._back_up_the_sound)
        Presence(self).felt.connect(self._sentry.reassure)
        self.icon.activated.connect(self._on_activated)
        self.menu.quit_chosen.connect(self.quit)
        self.menu.state_chosen.connect(self.panel.present)
        self.menu.warned.connect(self._show_on_overlay)
        self.windows.failed.connect(self.announce)
        self.windows.headset_returned.connect(self._show_who_is_in_control)
        self.hand_over.changed.connect(self._refresh)
        self.hand_over.ended.connect(self._put_panel_away)
        self.pointing.ended.connect(self.quit)
        self.pointing.event_seen.connect(self.hand_over.see)
        self.pointing.event_seen.connect(self._see)
        for changed in (self.pointing.changed, self.windows.changed, flicker_switch.changed):
            changed.connect(self._refresh)

    def start(self, plan: Plan | None = None) -> None:
        self._pulse.start()
        QTimer.singleShot(0, self, lambda: log.info("Tray shown"))
        self._look_around()
        self._start_pointing(plan)

    def _start_pointing(self, plan: Plan | None = None) -> None:
        if self.pointing.running is not None or self.windows.has_headset:
            return  # A caregiver has been quicker than the next attempt.
        try:
            self.pointing.profile = plan.profile if plan else current_profile()
        except StoreError as error:
            self.pointing.problem = str(error)
            self.announce(" ".join(take_notices()))
            self._refresh()
            self.panel.present()
            QTimer.singleShot(_RETRY_MS, self, self._start_pointing)
            return
        self.pointing.start(plan)
        self.menu.list_profiles()
        for text in (*take_notices(), self.pointing.keys.problem):
            self.announce(text)
        if self.pointing.profile and self._request.source is None:
            self.announce(take_news(self.pointing.profile))
            self._eyes.start(_EYES_FIRST_MS)
            self.announce(sound_problem())
        if self._request.is_restart:
            self._show_on_overlay(tr("NeuroMouse stopped unexpectedly and has started again."))
        if self.pointing.profile is None:
            QTimer.singleShot(0, self, self.windows.setup)
        elif self.pointing.problem:
            self._say(self.pointing.problem)
            self.panel.present()
        elif self.pointing.protections.is_paused:  # Nothing else would remind anyone.
            self.panel.present()

    def announce(self, text: str | None) -> None:
        """Briefly on the screen, and from then on in the small window."""
        if text and text not in self._announcements:
            self._announcements.append(text)
            self._show_on_overlay(text)
            self._refresh()
            if self.pointing.running is None:
                self.panel.present()

    def quit(self, failure: Exception | None = None) -> None:
        self.failure = failure
        self._pulse.stop()
        hands.forget()
        self.pointing.close()
        self.windows.close()
        self.icon.hide()
        self.panel.hide()
        QApplication.exit()

    def _look_around(self) -> None:
        self._check_in()
        hands.note_turn()
        self._keep_watch()
        if self.menu.is_being_read:
            self.pointing.ask(LiveLoop.feel_hand)
        if self._heartbeat.should_stop:
            QTimer.singleShot(0, self, self.quit)
        # At login the tray often starts after the programs that live in it.
        has_tray = QSystemTrayIcon.isSystemTrayAvailable()
        if has_tray != self._had_tray:
            self._had_tray = has_tray
            self.icon.setVisible(has_tray)
            self.panel.hide() if has_tray else self.panel.present()
        if take_request(SHOW):
            self.panel.present()

    def _keep_watch(self) -> None:
        sentry, running = self._sentry, self.pointing.running
        beacons = running.overlay.beacons if running else None
        is_dark = beacons and (
            beacons.is_over_limit or (beacons.is_flickering and not painter().is_ready)
        )
        sentry.report("windows", "no_beacons" if is_dark else "")
        if running is None:
            obstacle = "demonstration" if self.pointing.is_demonstration else "no_profile"
            obstacle = self.windows.obstacle if self.windows.has_headset else obstacle
            sentry.report(MOUSE, obstacle if self.pointing.is_needed else "")
        sentry.tick()
        was_paused, self._is_paused = self._is_paused, sentry.protections.is_paused
        if was_paused and not self._is_paused:
            self._put_panel_away()
        if (sentry.alarm is not None) != self._was_ringing:
            self._was_ringing = not self._was_ringing
            self._refresh()
            self.panel.present() if self._was_ringing else self._put_panel_away()

    def _show_who_is_in_control(self, starts_day: bool) -> None:
        """A window has closed, and its last page may have sounded as if all were well."""
        pointing = self.pointing
        if starts_day and pointing.running is not None and pointing.profile:
            self.hand_over.begin(pointing.profile)
        is_held = pointing.protections.is_paused or pointing.running is None
        is_told = pointing.is_night and "evening" in self.windows.open
        if (starts_day or is_held) and not is_told:
            self.panel.present()

    def _put_panel_away(self) -> None:
        is_wanted = self._sentry.alarm or self.hand_over.news[0]
        if self._had_tray and not is_wanted and self.pointing.running is not None:
            self.panel.hide()

    def _back_up_the_sound(self) -> None:
        if problem := sound_problem(self._sentry.is_mute):
            QApplication.beep()
            self.announce(problem)

    def _refresh(self) -> None:
        self.menu.refresh()
        if (
            self.pointing.running is None
            or self.pointing.protections.is_paused
            or self._sentry.alarm
        ):
            self.hand_over.end()
        situation, profile, alarm = (
            self.pointing.situation,
            self.pointing.profile,
            self._sentry.alarm,
        )
        why = alarm_in_words(alarm) if alarm else self._why_there_is_no_mouse()
        messages = list(filter(None, (why, *situation.messages, *self._announcements)))
        news = self.hand_over.news
        icon = "fault" if alarm else situation.icon
        shown = (icon, profile, messages, news, self.menu.headline, self.menu.pause.text())
        if shown != self._shown:
            self._shown = shown
            self.icon.setIcon(state_icon(icon))
            self.icon.setToolTip(f"NeuroMouse: {self.menu.headline}")
            show_banner(self.panel, self.pointing.is_demonstration)
            self.panel.say(icon, profile, list(dict.fromkeys(messages)), news)

    def _why_there_is_no_mouse(self) -> str:
        if self.pointing.is_night:
            return tr("There is no mouse and no alarm until you choose Start the day.")
        if self.pointing.protections.is_paused:
            running = self.pointing.running
            can_call = running is not None and not running.loop.uses_beacons
            words = tr("They have no mouse until you choose Resume, and nothing will remind you.")
            return words if can_call else f"{words} {tr('They cannot call for help.')}"
        if self.pointing.is_demonstration:
            return tr("To watch them, choose Practice in the menu, and start the tutorial.")
        return ""

    def _mind_the_eyes(self) -> None:
        self._eyes.start(_EYES_EVERY_MS)
        if self.pointing.profile:
            self.announce(ask_about_eyes(self.pointing.profile))

    def _see(self, event: Event) -> None:
        if isinstance(event, Chosen) and event.name == "practice":
            QTimer.singleShot(0, self, lambda: self.windows.practice(hands_free=True))
        elif isinstance(event, State) and event.detail:
            self._say(event.detail)
        elif isinstance(event, Notice) and event.text and event.topic != "headset":
            self._say(event.text)

    def _show_on_overlay(self, text: str) -> None:
        self.pointing.ask(lambda loop: loop.notice("tray", text))
        self._hush.start()

    def _clear_overlay(self) -> None:
        self.pointing.ask(lambda loop: loop.notice("tray", None))

    def _on_activated(self, reason: QSystemTrayIcon.ActivationReason) -> None:
        """A left click, the user's default action, opens the menu too. macOS does so itself."""
        if reason == QSystemTrayIcon.ActivationReason.Trigger and sys.platform != "darwin":
            self.menu.popup(QCursor.pos())


def run_program(
    request: Request, heartbeat: Heartbeat, say: Callable[[str], object], plan: Plan | None = None
) -> None:
    """Until it is quit. Raises whatever ended the pointing."""
    application = create_application()
    sys.excepthook = _log_surprise
    program = Program(request, heartbeat, say)
    program.start(plan)
    if application.exec():
        program.failure = DesktopError("The desktop has gone away.")
    program.pointing.close()
    if program.failure is not None:
        raise program.failure


def _log_surprise(kind: type[BaseException], error: BaseException, _: TracebackType | None) -> None:
    """A fault in one window is no reason to take the mouse away."""
    log.error("Unexpected %s in a window", kind.__name__, exc_info=error)
