"""The practice window that the tray opens."""

from __future__ import annotations

import time

from neuromouse.app.translation import tr
from neuromouse.app.wizard.game import hands_free_plan
from neuromouse.app.wizard.headset import SourceMaker
from neuromouse.eeg.sources.opening import make_source
from neuromouse.ui.practice import exercise
from neuromouse.ui.practice.choices import PracticeChoices, make_exercise
from neuromouse.ui.widgets import label
from neuromouse.ui.wizard.frame import Frame, Page

_IDLE_S = 180.0


class PracticeWindow(Frame):
    """With `hands_free` it plays the next game and closes. Otherwise it closes when left idle:
    while it is open the user has no mouse.
    """

    finishing_steps = ("practice",)

    def __init__(
        self, profile: str, hands_free: bool = False, *, make_source: SourceMaker = make_source
    ) -> None:
        super().__init__(tr("Practice"), [("practice", tr("Practice"))])
        self.profile, self.make_source = profile, make_source
        self.go_to(lambda: HandsFreePage(self) if hands_free else ChoicesPage(self))
        self.cancel.hide()

    def page_after(self, page: Page) -> None:
        return None

    def let_go(self) -> None:
        self.profile_changed.emit(self.profile)


class _WaitingPage(Page):
    step = "practice"

    def __init__(self, window: PracticeWindow, patience_s: float) -> None:
        super().__init__(window)
        self.title, self.next_text = (
            tr("Practice for {name}").format(name=window.profile),
            tr("Close"),
        )
        self._patience_s, self._busy_at_s = patience_s, time.monotonic()

    def refresh(self) -> None:
        if self.frame.full_screen:
            self._busy_at_s = time.monotonic()
        elif time.monotonic() - self._busy_at_s > self._patience_s:
            self.frame.close()


class ChoicesPage(_WaitingPage):
    def __init__(self, window: PracticeWindow) -> None:
        super().__init__(window, _IDLE_S)
        self.choices = PracticeChoices(window, window.profile, window.make_source)
        idle = tr(
            "The pointer is off while this is open, so it closes by itself after 3 idle minutes."
        )
        self.fill(self.choices, label(idle, "small"), None)


class HandsFreePage(_WaitingPage):
    def __init__(self, window: PracticeWindow) -> None:
        super().__init__(window, exercise.READING_S)
        self._window, self._has_tried = window, False
        self.fill(label(tr("This window closes by itself.")), None)

    def refresh(self) -> None:
        if self.isVisible() and not self._has_tried:  # Once shown, so that the game lies on top.
            self._has_tried = True
            name, sources = self._window.profile, self._window.make_source
            screen = make_exercise(name, hands_free_plan(name), sources, hands_free=True)
            self.frame.show_full_screen(screen, self.frame.close)
        super().refresh()
