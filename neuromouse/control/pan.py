"""Panning: the view moves for as long as a beacon is watched, as Think Pointer's map did."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.beacons import Beacons
from neuromouse.control.dock import SCROLL_ON_NATS, UNFOLD, as_reading, most_cards, strip_of
from neuromouse.control.user import User, by_caution
from neuromouse.decoding.commands import Evidence
from neuromouse.decoding.sequential import SequentialTest
from neuromouse.events import Choice, Rect, RegionOffer
from neuromouse.settings import Settings

WHEEL = {"pan_up": (0, 1), "pan_down": (0, -1), "pan_left": (-1, 0), "pan_right": (1, 0)}
"""Each way's notches, as `Scroll` has them."""

_NOTCH_S = 0.25
_RELEASE_NATS = 3.0  # stopping too soon costs one more look, and too late loses the place
_CLOSES_AFTER_S = 30.0


class Pan:
    """It takes the dock's place. With no beacon to spare for leaving, not looking closes it."""

    def __init__(self, user: User, settings: Settings, beacons: Beacons, whole: Rect) -> None:
        self._user, self._beacons, self._whole = user, beacons, whole
        command_set, edge = user.command_set, settings.dock_edge
        count = min(command_set.rest, beacons.most, most_cards(beacons, edge))
        names = list(WHEEL)[: 4 if count >= 4 else 2]
        names = [*names, UNFOLD][:count] if count > 1 else ["pan_down"]
        self._cards = strip_of(names, beacons, edge)
        self._meanings = dict(zip(command_set.ranked, names, strict=False))
        self._test = SequentialTest(command_set.rest + 1)
        self._needed_nats = by_caution(settings.caution, SCROLL_ON_NATS)
        self._against: Floats = np.zeros(command_set.rest + 1)
        """The evidence for each rival of the answer that is being held."""
        self._is_moving, self._due_s, self._unused_s = False, 0.0, 0.0

    @property
    def expected(self) -> Floats:
        return np.asarray(np.eye(len(self._against))[-1])

    def offer(self, t: float) -> RegionOffer:
        labels = {name: self._user.command_set.commands[c] for c, name in self._meanings.items()}
        choices = tuple(Choice(name, labels[name], card) for name, card in self._cards.items())
        beacons = {labels[name]: self._beacons.on_card(card) for name, card in self._cards.items()}
        return as_reading(RegionOffer(t, {}, choices=choices, beacons=beacons), self._whole)

    def update(self, evidence: Evidence) -> str | None:
        """A way in which to move by one notch now, or `UNFOLD` to leave."""
        user, command_set = self._user, self._user.command_set
        self._unused_s += evidence.elapsed_s
        if user.held != command_set.rest:
            return self._follow(evidence)
        leads = command_set.sharpness * self._test.update(evidence)
        for command, name in self._meanings.items():
            if leads[command] >= self._needed_nats:
                user.answered(command, self._beacons.on_card(self._cards[name]))
                self._is_moving, self._due_s = True, _NOTCH_S
                return name
        return UNFOLD if self._unused_s > _CLOSES_AFTER_S else None

    def _follow(self, evidence: Evidence) -> str | None:
        """The answer that opened this is held at first too, and moves nothing."""
        user, now = self._user, self._user.command_set.sharpness * evidence.log_likelihood
        self._against = np.maximum(self._against + now - now[user.held], 0.0)
        if self._against.max() >= _RELEASE_NATS or (not self._is_moving and self._has_waited):
            user.answered(user.command_set.rest)
            self._is_moving, self._against[:] = False, 0.0
            self._test.reset()
        if not self._is_moving:
            return None
        self._unused_s, self._due_s = 0.0, self._due_s - evidence.elapsed_s
        if self._due_s > 1e-6:
            return None
        self._due_s += _NOTCH_S
        return self._meanings[user.held]

    @property
    def _has_waited(self) -> bool:
        return self._unused_s > 2 * self._user.answer_s
