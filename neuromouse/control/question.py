"""Listens to the answer to one offer, with a hidden Markov model of what the user is doing.

    still giving the last answer -> looking for the target -> answering -> thinking again

The first state makes sure that a held answer never counts twice, and lets the start of each
question sharpen the one before. When they reach the third depends on their habits, which are
hidden too. What they answer depends on which command is *right*, and that is what Zoom wants
to know.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.control.habits import releases_per_s, still_waiting
from neuromouse.control.user import User
from neuromouse.decoding.commands import Evidence

_SECOND_THOUGHTS_PER_S = 0.4
_LATE_PRESSES_PER_S = 0.05  # a prompt that was missed mostly stays missed
_GLANCES_END_PER_S = 2.5  # so a look that lasts proves more than a short one
_FADING_NATS = 2.2  # an observation: an effort of imagination fades, and then looks like rest
_UNPROVEN_SHARE = 0.5
# Where errors last, the chance that the last answer shows again: in an answer, and in an idle mind.
_WRONG_AGAIN, _FALSE_AGAIN = 0.03, 0.3
_SWITCH_DEAF_S = 0.25  # a press this early was meant for the offer before


class _Hop(NamedTuple):
    starting: Floats
    likelihood: Floats
    rethinks: Floats


class Question:
    def __init__(
        self, user: User, held: Ints, is_new_view: bool, is_gone: bool, is_meant: bool
    ) -> None:
        """`held` has the answers that may linger. `is_gone` says that their beacon has gone.

        Until the Zoom `is_meant`, fading is allowed for only so far that rest still wins over it.
        """
        self._fading_nats = _FADING_NATS
        if not is_meant:
            self._fading_nats = min(_FADING_NATS, _UNPROVEN_SHARE * user.command_set.rest_nats)
        self._user, self._held, self._is_new_view = user, held, is_new_view
        self._release_per_s = releases_per_s(is_gone)
        self.elapsed_s = 0.0
        given = user.given
        # Each is a likelihood: the first two of (held, habits), the third of (held, right, given).
        self._holding: Floats = np.tile(user.habits.p, (len(held), 1))
        self._looking: Floats = np.zeros(self._holding.shape)
        self.answering: Floats = np.zeros((len(held), *given.shape))
        self._hops: list[_Hop] = []
        self._given = np.tile(given, (len(held), 1, 1))
        self._rethinks_per_s = np.full(len(given), _SECOND_THOUGHTS_PER_S)
        if user.command_set.by_gaze and not user.command_set.errors_last:
            self._rethinks_per_s[-1] = _GLANCES_END_PER_S
        if user.misses_presses:
            self._rethinks_per_s[:-1] = _LATE_PRESSES_PER_S
        if user.command_set.errors_last:  # so only a change of command shows that someone answers
            again = np.append(np.full(len(given) - 1, _WRONG_AGAIN), _FALSE_AGAIN)
            for own, answer in zip(self._given, held, strict=True):
                if answer != user.command_set.rest:
                    own *= 1 - again[:, None]
                    own[:, answer] += again

    def update(self, evidence: Evidence) -> None:
        command_set, elapsed_s = self._user.command_set, evidence.elapsed_s
        seen_s = self.elapsed_s - command_set.window_s / 2
        self.elapsed_s += elapsed_s
        if command_set.is_switch and self.elapsed_s < _SWITCH_DEAF_S:
            return
        waits = still_waiting(seen_s + elapsed_s, self._is_new_view)
        waits = waits / still_waiting(seen_s, self._is_new_view)
        starting = (1 - waits) * (self._holding + self._looking)
        released = self._holding * -np.expm1(-self._release_per_s * elapsed_s) * (seen_s > 0)
        rethinks = -np.expm1(-self._rethinks_per_s * elapsed_s)
        choosing = starting.sum(axis=1)[:, None] + rethinks * self.answering.sum(axis=2)
        answering = (1 - rethinks[:, None]) * self.answering + choosing[..., None] * self._given
        likelihood = np.exp(command_set.sharpness * evidence.log_likelihood)
        if command_set.fades:
            likelihood[-1] *= np.exp(-self._fading_nats * elapsed_s / command_set.evidence_s)
        likelihood /= (answering * likelihood).max() + likelihood[[*self._held, -1]].max() * (
            self._holding.sum() + self._looking.sum()
        )
        self.answering = answering * likelihood
        self._holding = (self._holding - released) * waits * likelihood[self._held, None]
        self._looking = (self._looking + released) * waits * likelihood[-1]
        self._hops.append(_Hop(starting, likelihood, rethinks))

    def outcomes(self) -> Floats:
        """(held, right, answers): `answering`, with what someone gives who is not there yet."""
        outcomes = self.answering.copy()
        outcomes[np.arange(len(self._held)), :, self._held] += self._holding.sum(axis=1)[:, None]
        outcomes[:, :, -1] += self._looking.sum(axis=1)[:, None]
        return outcomes

    def habits(self, masses: Floats) -> Floats:
        """Their posterior, by the backward recursion. `masses` is (held, right)."""
        given = self._given
        posterior = masses.sum(axis=1) @ (self._holding + self._looking)
        ahead = np.ones(given.shape)
        for starting, likelihood, rethinks in reversed(self._hops):
            ahead = ahead * likelihood
            afresh = (given * ahead).sum(axis=2)
            posterior += (masses * afresh).sum(axis=1) @ starting
            ahead = ahead + rethinks[:, None] * (afresh[..., None] - ahead)
        return np.asarray(posterior / posterior.sum())
