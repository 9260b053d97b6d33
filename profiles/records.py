"""What goes into the store and comes out of it. Times are aware, in UTC."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, NamedTuple

OUTCOMES = ("hit", "miss", "wrong", "timeout")


class Period(NamedTuple):
    """Days by this computer's clock, both ends included. None leaves that end open."""

    first: date | None = None
    last: date | None = None


ALWAYS = Period()


@dataclass(frozen=True)
class Calibration:
    id: int
    created_at: datetime
    method: str
    kind: str
    verdict: str
    p_value: float | None
    simulated: bool
    active: bool
    figures: dict[str, Any]
    advice: tuple[str, ...]
    contact: dict[str, float]
    """The share of the time for which each electrode was good."""
    adapted_at: datetime | None
    """When its weights last changed in use, or None while they are as calibrated."""
    standby: bool = False
    """It is not active, but takes over where the active one of its method cannot run."""


@dataclass(frozen=True)
class TrialRecord:
    target: str
    outcome: str
    """`hit`; `wrong` if something else was selected; `miss` or `timeout` if nothing was."""
    time_s: float
    path: Sequence[Sequence[float]] = ()
    """The cursor's (x, y) at even steps of time, y downward."""
    target_xy: Sequence[float] | None = None
    extra: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Run:
    """Cued trials outside a calibration: practice, a morning check or the pointing test."""

    id: int
    started_at: datetime
    task: str
    method: str
    calibration_id: int | None
    chance: float | None
    simulated: bool
    trials: int
    hits: int
    misses: int
    wrong: int
    timeouts: int
    time_s: float
    hit_s: float
    """The summed time of the trials that hit."""
    hit_s_squared: float
    figures: dict[str, Any]
    contact: dict[str, float]
    time_s_squared: float = 0.0

    @property
    def hit_time_s(self) -> float | None:
        return self.hit_s / self.hits if self.hits else None


@dataclass
class Session:
    """Running totals of one stretch of daily use. Nobody knows its true targets."""

    started_at: datetime
    source: str
    simulated: bool
    method: str
    mode: str
    closed: bool = False
    """False while it runs, and for good if the program was killed."""
    awake_s: float = 0.0
    asleep_s: float = 0.0
    paused_s: float = 0.0
    clicks: int = 0
    cancels: int = 0
    alarms: int = 0
    zooms: int = 0
    zoom_s: float = 0.0
    zoom_bits: float = 0.0
    zoom_s_squared: float = 0.0
    zoom_bits_squared: float = 0.0
    zoom_bits_by_s: float = 0.0
    """With the two sums above, this gives the bit rate its interval."""
    zoom_answers: int = 0
    agreeing_answers: float = 0.0
    """How many of the answers pointed to where their Zoom ended."""
    states: dict[str, dict[str, float]] = field(default_factory=dict)
    """{state: {reason: seconds}}."""
    electrodes: dict[str, dict[str, float]] = field(default_factory=dict)
    """{electrode: {quality: seconds}}."""
    tallies: dict[str, dict[str, float]] = field(default_factory=dict)
    """{subject: {name: sum}}, of typing, Talk, checks and obstacles. Early sessions have none."""

    @property
    def duration_s(self) -> float:
        return self.awake_s + self.asleep_s + self.paused_s


class SessionEvent(NamedTuple):
    t_s: float
    type: str
    data: Mapping[str, Any]


class Change(NamedTuple):
    changed_at: datetime
    kind: str
    """`setting`, `weights` or `database`."""
    name: str
    old: Any
    new: Any


class Note(NamedTuple):
    id: int
    day: date
    text: str
