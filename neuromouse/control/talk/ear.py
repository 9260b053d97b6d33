"""What the ways of giving a yes or a no have in common. Arrays over sides have yes first."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.user import User
from neuromouse.decoding.commands import Evidence

YES, NO = 0, 1
PLACES = 3
"""For the two cards, where each has a command of its own."""

_PACE_SPREAD, _ANY_PACE = 0.55, 0.025  # wider than Zoom's, which has many answers to learn from
_SHORTEST_TURN_S = 2.0


class Ear(ABC):
    """Prompts for a yes or a no, and weighs what follows against someone who is not answering.

    The prompts are drawn at random, so nothing follows them but a person who means to.
    """

    hoped_nats_per_s = 0.07
    """The most that an answer which has got nowhere so far may yet gain."""

    def __init__(self, user: User, turn_s: float) -> None:
        """`turn_s` is 0 unless the caregiver has set it."""
        self.user, self._set_turn_s = user, turn_s
        self._rng = np.random.default_rng(0)
        self.prior: Floats = np.ones(1)
        """Over the ways of answering that are told apart, such as paces."""
        self.turn: int | None = None
        """The side that the one command stands for now. None where each has its own."""
        self.turns = 0
        self.drift_odds = 0.0
        """For a signal that has only been sliding one way since `begin`."""
        self.places = (0, PLACES - 1)

    @property
    @abstractmethod
    def commands(self) -> tuple[int | None, int | None]:
        """What answers for each side now."""

    @property
    def labels(self) -> list[str | None]:
        names = self.user.command_set.commands
        return [None if command is None else names[command] for command in self.commands]

    @property
    def expected(self) -> Floats:
        """It must not follow the turns, or the decoder's own baseline would seem to answer."""
        command_set = self.user.command_set
        return np.asarray(np.eye(command_set.rest + 1)[[command_set.ranked[0], -1]].mean(axis=0))

    @abstractmethod
    def begin(self, after_s: float = 0.0) -> None:
        """The sides have new meanings, which take this long to tell."""

    @abstractmethod
    def update(self, evidence: Evidence, is_strict: bool = False) -> Floats | None:
        """(sides, ways): likelihood ratios. Strict ones assume nothing at all about the noise."""

    def learn(self, posterior: Floats) -> None:
        """Over the ways of answering, once an answer is sure."""
        return


class TakingTurns(Ear):
    """One command serves both sides. Each pair of turns holds both, in an order left to chance."""

    def begin(self, after_s: float = 0.0) -> None:
        self.turn, self._clock_s = None, -after_s
        self._sides: dict[int, int] = {}
        """Of the latest turns, by their number."""
        self._turn_s = max(self._set_turn_s or self._usual_turn_s(), _SHORTEST_TURN_S)
        distance = np.log(self._paces_s / self.user.habits.typical_s) / _PACE_SPREAD
        prior = np.exp(-(distance**2) / 2) * np.gradient(np.log(self._paces_s))
        prior = prior / prior.sum() + _ANY_PACE
        self.prior = prior / prior.sum()
        self._pass(0.0)

    @property
    def commands(self) -> tuple[int | None, int | None]:
        best = self.user.command_set.ranked[0]
        return best if self.turn == YES else None, best if self.turn == NO else None

    def learn(self, posterior: Floats) -> None:
        self.user.habits.learn_paces(self._paces_s, posterior / self.prior)

    @property
    @abstractmethod
    def _paces_s(self) -> Floats:
        """How long after a turn begins the user may begin to answer it."""

    @abstractmethod
    def _usual_turn_s(self) -> float: ...

    def _pass(self, elapsed_s: float) -> None:
        self._clock_s += elapsed_s
        number = int((self._clock_s + 1e-6) // self._turn_s)
        if number >= 0 and number not in self._sides:
            self.turn = 1 - self._sides[number - 1] if number % 2 else int(self._rng.integers(2))
            self._sides[number] = self.turn
            self._sides.pop(number - 4, None)
            self.turns += 1
