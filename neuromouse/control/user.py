"""What Zoom knows of the user from one question to the next: their habits and their errors."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.habits import TYPICAL_S, Habits
from neuromouse.decoding.commands import CommandSet
from neuromouse.events import Rect

_SLIP_SHARE, _GAZE_SLIP_SHARE = 0.025, 0.01  # offers are misread, less so with no symbol to match
_LAPSE_SHARE = 0.01  # or give no answer at first
# With a switch, silence is an answer too. Allowing for missed prompts makes a click a third slower,
# so it is done for those whose presses come hard.
_MISSED_PRESS_SHARE, _LABOURED_PRESS_S = 0.12, 2.5
# Of single windows' errors, where errors last: the others average out. A mind that is elsewhere
# strays further than one that was told to rest.
_LASTING_SHARE, _IDLE_SHARE = 0.15, 0.2
_GLANCE_SHARE, _PRESS_SHARE = 0.03, 0.02  # a reader's eyes fall on a beacon; a spasm hits a switch
# The odds that answers have nothing to do with what is wanted: at first, and added at each answer.
# On one later day in four, a person's imagined movements could not be told apart.
_AT_RANDOM, _EFFORTS_AT_RANDOM, _MOST_AT_RANDOM = (0.002, 2e-5), (0.33, 2e-4), 10.0
_LEAST_TRUST, _TRUST_STEP = 0.4, 0.03


class User:
    def __init__(self, command_set: CommandSet, typical_s: float = TYPICAL_S) -> None:
        self.command_set = command_set
        self.habits = Habits(command_set.by_gaze, typical_s)
        self.trust = 1.0
        """The power to which each answer's likelihood is raised."""
        self.random_odds, self._turns_random = (
            _EFFORTS_AT_RANDOM if command_set.fades else _AT_RANDOM
        )
        self.held = command_set.rest
        """The answer that they gave last, and may still be giving."""
        self.looked_at: Rect | None = None
        """The beacon of that answer."""

    @property
    def answer_s(self) -> float:
        """About how long one answer takes, from the offer until it is clear."""
        return self.habits.typical_s + self.command_set.window_s / 2 + self.command_set.listening_s

    @property
    def misses_presses(self) -> bool:
        return self.command_set.is_switch and self.habits.typical_s > _LABOURED_PRESS_S

    def answered(self, answer: int, beacon: Rect | None = None) -> None:
        self.held = self.command_set.rest if self.command_set.is_switch else answer
        self.looked_at = beacon

    def learn_trust(self, borne_out_nats: float) -> None:
        """From how much an answer bore the earlier ones out: on average 0, if trust is right."""
        change = np.exp(_TRUST_STEP * np.clip(borne_out_nats, -4, 4))
        self.trust = float(np.clip(self.trust * change, _LEAST_TRUST, 1.0))

    def set_random_odds(self, odds: float) -> None:
        """After an answer. However it has gone so far, that can change."""
        self.random_odds = min(odds + self._turns_random, _MOST_AT_RANDOM)

    @property
    def given(self) -> Floats:
        """(answers + 1, answers): what is really given when each is the right answer.

        The last row is for someone who is not answering at all.
        """
        command_set = self.command_set
        confusion, count = command_set.confusion, command_set.rest
        slip = _GAZE_SLIP_SHARE if command_set.by_gaze else _SLIP_SHARE
        lasting = np.append(np.full(count + 1, _LASTING_SHARE), _IDLE_SHARE)[:, None]
        lasting *= command_set.errors_last
        rows = [*range(count + 1), count]
        given = (1 - lasting) * np.eye(count + 1)[rows] + lasting * confusion[rows]
        given[:-1, :-1] += slip / count
        given[:-2, -1] += _MISSED_PRESS_SHARE if self.misses_presses else _LAPSE_SHARE
        if not command_set.errors_last:
            given[-1, :-1] += (_PRESS_SHARE if command_set.is_switch else _GLANCE_SHARE) / count
        return np.asarray(given / given.sum(axis=1, keepdims=True))


def by_caution(caution: float, extremes: tuple[float, float]) -> float:
    """Between a threshold's values at the least and the most caution."""
    return float(extremes[0] ** (1 - caution) * extremes[1] ** caution)
