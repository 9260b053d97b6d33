"""What the games and the tutorial share: they start, wait and end without needing a hand."""

from __future__ import annotations

import math
import time

from neuromouse.language.translation import tr
from neuromouse.settings import Settings
from neuromouse.ui.full_screen import FullScreen

READING_S = 15.0
"""How long instructions and results stay up."""
PATIENCE_S = 60.0
"""A user alone has no mouse while this screen is up, so it does not outstay a fault."""


class Exercise(FullScreen):
    """A subclass starts in `begin`, follows in `follow`, and calls `conclude` at the end."""

    def __init__(
        self, title: str, instruction: str, settings: Settings, *, flickers: bool, hands_free: bool
    ) -> None:
        super().__init__(title, settings, uses_flicker=flickers)
        self.hands_free = hands_free
        self.has_begun = False
        self.conclusion: tuple[str, str] | None = None
        """A heading and a message, once it is over."""
        self._introduction = (title, instruction)
        self._since_s = time.monotonic()

    @property
    def is_under_way(self) -> bool:
        return super().is_under_way and time.monotonic() - self._since_s < 1.0

    def begin(self) -> None:
        raise NotImplementedError

    def follow(self) -> bool:
        """Keep the picture up to date, and say whether the exercise is moving."""
        raise NotImplementedError

    def conclude(self, heading: str, message: str) -> None:
        self.conclusion, self._since_s = (heading, message), time.monotonic()
        self.stop_button.hide()
        self.update()

    def refresh(self) -> None:
        waited_s = time.monotonic() - self._since_s
        left = math.ceil(READING_S - waited_s)
        if self.conclusion:
            self.hold(*self.conclusion, tr("Close ({seconds})").format(seconds=left), self.close)
            if left <= 0:
                self.close()
        elif not self.has_begun and not self.is_flicker_stopped and self.hands_free:
            self.hold(
                *self._introduction, tr("Start ({seconds})").format(seconds=left), self._begin
            )
            if left <= 0:
                self._begin()
        elif self.has_begun and self.follow():
            self._since_s = time.monotonic()
        elif waited_s > PATIENCE_S * (1 if self.hands_free else 10):
            self.close()
        elif self.is_flicker_stopped:
            self.hold_for_caregiver()
        elif not self.has_begun:
            self.hold(*self._introduction, tr("Start"), self._begin)

    def _begin(self) -> None:
        self.has_begun, self.is_paused, self._since_s = True, False, time.monotonic()
        self.hold()
        self.begin()
