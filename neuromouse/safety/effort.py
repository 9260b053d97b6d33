"""Whether the user is trying to do something, and whether that gets them anywhere."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.events import Event, RegionOffer, State

_EFFORT_NATS, _MOST_NATS = 8.0, 12.0
_MEMORY_S = 20.0
_TRYING_SHARE = 0.3
"""Of the last seconds, spent in an effort. Replayed rest all but never gave more."""
_VAIN_ANSWERS, _VAIN_LIMITS_S = 20, (120.0, 600.0)
_GIVING_UP_S = 120.0
"""Someone who tried in vain and gave up still needs help, so it is forgotten slowly."""
_FINISHED = ("click", "press", "scroll", "key", "said", "answer")


class Effort:
    def __init__(self) -> None:
        self.successes = 0
        """How often they have got somewhere."""
        self.is_in_vain = False
        self._leads: Floats = np.zeros(0)
        self._share = self._vain_s = 0.0
        self._furthest: dict[str, float] = {}

    @property
    def is_trying(self) -> bool:
        return self._share >= _TRYING_SHARE

    def weigh(self, nats: Floats, elapsed_s: float, answer_s: float) -> None:
        """`nats` is one hop's evidence over answers, rest last. An answer takes `answer_s`."""
        if len(self._leads) != len(nats) - 1:
            self._leads = np.zeros(len(nats) - 1)
        self._leads = np.clip(self._leads + nats[:-1] - nats[-1], 0.0, _MOST_NATS)
        is_effort = float(self._leads.max() >= _EFFORT_NATS)
        self._share += (is_effort - self._share) * min(elapsed_s / _MEMORY_S, 1.0)
        patience_s = min(max(_VAIN_ANSWERS * answer_s, _VAIN_LIMITS_S[0]), _VAIN_LIMITS_S[1])
        self._vain_s += elapsed_s if self.is_trying else -elapsed_s / 2
        self._vain_s = min(max(self._vain_s, 0.0), patience_s + _GIVING_UP_S)
        self.is_in_vain = self._vain_s >= patience_s

    def hear(self, events: Iterable[Event]) -> None:
        for event in events:
            if _is_success(event):
                self.successes += 1
                self._furthest.clear()
            elif isinstance(event, RegionOffer) and event.progress > self._furthest.get(
                event.kind, 0.0
            ):
                # A slow user gets further and further, whereas a lost one only starts again.
                self._furthest[event.kind] = event.progress
            else:
                continue
            self._vain_s, self.is_in_vain = 0.0, False


def _is_success(event: Event) -> bool:
    if isinstance(event, State):
        return event.reason == "user"
    is_unclear = event.type == "answer" and getattr(event, "answer", None) is None
    is_call = getattr(event, "reason", "") == "call"
    return is_call or (event.type in _FINISHED and not is_unclear)
