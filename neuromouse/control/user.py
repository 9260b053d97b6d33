"""What Zoom knows of the user from one question to the next: their habits and their errors."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.habits import TYPICAL_S, Habits
from neuromouse.decoding.commands import CommandSet
from neuromouse.events import Rect

_SLIP_SHARE, _GAZE_SLIP_SHARE = 0.025, 0.01  # offers are misread, less so with no symbol to match
_LAPSE_SHARE = 0.01  # or give no answer at first
_LASTING_SHARE = 0.15  # of single windows' errors, where errors last: the others average out
_LEAST_FALSE_SHARE = 1e-3  # of a reader's glances, which can fall on a beacon
_LEAST_TRUST, _TRUST_STEP = 0.4, 0.03


class User:
    def __init__(self, command_set: CommandSet, typical_s: float = TYPICAL_S) -> None:
        self.command_set = command_set
        self.habits = Habits(command_set.by_gaze, typical_s)
        self.trust = 1.0
        """The power to which each answer's likelihood is raised."""
        self.held = command_set.rest
        """The answer that they gave last, and may still be giving."""
        self.looked_at: Rect | None = None
        """The beacon of that answer."""

    def answered(self, answer: int, beacon: Rect | None = None) -> None:
        self.held = self.command_set.rest if self.command_set.is_switch else answer
        self.looked_at = beacon

    def learn_trust(self, borne_out_nats: float) -> None:
        """From how much an answer bore the earlier ones out: on average 0, if trust is right."""
        change = np.exp(_TRUST_STEP * np.clip(borne_out_nats, -4, 4))
        self.trust = float(np.clip(self.trust * change, _LEAST_TRUST, 1.0))

    @cached_property
    def given(self) -> Floats:
        """(answers, answers): what is really given when each is the right answer.

        The last row also stands for someone who is not answering at all.
        """
        confusion, count = self.command_set.confusion, self.command_set.rest
        lasting = _LASTING_SHARE * self.command_set.errors_last
        given = (1 - lasting) * np.eye(count + 1) + lasting * confusion
        given[:-1, :-1] += (_GAZE_SLIP_SHARE if self.command_set.by_gaze else _SLIP_SHARE) / count
        given[:-1, -1] += _LAPSE_SHARE
        given[-1, :-1] += (_LEAST_FALSE_SHARE if count > 1 else _SLIP_SHARE) / count
        return np.asarray(given / given.sum(axis=1, keepdims=True))


def by_caution(caution: float, extremes: tuple[float, float]) -> float:
    """Between a threshold's values at the least and the most caution."""
    return float(extremes[0] ** (1 - caution) * extremes[1] ** caution)
