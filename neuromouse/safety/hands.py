"""The one place that tells a real hand from our own clicks and keys.

No system marks ours reliably, so whatever happens in our windows just after one is taken for the
user's doing. A step that could leave them without a way back calls `require` first.
"""

from __future__ import annotations

import math
import time
from collections import deque

from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr

_TURNS = 8  # about two seconds


class NeedsHandError(NeuroMouseError):
    """The user asked for something that only a caregiver may do."""


class Hands:
    def __init__(self) -> None:
        self._own_at_s = -math.inf
        self._turns_s: deque[float] = deque(maxlen=_TURNS)

    def note_own(self) -> None:
        """Just before a click or a key is sent for the user. From any thread."""
        self._own_at_s = time.perf_counter()

    def note_turn(self) -> None:
        """Our windows have caught up with their input. Turns are counted, not timed, since a
        window that hangs for a while gets the click late.
        """
        self._turns_s.append(time.perf_counter())

    def forget(self) -> None:
        """Our windows have gone."""
        self._turns_s.clear()

    @property
    def is_users_doing(self) -> bool:
        return self._own_at_s >= min(self._turns_s.copy(), default=math.inf)

    def require(self, step: str) -> None:
        if self.is_users_doing:
            text = tr("“{step}” needs a helper's hand on the real mouse, so nothing has changed.")
            raise NeedsHandError(text.format(step=step.rstrip("…")))


hands = Hands()
