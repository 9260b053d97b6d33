"""Yes or no from one weak command: it is given in one side's turns, and rest in the other's.

The evidence of two neighbouring turns is subtracted, which cancels a steady bias and slow drift.
What is left must foretell which of the two came first. A coin decided that, so breathing, dozing
and a loose electrode foretell it no better than by luck, whatever their size or rhythm.
"""

from __future__ import annotations

import math
from collections import deque

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.talk.ear import YES, TakingTurns
from neuromouse.control.user import User
from neuromouse.decoding.commands import Evidence

# As long as a calibration's trial. At 3 s, the decoder's window takes up too much of it.
TURN_S = 4.0
_PACES_IN_A_TURN, _LONGEST_TURN_S = 1.4, 8.0
_STEPS = 8  # of a turn: the paces that are told apart
_HALF = _STEPS // 2

# A pair's difference over its noise. Untrained people's imagery gave 0.1 to 4, and mostly 1 to 2.
_STRENGTHS = np.array([0.8, 1.5, 2.4])
_SLIP_SHARE = 0.03
# Of the pairs of someone who is not answering: as large as an answer's, but in either order. The
# others are plain noise. The share is learnt, slowly, so that a call is over before it counts.
_LEAST_LOOKALIKE, _LOOKALIKE_PAIRS = 0.45, 25
_CONTRARY = 3.0  # but two large pairs running, for opposite sides, are no call and teach it at once
_MEMORY_S, _LARGEST = 60.0, 5.0


class Efforts(TakingTurns):
    """Its ways of answering are (strengths, paces), flattened."""

    def __init__(self, user: User, turn_s: float) -> None:
        super().__init__(user, turn_s)
        self._recent: deque[tuple[float, float]] = deque()
        self._halves: deque[float] = deque(maxlen=3 * _HALF + 1)
        """At each step, the command's lead over rest in the half turn before it."""
        self._mean = self._variance = self._seen_s = self._steps_seen = 0.0
        self._lookalike_shares = np.full(_STEPS, _LEAST_LOOKALIKE)
        self.begin()

    def begin(self, after_s: float = 0.0) -> None:
        # The engine has no dice, so digits of the signal that mean nothing reshuffle the turns.
        self._rng = np.random.default_rng([self.turns, round(1000 * abs(self._mean))])
        super().begin(after_s)
        self.prior = np.tile(self.prior, len(_STRENGTHS)) / len(_STRENGTHS)
        self._step, self._for_yes = self._step_now, np.zeros(_STEPS)
        self._drift, self.drift_odds = np.tile(self.prior, (2, 1)), 0.0

    def learn(self, posterior: Floats) -> None:
        likelihood = (posterior / self.prior).reshape(len(_STRENGTHS), -1).sum(axis=0)
        self.user.habits.learn_paces(self._paces_s, likelihood)

    def update(self, evidence: Evidence, is_strict: bool = False) -> Floats | None:
        self._remember(evidence)
        self._pass(evidence.elapsed_s)
        if self._step_now == self._step:
            return None
        self._step = self._step_now
        self._close_step(evidence.is_doubtful)
        pairs, pace = divmod(self._step - 1, 2 * _STEPS)
        if pairs < 1 or pace >= _STEPS or self._variance < 1e-12:
            return None
        # For someone of just this pace, a pair of turns has now ended.
        first, second = np.reshape(list(self._halves)[::_HALF], (2, 2)).mean(axis=1)
        size = np.clip((first - second) / math.sqrt(self._variance), -_LARGEST, _LARGEST)
        ratios = np.ones((2, len(_STRENGTHS), _STEPS))
        ratios[..., pace] = self._ratios(size, pace, is_strict)
        if is_strict:
            self._drift = self._drift * ratios.reshape(2, -1)
            self.drift_odds = float(self._drift.sum())
        order = 1 if self._sides[2 * pairs - 2] == YES else -1
        if order * size * self._for_yes[pace] < -_CONTRARY:
            self._lookalike_shares[pace] += (1 - self._lookalike_shares[pace]) / 2
        self._for_yes[pace] = order * size
        return ratios.reshape(2, -1)[::order]

    def _ratios(self, size: float, pace: int, is_strict: bool) -> Floats:
        """(2, strengths): for an effort in the first turn, and for one in the second."""
        share = 1.0 if is_strict else self._lookalike_shares[pace]
        lookalike = share * np.cosh(_STRENGTHS * size)
        idle = lookalike + (1 - share) * np.exp(_STRENGTHS**2 / 2)
        if not is_strict:
            share += (np.median(lookalike / idle) - share) / _LOOKALIKE_PAIRS
            self._lookalike_shares[pace] = max(share, _LEAST_LOOKALIKE)
        fits = np.exp(np.outer([size, -size], _STRENGTHS))
        return np.asarray((1 - _SLIP_SHARE) * fits / idle + _SLIP_SHARE)

    @property
    def _paces_s(self) -> Floats:
        return np.arange(1, _STEPS + 1) * self._turn_s / _STEPS

    @property
    def _step_now(self) -> int:
        return math.floor((self._clock_s + 1e-6) * _STEPS / self._turn_s)

    def _usual_turn_s(self) -> float:
        return min(max(TURN_S, _PACES_IN_A_TURN * self.user.habits.typical_s), _LONGEST_TURN_S)

    def _remember(self, evidence: Evidence) -> None:
        """A moment in doubt says nothing. Taken for rest, a tense effort would say the opposite."""
        command_set, now = self.user.command_set, evidence.log_likelihood
        lead = float(now[command_set.ranked[0]] - now[-1]) / evidence.elapsed_s
        lead = self._mean if evidence.is_doubtful else lead
        self._seen_s = min(self._seen_s + evidence.elapsed_s, _MEMORY_S)
        self._mean += (lead - self._mean) * evidence.elapsed_s / self._seen_s
        self._recent.append((evidence.t, lead))
        while self._recent[0][0] < evidence.t - max(self._turn_s / 2 - command_set.window_s, 0):
            self._recent.popleft()

    def _close_step(self, is_doubtful: bool) -> None:
        """The noise is measured here and now, so the calibration's confidence does not matter."""
        halves = self._halves
        halves.append(sum(lead for _, lead in self._recent) / len(self._recent))
        if len(halves) > _HALF and not is_doubtful:
            self._steps_seen = min(self._steps_seen + 1, _MEMORY_S * _STEPS / self._turn_s)
            variance = (halves[-1] - halves[-1 - _HALF]) ** 2 / 2
            self._variance += (variance - self._variance) / self._steps_seen
