"""The commands that a person can give, and how well each is recognised.

Here and in `control`, an array over *answers* has one entry for each command and a last for rest.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Decoder, Model
from neuromouse.decoding.kind import Kind
from neuromouse.events import REST

SWITCH = "switch"

_MOST_NATS = 9.0  # no single observation is believed beyond this
_DOUBTFUL_NATS = 2.0  # an observation, of an effort: more would undo a whole answer
_SHARPNESS = 2.0  # about half of what `evidence_s` allows for is errors that last
_UNSEEN_CONFUSION = 0.04  # a calibration is too short to show every error that will happen


class Evidence(NamedTuple):
    """One hop of the engine."""

    t: float
    elapsed_s: float
    log_likelihood: Floats
    """Over answers, scaled so that they add up from hop to hop."""
    velocity: Floats | None = None
    trigger: bool = False
    """The chosen gesture, the switch or the second decoder said "click"."""
    is_doubtful: bool = False
    """The moment could not be trusted, and was taken for rest."""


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
    by_gaze: bool = False
    """Commands are given by looking at beacons, so not while looking for the target."""
    errors_last: bool = True

    @classmethod
    def of(
        cls,
        model: Model,
        kind: Kind,
        decoder: Decoder | None = None,
        commands: Sequence[str] | None = None,
    ) -> CommandSet:
        """Without a running decoder, its window and directions are left out."""
        kept = tuple(label for label in model.labels if label in (commands or model.commands))
        columns = [model.labels.index(label) for label in (*kept, REST)]
        confusion = model.confusion[np.ix_(columns, columns)] + _UNSEEN_CONFUSION / len(columns)
        return cls(
            kept,
            confusion / confusion.sum(axis=1, keepdims=True),
            model.evidence_s,
            decoder.window_s if decoder else 0.0,
            tuple(columns),
            decoder.directions() if decoder else {},
            kind.flickers,
            kind.errors_last,
        )

    @classmethod
    def of_switch(cls) -> CommandSet:
        confusion = np.array([[0.99, 0.01], [0.01, 0.99]])
        return cls((SWITCH,), confusion, 0.5, 0.0, (0, 1), errors_last=False)

    @property
    def is_switch(self) -> bool:
        return self.commands == (SWITCH,)

    @property
    def rest(self) -> int:
        """Its index among the answers."""
        return len(self.commands)

    @property
    def fades(self) -> bool:
        """Commands are efforts of imagination, which fade, and whose signal drifts."""
        return self.errors_last and not self.by_gaze

    @property
    def sharpness(self) -> float:
        """A factor on evidence, for a model that allows for lasting errors by itself."""
        return _SHARPNESS if self.errors_last else 1.0

    def weigh(self, log_likelihood: Floats, elapsed_s: float) -> Floats:
        own = log_likelihood[list(self.columns)]
        return np.asarray(np.maximum(own - own.max(), -_MOST_NATS) * elapsed_s / self.evidence_s)

    def weigh_as_rest(self, elapsed_s: float) -> Floats:
        """For a moment that cannot be trusted, such as a gesture's."""
        nats_per_s = _DOUBTFUL_NATS / self.evidence_s if self.fades else _MOST_NATS
        return np.append(np.full(len(self.commands), -nats_per_s * elapsed_s), 0.0)

    @cached_property
    def clarity(self) -> Floats:
        """How much more often each command is read when it is given than at rest."""
        return np.asarray(np.diag(self.confusion)[:-1] - self.confusion[-1, :-1])

    @cached_property
    def ranked(self) -> list[int]:
        """The commands, from the one that stands out most from rest and the others."""
        return [int(index) for index in np.argsort(-self.clarity, kind="stable")]

    @cached_property
    def shares(self) -> Floats:
        """The share of the probability that each command's region should hold: less if poor."""
        channel = self.confusion[:-1]
        shares = np.full(len(channel), 1 / len(channel))
        # Blahut-Arimoto, stopped early since the confusions are rough. Being taken for rest tells
        # us nothing, however typical it is of one command.
        for _ in range(3 if self.errors_last else 0):
            gain = (channel * np.log(channel / (shares @ channel)))[:, :-1].sum(axis=1)
            shares = shares * np.exp(gain / 2)
            shares /= shares.sum()
        return shares

    @cached_property
    def rest_nats(self) -> float:
        """What one observation of rest says against the nearest command, if errors are normal."""
        own, confusion = np.diag(self.confusion), self.confusion
        told = (
            own[-1] / (own[-1] + confusion[-1, :-1]) + own[:-1] / (own + confusion[:, -1])[:-1]
        ) / 2
        return 2 * NormalDist().inv_cdf(max(float(told.min()), 0.5)) ** 2

    @cached_property
    def listening_s(self) -> float:
        """About how long one answer must be held before it is clear."""
        channel = self.confusion if len(self.commands) == 1 else self.confusion[:-1]
        bits = information_bits(np.full(len(channel), 1 / len(channel)), channel)
        return float(self.evidence_s * np.log2(len(channel)) / max(bits, 0.02))


def information_bits(shares: Floats, channel: Floats) -> float:
    """The mutual information between inputs of these shares and the channel's outputs."""
    return float(shares @ (channel * np.log2(channel / (shares @ channel))).sum(axis=1))
