"""Watching a film: nothing is on the screen but one small beacon, which brings the dock back."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.beacons import FRAME_PX, Beacons
from neuromouse.control.dock import UNFOLD, as_reading
from neuromouse.control.geometry import grown
from neuromouse.control.user import User, by_caution
from neuromouse.decoding.commands import Evidence
from neuromouse.decoding.sequential import SequentialTest
from neuromouse.events import Choice, Rect, RegionOffer

CORNERS = {"top_left": (0, 0), "top_right": (1, 0), "bottom_left": (0, 1), "bottom_right": (1, 1)}

_NATS = (10.0, 16.0)  # by caution: a film lasts hours, and every stray dock spoils it


class Watching:
    def __init__(
        self, user: User, caution: float, beacons: Beacons, corner: str, whole: Rect
    ) -> None:
        self._user, self._whole = user, whole
        self._beacon = beacons.anchored(CORNERS[corner])
        self._card = grown(self._beacon, FRAME_PX)
        ranked = user.command_set.ranked
        self._command = next((command for command in ranked if command != user.held), ranked[0])
        self._test = SequentialTest(user.command_set.rest + 1)
        self._needed_nats = by_caution(caution, _NATS) / user.command_set.sharpness
        self._deaf_s = 2 * user.answer_s * (self._command == user.held)  # it may linger

    @property
    def expected(self) -> Floats:
        return np.asarray(np.eye(self._user.command_set.rest + 1)[self._command])

    def offer(self, t: float) -> RegionOffer:
        command_set = self._user.command_set
        label = command_set.commands[self._command]
        beacons = {label: self._beacon} if command_set.by_gaze else {}
        choices = (Choice(UNFOLD, label, self._card),)
        return as_reading(RegionOffer(t, {}, choices=choices, beacons=beacons), self._whole)

    def update(self, evidence: Evidence) -> bool:
        """Whether the dock is wanted."""
        user = self._user
        self._deaf_s -= evidence.elapsed_s
        if self._deaf_s > 0:
            return False
        is_wanted = bool(self._test.update(evidence)[self._command] >= self._needed_nats)
        if is_wanted or (user.command_set.is_switch and evidence.trigger):
            user.answered(self._command, self._beacon if user.command_set.by_gaze else None)
            return True
        return False
