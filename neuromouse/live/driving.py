"""Drives the desktop's pointer, notices a hand on a real mouse, and outlives a broken pointer."""

from __future__ import annotations

import logging
import math
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress

from neuromouse.desktop.buttons import Buttons
from neuromouse.desktop.pointer import Pointer
from neuromouse.desktop.session import session_type
from neuromouse.eeg.sources.link import Clock
from neuromouse.errors import DesktopError
from neuromouse.events import Click, Event, Key, Move, Press, Rect, Release, Scroll
from neuromouse.language.translation import tr
from neuromouse.safety.hands import hands

log = logging.getLogger(__name__)

_HAND_PX = 3.0
"""A mouse on a desk that is knocked moves less than this."""
_RETRY_S = 5.0
_ARRIVES_S = 1.0
_ASK_AGAIN_S = 60.0
"""On Wayland each attempt may open a consent dialog."""

Point = tuple[int, int]


class Driver:
    def __init__(
        self, open_pointer: Callable[[], Pointer], screens: Sequence[Rect], clock: Clock
    ) -> None:
        self.error: str | None = None
        """Why there is no pointer."""
        self.position: Point | None = None
        self.clicked_at_s = -math.inf
        self._open_pointer, self._screens, self._clock = open_pointer, screens, clock
        self._desktop: tuple[Pointer, Buttons] | None = None
        self._retry_at_s = self._made_at_s = clock.now_s()
        self._sent: deque[Point] = deque(maxlen=8)
        self._missed: tuple[Point, float] | None = None
        """Where the pointer was last sent in vain, and since when it has not followed."""
        self._tried_at_s = -math.inf

    @property
    def is_ready(self) -> bool:
        return self._desktop is not None

    @property
    def is_starting(self) -> bool:
        """For the first moment or two, the lack of a pointer is not worth a pause."""
        has_answered = self.is_ready or self.error is not None
        return not has_answered and self._clock.now_s() - self._made_at_s < _RETRY_S

    def keep_open(self) -> None:
        """Opens the pointer on another thread, since Wayland may wait for a consent dialog."""
        if self._desktop is None and self._clock.now_s() >= self._retry_at_s:
            self._retry_at_s = math.inf
            self._clock.run_aside(self._open)

    def perform(self, event: Event) -> None:
        if self._desktop is None:
            return
        if isinstance(event, Move | Click | Press | Scroll):
            self._sent.append((event.x, event.y))
        if isinstance(event, Click | Release):
            self.clicked_at_s = self._clock.now_s()
        if isinstance(event, Click | Press | Release | Scroll | Key):
            hands.note_own()
        pointer, buttons = self._desktop
        try:
            if isinstance(event, Move | Click | Press):
                self._expect_at((event.x, event.y))
            buttons.perform(event)
            if self._missed and isinstance(event, Move | Click | Press):
                self._note_position(pointer.position())
        except DesktopError as error:
            self._fail(error)

    @property
    def is_astray(self) -> bool:
        """The pointer does not get where it is sent, as when another program confines it."""
        return self._missed is not None and self._clock.now_s() - self._missed[1] > _ARRIVES_S

    def try_again(self) -> None:
        """Nothing else would show that it is free again, since the user has given up."""
        if self._missed and self.is_astray and self._clock.now_s() - self._tried_at_s > _RETRY_S:
            self.perform(Move(0.0, *self._missed[0]))

    def was_moved_by_hand(self) -> bool:
        """X11 does not mark our own moves, so a hand is whatever put the pointer elsewhere."""
        try:
            now = self._desktop[0].position() if self._desktop else None
        except DesktopError as error:
            self._fail(error)
            return False
        if now is None:
            return False
        # Some systems report a move late, so any of the last few is ours.
        arrived = [index for index, sent in enumerate(self._sent) if _is_near(sent, now)]
        self._note_position(now, has_moved=bool(arrived and self.position != now))
        if arrived or self.position is None:
            for _ in range(max(arrived, default=-1) + 1):
                self._sent.popleft()
            self.position = now
        if _is_near(self.position, now):
            return False
        self.position = now
        self._sent.clear()
        return True

    def problem(self) -> str | None:
        """Why a pointer that is open does nothing."""
        problem = self._desktop[0].problem() if self._desktop else None
        confined = tr(
            "The pointer does not get where NeuroMouse sends it. Another program may be holding "
            "it: close games and remote-desktop windows."
        )
        return problem or (confined if self.is_astray else None)

    def set_screens(self, screens: Sequence[Rect]) -> None:
        # The desktop may move the pointer off a screen that went, and that is no hand.
        self._screens, self.position, self._missed = screens, None, None
        if self._desktop:
            self._desktop[0].set_screens(screens)

    def close(self) -> None:
        desktop, self._desktop = self._desktop, None
        if desktop is not None:
            desktop[1].release_all()
            with suppress(DesktopError):
                desktop[0].close()

    def _expect_at(self, place: Point) -> None:
        self._tried_at_s = self._clock.now_s()
        if self.position is not None and not _is_near(place, self.position):
            self._missed = place, self._missed[1] if self._missed else self._tried_at_s

    def _note_position(self, now: Point | None, has_moved: bool = False) -> None:
        if self._missed and (now is None or has_moved or _is_near(now, self._missed[0])):
            self._missed = None

    def _open(self) -> None:
        try:
            pointer = self._open_pointer()
            pointer.set_screens(self._screens)
            self.position = pointer.position()
        except DesktopError as error:
            self._fail(error)
        else:
            self._desktop, self.error = (pointer, Buttons(pointer)), None

    def _fail(self, error: DesktopError) -> None:
        if self.error is None:
            log.warning("The pointer failed: %s", error)
        was_closed = not self.is_ready
        self.close()
        wait_s = _ASK_AGAIN_S if session_type() == "wayland" and was_closed else _RETRY_S
        self.error, self._retry_at_s = str(error), self._clock.now_s() + wait_s


def _is_near(one: Point, other: Point) -> bool:
    return math.dist(one, other) <= _HAND_PX
