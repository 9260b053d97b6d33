"""How regularly the beacons' frames were drawn."""

from __future__ import annotations

import statistics
from collections import deque

from neuromouse.ui.painter.messages import BY_SWAPS, Report

_REPORTS_KEPT = 720  # three minutes
_MOST_LATE_SHARE = 0.1
_FRAMES_A_CYCLE = 2.5
"""Two is the limit in theory; so near to it, the flicker beats slowly against the screen."""


class FrameTiming:
    """When the system took each frame. What the panel then showed, only a photodiode could tell."""

    def __init__(self) -> None:
        self.refresh_hz = 60.0
        self.follows_swaps = False
        self._reports: deque[Report] = deque(maxlen=_REPORTS_KEPT)

    def add(self, report: Report) -> None:
        self.refresh_hz, self.follows_swaps = report.refresh_hz, report.paced_by == BY_SWAPS
        self._reports.append(report)

    @property
    def measured_s(self) -> float:
        return sum(r.missed + len(r.lateness_s) for r in self._reports) / self.refresh_hz

    @property
    def late_share(self) -> float:
        """The share of the screen's frames that repeated an old picture. All, if none was drawn."""
        frames = self.measured_s * self.refresh_hz
        return sum(report.missed for report in self._reports) / frames if frames else 1.0

    @property
    def jitter_s(self) -> float:
        """The standard deviation of the frames' edges."""
        lateness_s = [each for report in self._reports for each in report.lateness_s]
        return statistics.pstdev(lateness_s or [0.0])

    @property
    def rate_hz(self) -> float:
        """Fresh frames a second: the screen's own rate, less those for which nothing was drawn."""
        return self.refresh_hz * (1 - self.late_share)

    def can_show(self, frequency_hz: float) -> bool:
        is_steady = self.late_share <= _MOST_LATE_SHARE
        return is_steady and frequency_hz * _FRAMES_A_CYCLE <= self.rate_hz
