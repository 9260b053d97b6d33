"""A stretch of EEG with its cued trials."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from neuromouse.arrays import Floats


class Trial(NamedTuple):
    onset_s: float
    duration_s: float
    label: str


@dataclass(frozen=True, eq=False)
class Recording:
    """Time outside every trial is unknown: it is not rest."""

    samples_uv: Floats
    """(channels, samples), unfiltered, EEG only."""
    channels: tuple[str, ...]
    rate_hz: float
    trials: tuple[Trial, ...] = ()
    extras: dict[str, Floats] = field(default_factory=dict)
    """Signals beside the EEG, at its rate: `cursor_x` and `cursor_y` in pixels, EOG in µV."""
    name: str = "the recording"
    """What messages call it."""
    notes: tuple[str, ...] = ()
    """What the reader had to assume or leave out, as sentences for the user."""

    @property
    def duration_s(self) -> float:
        return float(self.samples_uv.shape[1] / self.rate_hz)
