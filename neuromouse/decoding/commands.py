"""What a person can say with their EEG, and how well.

Throughout `control`, an array over *answers* has one entry for each command and a last for rest.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.events import REST

SWITCH = "switch"

_SLIP_SHARE = 0.03  # people misread an offer now and then
_LASTING_CONFUSION = 0.15  # most errors of single windows average out; this share does not
_REST_SHARE = 0.08
_MOST_NATS = 9.0  # no single observation is believed beyond this


class Measured(Protocol):
    """What a calibration found out about its decoder."""

    @property
    def labels(self) -> tuple[str, ...]: ...
    @property
    def commands(self) -> tuple[str, ...]: ...
    @property
    def confusion(self) -> Floats: ...
    @property
    def evidence_s(self) -> float: ...


class Evidence(NamedTuple):
    """One hop of the engine."""

    t: float
    elapsed_s: float
    log_likelihood: Floats
    """Log-likelihoods over answers, scaled so that they add up from hop to hop."""
    velocity: Floats | None = None
    trigger: bool = False
    """The chosen gesture, the switch or the second decoder said "click"."""


@dataclass(frozen=True, eq=False)
class CommandSet:
    commands: tuple[str, ...]
    confusion: Floats
    """(answers, answers), of single windows."""
    evidence_s: float
    window_s: float
    columns: tuple[int, ...]
    """Where each answer stands among the decoder's labels."""
    directions: dict[str, tuple[float, float]] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        measured: Measured,
        window_s: float,
        directions: dict[str, tuple[float, float]] | None = None,
        commands: Sequence[str] | None = None,
    ) -> CommandSet:
        kept = tuple(label for label in measured.labels if label in (commands or measured.commands))
        columns = [measured.labels.index(label) for label in (*kept, REST)]
        confusion = measured.confusion[np.ix_(columns, columns)] + 0.01
        confusion /= confusion.sum(axis=1, keepdims=True)
        return cls(kept, confusion, measured.evidence_s, window_s, tuple(columns), directions or {})

    @classmethod
    def of_switch(cls) -> CommandSet:
        return cls((SWITCH,), np.array([[0.99, 0.01], [0.01, 0.99]]), 0.5, 0.0, (0, 1))

    @property
    def is_switch(self) -> bool:
        return self.commands == (SWITCH,)

    def weigh(self, log_likelihood: Floats, elapsed_s: float) -> Floats:
        own = log_likelihood[list(self.columns)]
        return np.asarray(np.maximum(own - own.max(), -_MOST_NATS) * elapsed_s / self.evidence_s)

    def weigh_as_rest(self, elapsed_s: float) -> Floats:
        """For a moment that cannot be trusted, such as a gesture's."""
        return np.append(np.full(len(self.commands), -_MOST_NATS * elapsed_s), 0.0)

    def ranked(self) -> list[int]:
        """The commands, from the one that stands out most from rest and the others."""
        clarity = np.diag(self.confusion)[:-1] - self.confusion[-1, :-1]
        return [int(index) for index in np.argsort(-clarity, kind="stable")]

    def answers_given(self) -> Floats:
        """(regions, answers): what is really done when the target lies in each region.

        Rest is equally likely for all, so it changes nothing. A lone command has a second region,
        which waits for its turn unshown.
        """
        count = len(self.commands)
        if count == 1:
            return np.array([[0.6, 0.4], [0.02, 0.98]])
        among = self.confusion[:-1, :-1] / self.confusion[:-1, :-1].sum(axis=1, keepdims=True)
        meant = (1 - _LASTING_CONFUSION) * np.eye(count) + _LASTING_CONFUSION * among
        given = (1 - _SLIP_SHARE) * meant + _SLIP_SHARE / count
        return np.hstack([given * (1 - _REST_SHARE), np.full((count, 1), _REST_SHARE)])

    def shares(self) -> Floats:
        """The share of the probability that each region should hold: less for a poor command."""
        if len(self.commands) == 1:
            return np.array([0.5, 0.5])
        channel = self.confusion[:-1]
        # Being taken for rest tells us nothing, however typical it is of one command.
        shares = np.full(len(channel), 1 / len(channel))
        for _ in range(3):  # Blahut-Arimoto, stopped early: the confusions are rough estimates
            gain = (channel * np.log(channel / (shares @ channel)))[:, :-1].sum(axis=1)
            shares = shares * np.exp(gain / 2)
            shares /= shares.sum()
        return shares

    def listening_s(self) -> float:
        """About how long one answer must be held before it is clear."""
        channel = self.confusion if len(self.commands) == 1 else self.confusion[:-1]
        heard = information_bits(np.full(len(channel), 1 / len(channel)), channel)
        return float(self.evidence_s * np.log2(len(channel)) / max(heard, 0.02))


def information_bits(shares: Floats, channel: Floats) -> float:
    """The mutual information between inputs of these shares and the channel's outputs."""
    return float(shares @ (channel * np.log2(channel / (shares @ channel))).sum(axis=1))
