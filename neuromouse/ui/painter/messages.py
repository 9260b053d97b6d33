"""What the program and the painter tell each other, as one line of JSON at a time."""

from __future__ import annotations

import json
from typing import NamedTuple

from neuromouse.decoding.kind import Stimulus
from neuromouse.eeg.sources.timing import Pace

LEASE_S = 1.0
"""The painter draws for this long after any line, so flicker ends if the program hangs."""
RENEW, RAISE = "renew", "raise"
READY, RAISED = "ready", "raised"
BY_SWAPS, BY_TIMER = "swaps", "timer"

Box = tuple[float, float, float, float]


class Marks(NamedTuple):
    """What stands still on a beacon."""

    symbol: int | None = None
    """The command whose symbol and colour it wears, if it has to be matched with something."""
    arrow: tuple[float, float] | None = None
    """The way it steers."""
    clicks: bool = False
    is_cued: bool = False


class Patch(NamedTuple):
    square: Box
    """In Qt's pixels."""
    stimulus: Stimulus
    marks: Marks = Marks()
    is_checked: bool = False


class Scene(NamedTuple):
    screens: list[list[Patch]]
    """Frames follow the refreshes of the first."""
    contrast: float = 1.0
    start_s: float = 0.0
    """When the beacons start their cycle. Until then they are drawn, but stand still."""
    time_number: int = 0
    pace: Pace = Pace(0.0)
    """Taken up when the number changes. From then on the painter keeps it, and reports it."""

    @classmethod
    def parse(cls, line: str) -> Scene:
        screens, contrast, start_s, time_number, pace = json.loads(line)
        patches = [
            [
                Patch(
                    tuple(square),
                    Stimulus(frequency_hz, phase_deg, tuple(frames)),
                    Marks(symbol, arrow and tuple(arrow), *flags),
                    is_checked,
                )
                for square, (frequency_hz, phase_deg, frames), (
                    symbol,
                    arrow,
                    *flags,
                ), is_checked in own
            ]
            for own in screens
        ]
        return cls(patches, contrast, start_s, time_number, Pace(*pace))


class Report(NamedTuple):
    """On the frames since the last one."""

    time_number: int
    pace: Pace
    screen: str
    refresh_hz: float
    paced_by: str
    missed: int
    lateness_s: list[float]
    """Of each frame that was drawn, against its place in an even row."""

    @classmethod
    def parse(cls, line: str) -> Report:
        report = cls(*json.loads(line))
        return report._replace(pace=Pace(*report.pace))
