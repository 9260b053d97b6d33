"""The two clocks that time-locked beacons join: the screen's and the headset's.

Both are measured against the computer's, `time.perf_counter`, which all processes share.
"""

from __future__ import annotations

import math
from collections import deque
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

_WINDOW_S = 4.0  # long enough to hold one punctual packet, even with bursts of half a second
_MEMORY_S = 60
_LATE_S = 0.008  # the decoder follows a smaller change by itself
_LATELY_S, _BY_LUCK = 0.5, 1e-6
_SETTLING_S = 2
_WORST_WANDER_S = 0.02  # so that a single mishap does not condemn a headset


class Pace(NamedTuple):
    """When the computer's clock read `clock_s`, the beacons' time was `time_s`."""

    clock_s: float
    time_s: float = 0.0
    speed: float = 1.0

    def at(self, clock_s: float) -> float:
        return self.time_s + self.speed * (clock_s - self.clock_s)


class BeaconTime:
    """The engine's time in live use. Time-locked beacons start their cycle at 0.

    It counts the screen's refreshes, 60 to a second even where there are really 59.94, so that a
    code never slips against them. Whoever draws the beacons keeps `pace` true, from any thread.
    """

    def __init__(self, zero_at_s: float) -> None:
        self.pace = Pace(zero_at_s)
        self.moves = 0
        """How often the light has taken another way to the eyes, such as another screen."""


class SampleClock:
    """Tells when samples were taken, from their count and from when they were first heard of.

    A sample can be held up on its way but never hurried, so the earliest arrivals tell the time.
    What every sample is held up by cannot be seen here: the decoder finds that lag in the EEG.
    """

    def __init__(self) -> None:
        self.wander_s = 0.0
        """How far the samples' times move against their count, in a typical second."""
        self._counted_s = self._drift = 0.0
        self._arrivals: deque[tuple[float, float]] = deque()
        """For each recent chunk: the samples counted so far, and how far the clock was ahead."""
        self._earliest_s = math.inf
        self._seconds: deque[tuple[float, float, float]] = deque(maxlen=_MEMORY_S)
        """For each second: the count, the least lead in it, and the lead that was believed."""

    def interrupt(self) -> None:
        """Nobody counts the samples across an outage: the clock must measure it."""
        self._arrivals.clear()

    def place(self, passed_s: float, heard_s: float) -> float:
        """The time of a chunk's last sample, which by count is `passed_s` after the one before."""
        self._counted_s += passed_s
        lead_s, arrivals = heard_s - self._counted_s, self._arrivals
        arrivals.append((self._counted_s, lead_s))
        while arrivals[0][0] < self._counted_s - _WINDOW_S:
            arrivals.popleft()
        leads_s = [lead + self._drift * (self._counted_s - at_s) for at_s, lead in arrivals]
        outdated = self._before_a_slip(leads_s)
        for _ in range(outdated):
            arrivals.popleft()
        believed_s = min(leads_s[outdated:])
        self._take_stock(lead_s, believed_s)
        return self._counted_s + believed_s

    def _before_a_slip(self, leads_s: list[float]) -> int:
        """Samples that were lost uncounted make all later ones late, and luck only a few."""
        split, heard_s = len(leads_s) - 1, sum(self._arrivals[-1])
        while split and sum(self._arrivals[split - 1]) > heard_s - _LATELY_S:
            split -= 1
        before, lately_s = leads_s[:split], min(leads_s[split:])
        is_backlog = heard_s - sum(self._arrivals[split]) < _LATELY_S / 2
        if is_backlog or not before or lately_s < min(before) + _LATE_S:
            return 0
        as_late_share = (sum(lead_s >= lately_s for lead_s in before) + 1) / (split + 2)
        return split if as_late_share ** (len(leads_s) - split) < _BY_LUCK else 0

    def _take_stock(self, lead_s: float, believed_s: float) -> None:
        self._earliest_s = min(self._earliest_s, lead_s)
        if self._counted_s < (self._seconds[-1][0] + 1 if self._seconds else _SETTLING_S):
            return
        self._seconds.append((self._counted_s, self._earliest_s, believed_s))
        self._earliest_s = math.inf
        pairs = list(pairwise(self._seconds))
        if len(pairs) < 3:
            return
        self.wander_s = fmean(
            min(abs(new[2] - old[2]) / (new[0] - old[0]), _WORST_WANDER_S) for old, new in pairs
        )
        slopes = [(new[1] - old[1]) / (new[0] - old[0]) for old, new in pairs]
        drift = median(slopes)
        # A drift that the scatter could explain is left alone: over one window it costs little.
        doubt = 4 * median(abs(slope - drift) for slope in slopes) / math.sqrt(len(slopes))
        self._drift = drift - doubt**2 / drift if abs(drift) > doubt else 0.0
