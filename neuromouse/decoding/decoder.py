"""What every decoder has in common: how it is stored, judged, run and coached."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from neuromouse.arrays import Arrays, Floats

_WEIGHT, _BASELINE = "weight.", "baseline."
_MEMORY_S = 3.0

Progress = Callable[[float], None]
"""Told the share of the work that is done, from 0 to 1."""


@dataclass(frozen=True, eq=False)
class Model:
    """A fitted decoder. It is defined in hertz and seconds, so it runs at any sampling rate."""

    method: str
    kind: str
    """The names of its `Method` and its `Kind`."""
    channels: tuple[str, ...]
    labels: tuple[str, ...]
    """Every calibrated label, `rest` among them."""
    commands: tuple[str, ...]
    """The labels worth offering, best first. Never `rest`."""
    confusion: Floats
    """(labels, labels), held out: the share of each row's windows taken for each column."""
    evidence_s: float
    """Readings overlap and err together: this many seconds of them count as one observation."""
    weights: Arrays
    baseline: Arrays = field(default_factory=dict)
    """This person's ordinary signal, from which the guard takes its thresholds."""

    def to_arrays(self) -> Arrays:
        return {
            "method": np.array(self.method),
            "kind": np.array(self.kind),
            "channels": np.array(self.channels, dtype=str),
            "labels": np.array(self.labels, dtype=str),
            "commands": np.array(self.commands, dtype=str),
            "confusion": self.confusion,
            "evidence_s": np.array(self.evidence_s),
            **{_WEIGHT + name: array for name, array in self.weights.items()},
            **{_BASELINE + name: array for name, array in self.baseline.items()},
        }

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Model:
        def under(prefix: str) -> Arrays:
            return {k.removeprefix(prefix): v for k, v in arrays.items() if k.startswith(prefix)}

        return cls(
            method=str(arrays["method"]),
            kind=str(arrays["kind"]),
            channels=tuple(arrays["channels"].tolist()),
            labels=tuple(arrays["labels"].tolist()),
            commands=tuple(arrays["commands"].tolist()),
            confusion=arrays["confusion"],
            evidence_s=float(arrays["evidence_s"]),
            weights=under(_WEIGHT),
            baseline=under(_BASELINE),
        )


@dataclass(frozen=True, eq=False)
class Outcome:
    model: Model
    verdict: str
    """`good`, `weak`, `chance`, `eyes` or `muscle`."""
    p_value: float
    figures: dict[str, Any]
    """Held-out headline figures: `accuracy`, `chance`, `trials`; for observation `r`: [x, y]."""
    advice: tuple[str, ...] = ()
    """Plain sentences for the caregiver: what was found, and what to try."""
    details: dict[str, Any] = field(default_factory=dict)
    """JSON values from which the clinician's figures are drawn."""

    @property
    def fit_for_desktop(self) -> bool:
        return self.verdict in ("good", "weak")


class Reading(NamedTuple):
    """What a decoder makes of the newest samples. Arrays follow `Model.labels`."""

    p: Floats
    """The belief: calibrated probabilities that sum to 1. It may remember earlier windows."""
    log_likelihood: Floats
    """Of the latest `window_s` alone, up to a constant, with all labels equally likely."""
    velocity: Floats | None = None
    """(x, y) with y downward, or one value. About 1 for a full effort, 0 at rest."""
    features: Floats | None = None
    """Whatever `learn` needs to have back once the label of this moment is known."""


class Decoder(ABC):
    """Runs a Model causally on blocks of (model.channels, n) unfiltered, finite microvolts."""

    hop_s: float = 0.125
    """How often it would like a block. It must take blocks of any size."""
    window_s: float = 1.0
    axes: int = 0
    """How many values `Reading.velocity` has."""

    def __init__(self, model: Model, rate_hz: float) -> None:
        self.model = model
        self.rate_hz = rate_hz

    @abstractmethod
    def push(self, block_uv: Floats, *, trusted: bool = True) -> Reading | None:
        """One reading a block, or None until a window fills. Untrusted blocks move no baseline."""

    @abstractmethod
    def restart(self) -> None:
        """Forget buffered samples after a gap, but not what has been learnt."""

    def set_time(self, t: float) -> None:
        """The time of the next block's first sample. Time-locked beacons start their cycle at 0."""
        return

    def expect(self, asked: Floats | None) -> None:
        """How likely each label is from now on, if the user is answering the offer."""
        return

    def do_without(self, channels: frozenset[str]) -> bool:
        """Ignore exactly these channels from now on, and say whether the others suffice."""
        return not channels

    def directions(self) -> dict[str, tuple[float, float]]:
        """For a decoder with a velocity: the way in which each command pushes."""
        return {}

    def learn(self, features: Sequence[Floats], labels: Sequence[str]) -> bool:
        """Adapt to past readings whose labels are now known. Say whether anything changed."""
        return False

    def top_up(self, features: Sequence[Floats], labels: Sequence[str]) -> bool:
        """The same for a new day's cued trials, which a decoder may keep longer and weigh more."""
        return self.learn(features, labels)

    def judge(self, features: Floats) -> Floats | None:
        """A past reading's log-likelihoods under today's weights. A decoder that learns has it."""
        return None

    def snapshot(self) -> Model:
        """The model with everything learnt so far."""
        return self.model


class SmoothedBelief:
    """Averages log-likelihoods so that, with the decoder's own window, it spans three seconds."""

    def __init__(self, window_s: float, evidence_s: float) -> None:
        self._fading_s = max(_MEMORY_S - window_s, 0.0) / 2
        self._observations = max(_MEMORY_S / evidence_s, 1.0) if self._fading_s else 1.0
        self._mean: Floats | float = 0.0

    def update(self, log_likelihood: Floats, elapsed_s: float) -> Floats:
        kept = np.exp(-elapsed_s / self._fading_s) if self._fading_s else 0.0
        mean = kept * self._mean + (1 - kept) * log_likelihood
        self._mean = mean
        odds = np.exp(self._observations * (mean - mean.max()))
        return np.asarray(odds / odds.sum())

    def restart(self) -> None:
        self._mean = 0.0


class Goal(NamedTuple):
    """What each control signal should have been, from -1 to 1. None where nothing was asked."""

    x: float | None = None
    y: float | None = None
    select: float | None = None


@runtime_checkable
class Coached(Protocol):
    drive: Floats
    """The latest (x, y, select), as in the papers: not held back when the user seems to rest."""

    def learn_trial(self, features: Sequence[Floats], goal: Goal, label: str | None) -> None:
        """`label` is the one command that the trial asked for, if there was one."""
