"""Listens to the answer to one offer, with a hidden Markov model of what the user is doing.

    still giving the last answer -> looking for the target -> answering -> thinking again

The first state makes sure that a held answer never counts twice, and lets the start of each
question sharpen the one before. When they reach the third depends on their pace, which is one more
hidden variable. What they answer depends on which command is *right*, and that is what Zoom wants
to know.
"""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.control.user import LOOKS_AWAY, PACES_S, User, still_waiting
from neuromouse.decoding.commands import Evidence

_SECOND_THOUGHTS_PER_S = 0.4
# How often the last answer is let go before the next begins, in one typical time to answer.
_LOOKS_AWAY, _LETS_GO = 2.5, 0.2
_FADES_PER_S = 7.0  # the response to a beacon that has gone
_SWITCH_DEAF_S = 0.25  # a press this early was meant for the offer before


class Question:
    def __init__(self, user: User, held: Ints, effort: float, is_gone: bool) -> None:
        """`held` has the answers that may be lingering, and `is_gone` says that their beacon has.

        `effort` stretches the time to answer.
        """
        self._user, self._held, self._effort = user, held, effort
        answers = len(user.given)
        leaving_per_s = _FADES_PER_S if is_gone else _LOOKS_AWAY / PACES_S
        self._release_per_s = np.where(LOOKS_AWAY, leaving_per_s, _LETS_GO / PACES_S)
        self.elapsed_s = 0.0
        # Each is a likelihood. The first two axes are (held, paces), the others (right, given).
        self._holding: Floats = np.tile(user.pace, (len(held), 1))
        self._looking: Floats = np.zeros(self._holding.shape)
        self._answering: Floats = np.zeros((*self._holding.shape, answers, answers))

    def update(self, evidence: Evidence) -> None:
        command_set, elapsed_s = self._user.command_set, evidence.elapsed_s
        seen_s = self.elapsed_s - command_set.window_s / 2
        self.elapsed_s += elapsed_s
        if command_set.is_switch and self.elapsed_s < _SWITCH_DEAF_S:
            return
        starts = self._starts(seen_s, seen_s + elapsed_s)
        released = self._holding * -np.expm1(-self._release_per_s * elapsed_s) * (seen_s > 0)
        rethinks = _SECOND_THOUGHTS_PER_S * elapsed_s
        choosing = (starts * (self._holding + self._looking))[..., None]
        choosing = choosing + rethinks * self._answering.sum(axis=3)
        likelihood = np.exp(command_set.sharpness * evidence.log_likelihood)
        answering = (1 - rethinks) * self._answering + choosing[..., None] * self._user.given
        answering *= likelihood
        holding = (self._holding - released) * (1 - starts) * likelihood[self._held, None]
        looking = (self._looking + released) * (1 - starts) * likelihood[-1]
        scale = max(answering.max(), holding.max(), looking.max())
        self._holding, self._looking = holding / scale, looking / scale
        self._answering = answering / scale

    def answering(self) -> Floats:
        """(held, right, given): the likelihood that this offer is being answered so."""
        return np.asarray(self._answering.sum(axis=1))

    def outcomes(self) -> Floats:
        """(held, right, answers): the same, with whatever is being given by someone not yet there."""
        outcomes = self.answering()
        outcomes[np.arange(len(self._held)), :, self._held] += self._holding.sum(axis=1)[:, None]
        outcomes[:, :, -1] += self._looking.sum(axis=1)[:, None]
        return outcomes

    def pace(self, masses: Floats) -> Floats:
        """The posterior over paces, if the offer was answered. `masses` is (held, right)."""
        pace = np.einsum("hr,hprg->p", masses, self._answering)
        pace += masses.sum(axis=1) @ (self._holding + self._looking)
        return np.asarray(pace / pace.sum())

    def _starts(self, from_s: float, to_s: float) -> Floats:
        return 1 - still_waiting(to_s / self._effort) / still_waiting(from_s / self._effort)
