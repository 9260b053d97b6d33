"""Tells someone who is answering from someone who is not.

Any string of answers leads a Zoom to some spot, so the Zoom cannot tell for itself. Here two
accounts of the EEG compete: commands that keep changing, against rest with the odd false command,
which may be a lasting one. Nothing is clicked until the first is far ahead.
"""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoding.commands import CommandSet, Evidence

_FALSE_COMMANDS_PER_S = 0.03
_SURE_NATS = (6.0, 12.0)  # at the least and the most caution
_LIKELY_NATS = 6.0
_MARGIN_NATS = 4.0
_SWITCH_FADE_NATS_PER_S = 0.5


class Attention:
    def __init__(self, command_set: CommandSet, caution: float) -> None:
        self._is_switch = command_set.is_switch
        self._sure_nats = float(np.interp(caution, (0, 1), _SURE_NATS))
        self._rates = _change_rates(
            len(command_set.commands), answer_s=1.0 + command_set.listening_s()
        )
        self._states = np.tile(np.eye(len(command_set.commands) + 1)[-1], (2, 1))
        self._lead_nats = 0.0

    @property
    def is_sure(self) -> bool:
        return self._lead_nats >= self._sure_nats

    def is_sure_given(self, other_proof_nats: float) -> bool:
        return self._lead_nats + other_proof_nats >= self._sure_nats

    @property
    def level(self) -> float:
        """From 0, resting, to 1, very likely answering."""
        return min(self._lead_nats / _LIKELY_NATS, 1.0)

    def update(self, evidence: Evidence) -> None:
        if self._is_switch:
            gain = np.inf if evidence.trigger else -_SWITCH_FADE_NATS_PER_S * evidence.elapsed_s
        else:
            flow = np.einsum("mi,mij->mj", self._states, self._rates) * evidence.elapsed_s
            joint = (self._states + flow) * np.exp(evidence.log_likelihood)
            answering, resting = totals = joint.sum(axis=1)
            self._states = joint / totals[:, None]
            gain = np.log(answering / resting)
        self._lead_nats = min(max(self._lead_nats + gain, 0.0), self._sure_nats + _MARGIN_NATS)


def _change_rates(commands: int, answer_s: float) -> Floats:
    """(2, answers, answers): how often a second each answer gives way to each other."""
    answering, resting = rates = np.zeros((2, commands + 1, commands + 1))
    answering[:, :-1] = 1 / answer_s / commands
    answering[:-1, -1] = (0.1 if commands > 1 else 0.7) / answer_s
    answering[-1, :-1] *= 1.0 if commands > 1 else 0.5
    resting[:, :-1] = _FALSE_COMMANDS_PER_S / commands
    resting[:-1, -1] = 0.6 / answer_s
    for matrix in rates:
        matrix -= np.diag(matrix.sum(axis=1))
    return rates
