"""Listens to the answer to one offer.

For a moment after an offer appears, the EEG still answers the one before. A question is therefore a
small hidden Markov model: the earlier answer is held until the person reacts, and then gives way to
one that depends on the target's region, which they may later correct. So no EEG is wasted: the
start of each question sharpens the previous one, which is why one can end before it is certain.
"""

from __future__ import annotations

from enum import Enum, auto

import numpy as np

from neuromouse.arrays import Bools, Floats
from neuromouse.control.reaction import Reaction
from neuromouse.decoding.commands import CommandSet, Evidence

_SECOND_THOUGHTS_PER_S = 0.4
_DOUBT_LEFT = (0.85, 0.55)  # the share at which a new question pays better, by caution
_ANSWERED_IDLE, _ANSWERED_ATTENTIVE = 0.97, 0.5
_REST_DISCOUNT = 1.0  # nats an observation: in mid-Zoom, a faint command is likelier than rest
# `evidence_s` allows for lasting errors, which are modelled apart here. At rest and in mid-Zoom:
_SHARPNESS = (1.6, 2.2)
_DECISIVE_P = 0.93
_EMPHATIC_NATS = 3.5
_SHORTEST_S = 1.0  # offers that change faster cannot be read
_SWITCH_SLIP = 0.02
_SWITCH_TURN_S = (1.5, 3.5)  # by caution
_SWITCH_DEAF_S = 0.25  # a press this early was meant for the turn before


class Ending(Enum):
    ANSWERED = auto()
    SILENT = auto()


class Question:
    def __init__(
        self, command_set: CommandSet, reaction: Reaction, caution: float, masses: Floats
    ) -> None:
        """`masses` is (regions, answers): the target's region against the answer being held."""
        self._command_set, self._reaction, self._masses = command_set, reaction, masses
        self._given = command_set.answers_given()
        self._patience_s = (
            reaction.typical_s + command_set.window_s + 1.5 * command_set.listening_s()
        )
        if len(command_set.commands) > 1:
            self._patience_s *= 2
        self._enough = np.interp(caution, (0, 1), _DOUBT_LEFT) * _doubt(masses.sum(axis=1))
        self.elapsed_s = 0.0
        self.unread: Floats = np.ones(masses.shape[1])
        """(held,): the likelihood that the earlier answer is still being held."""
        self.read: Floats = np.zeros((*masses.shape, masses.shape[1]))
        """(regions, held, answers): the likelihood that it has given way to each answer."""
        self.decisive: Bools = np.zeros(len(masses), dtype=bool)
        """The regions that hold one thing only."""
        self.wants_emphasis = False
        self._leads = self._best_leads = np.zeros(masses.shape[1])
        self._history: list[Floats] = []

    def update(self, evidence: Evidence, attention: float) -> Ending | None:
        self._advance(evidence, attention)
        joint = np.einsum("rh,rha->ra", self._masses, self.read)
        regions = joint.sum(axis=1) + self._masses @ self.unread
        answered = joint[:, :-1].sum() / regions.sum()
        needed = _ANSWERED_IDLE + attention * (_ANSWERED_ATTENTIVE - _ANSWERED_IDLE)
        if answered >= needed and self.elapsed_s >= _SHORTEST_S:
            settled = _doubt(regions) <= self._enough or len(self._command_set.commands) == 1
            if self.decisive[regions.argmax()]:  # no further question would follow to sharpen it
                settled &= joint.sum(axis=0).max() >= _DECISIVE_P * regions.sum()
            if self.wants_emphasis:
                settled &= self.is_emphatic(int(joint.sum(axis=0).argmax()))
            return Ending.ANSWERED if settled or self.elapsed_s >= self._patience_s else None
        return Ending.SILENT if self.elapsed_s >= self._patience_s and answered < 0.1 else None

    def close(self) -> None:
        """Allow for a reaction so recent that the decoder's window does not show it yet."""
        seen_s = self.elapsed_s - self._command_set.window_s / 2
        reacted = self._reaction.chance_within(seen_s, self.elapsed_s)
        self.read = self.read + reacted * self.unread[:, None] * self._given[:, None, :]
        self.unread = self.unread * (1 - reacted)

    def plainness(self, command: int) -> float:
        """How far the EEG shows it with no help from what we expected: 1 wholly, 0 not at all."""
        held = self._masses.sum(axis=0)
        answers = held @ self.read.mean(axis=0) + held * self.unread
        share = answers[command] / answers.sum()
        return max(1 + float(np.log(share + 1e-9) / np.log(len(answers))), 0.0)

    def is_emphatic(self, command: int) -> bool:
        """Whether it stood out from every rival as a step of waking must."""
        return bool(self._best_leads[command] >= _EMPHATIC_NATS)

    def teach_reaction(self, meant: int) -> None:
        """Only a change from one command to another shows when the person reacted."""
        held = int(self._masses.sum(axis=0).argmax())
        if self._history and held != meant and max(held, meant) < len(self._command_set.commands):
            frames = np.array(self._history)
            from_each_on = np.cumsum((frames[:, meant] - frames[:, held])[::-1])[::-1]
            edges_s = (
                np.linspace(0, self.elapsed_s, len(frames) + 1) - self._command_set.window_s / 2
            )
            # The last stretch is for a reaction that had not come when the question ended.
            self._reaction.learn(np.append(edges_s, 2 * self.elapsed_s), np.append(from_each_on, 0))

    def _advance(self, evidence: Evidence, attention: float) -> None:
        centre_s = self.elapsed_s - self._command_set.window_s / 2
        reacts = self._reaction.chance_within(centre_s, centre_s + evidence.elapsed_s)
        self.elapsed_s += evidence.elapsed_s
        self._history.append(evidence.log_likelihood)
        second, first = np.sort(evidence.log_likelihood)[-2:]
        rivals = np.where(evidence.log_likelihood == first, second, first)
        self._leads = np.maximum(self._leads + evidence.log_likelihood - rivals, 0)
        self._best_leads = np.maximum(self._best_leads, self._leads)
        rethinks = _SECOND_THOUGHTS_PER_S * evidence.elapsed_s
        choosing = reacts * self.unread + rethinks * self.read.sum(axis=2)
        likelihood = np.exp(np.interp(attention, (0, 1), _SHARPNESS) * evidence.log_likelihood)
        discount = _REST_DISCOUNT * attention
        likelihood[-1] *= np.exp(-discount * evidence.elapsed_s / self._command_set.evidence_s)
        read = (1 - rethinks) * self.read + choosing[:, :, None] * self._given[:, None, :]
        read, unread = read * likelihood, self.unread * (1 - reacts) * likelihood
        scale = max(read.max(), unread.max())
        self.read, self.unread = read / scale, unread / scale


class SwitchQuestion(Question):
    """A press says that the target is in the region shown; no press passes the turn."""

    def __init__(
        self, command_set: CommandSet, reaction: Reaction, caution: float, masses: Floats
    ) -> None:
        super().__init__(command_set, reaction, caution, masses)
        self._patience_s = float(np.interp(caution, (0, 1), _SWITCH_TURN_S))

    def update(self, evidence: Evidence, attention: float) -> Ending | None:
        self.elapsed_s += evidence.elapsed_s
        if evidence.trigger and self.elapsed_s > _SWITCH_DEAF_S:
            self.unread = np.zeros(2)
            self.read[:, :, 0] = [[1 - _SWITCH_SLIP], [_SWITCH_SLIP]]
            return Ending.ANSWERED
        return Ending.SILENT if self.elapsed_s >= self._patience_s else None


def _doubt(masses: Floats) -> float:
    return float(1 - (masses**2).sum() / masses.sum() ** 2)
