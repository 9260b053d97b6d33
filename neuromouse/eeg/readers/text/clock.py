"""What a table's time column says about its rate and its gaps."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.electrodes import canonical_name
from neuromouse.eeg.readers.limits import SLOWEST_EEG_HZ
from neuromouse.eeg.readers.text.dialect import Dialect

_USUAL_RATES_HZ = (
    50, 64, 100, 125, 128, 160, 200, 220, 250, 256, 300, 400, 500, 512, 600, 1000, 1024, 1200,
    1600, 2000, 2048, 2400, 2500, 4000, 4096, 4800, 5000, 8000, 8192, 10000, 16000, 16384,
)  # fmt: skip
# Muse and Emotiv, known by their electrodes. Lost packets make their clocks read a little low.
_HEADSET_RATES_HZ = {
    "TP9 AF7 AF8 TP10": (220, 256, 500),
    "AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4": (128, 256),
    "AF3 T7 Pz T8 AF4": (128,),
}
_FEWEST_STEPS = 16
_SHORTEST_GAP_S = 1.5
"""Longer than any burst of samples, and than the tick of a clock that counts whole seconds."""
# A spreadsheet may show only minutes and seconds.
_CLOCK_TIME = re.compile(r"(?:(\d{1,2}):|(?=\d\d:\d\d[.,]\d))(\d\d):(\d\d(?:[.,]\d+)?)")


class ColumnTiming(NamedTuple):
    rate_hz: float
    """Over the whole span but its gaps: single steps mislead, as samples come in bursts."""
    is_even: bool
    error_share: float
    """How far out a burst or a rounding at either end could put the rate."""
    gaps_s: Floats


def is_clock_time(cell: str) -> bool:
    return bool(_CLOCK_TIME.search(cell))


def read_times(cells: Sequence[str], dialect: Dialect) -> Floats:
    """Numbers as they are, and clock times as seconds of their day. NaN for anything else."""
    try:
        return dialect.numbers(cells)
    except ValueError:
        return np.array([_read_time(cell, dialect) for cell in cells])


def _read_time(cell: str, dialect: Dialect) -> float:
    if found := _CLOCK_TIME.search(cell):
        return int(found[1] or 0) * 3600 + int(found[2]) * 60 + float(found[3].replace(",", "."))
    try:
        return dialect.number(cell)
    except ValueError:
        return math.nan


def read_clock(times: Floats, unit_s: float | None) -> ColumnTiming | None:
    """None where the times say nothing, as when a spreadsheet has rounded them away."""
    known = np.flatnonzero(np.isfinite(times))
    if len(known) < 3:
        return None
    times = np.interp(np.arange(known[0], known[-1] + 1), known, times[known])
    steps_s = np.diff(times) * (unit_s or _guess_unit_s(times))
    longest_s = max(_SHORTEST_GAP_S, 5 * float(np.median(steps_s)))
    # A long step back is midnight, or a clock being set.
    running_s = steps_s[np.abs(steps_s) <= longest_s]
    ticks = np.flatnonzero(running_s)
    if len(ticks) < 2 or ticks[-1] - ticks[0] < _FEWEST_STEPS:
        return None
    running_s = running_s[ticks[0] + 1 : ticks[-1] + 1]
    span_s = float(running_s.sum())
    if not 0 < span_s < math.inf:
        return None
    step_s = span_s / len(running_s)
    is_even = bool(np.abs(running_s - step_s).max() < 0.6 * step_s)
    burst_s = float(np.average(np.abs(running_s), weights=np.abs(running_s)))
    error_s = float(np.ptp(running_s)) if is_even else burst_s
    return ColumnTiming(1 / step_s, is_even, error_s / span_s, steps_s[steps_s > longest_s])


def _guess_unit_s(times: Floats) -> float:
    """Unix time shows its unit by its size, and any other by the rate that it would give."""
    size = abs(float(np.median(times)))
    if size > 1e9:
        return float(1000.0 ** -int(math.log10(size / 1e9) // 3))
    step = float(times[-1] - times[0]) / (len(times) - 1)
    is_milliseconds = 1.5 < step <= 1000 / SLOWEST_EEG_HZ
    return 1e-3 if is_milliseconds else 1.0


def settle_rate(clock: ColumnTiming, channels: Sequence[str]) -> float | None:
    """The rate that the headset was set to, or None where the clock leaves doubt."""
    usual_hz, off_by = _nearest(clock.rate_hz, _USUAL_RATES_HZ)
    if clock.is_even and off_by < 0.001:
        return usual_hz
    names = set(map(canonical_name, channels))
    for places, rates_hz in _HEADSET_RATES_HZ.items():
        headset_hz, headset_off_by = _nearest(clock.rate_hz, rates_hz)
        if names == set(places.split()) and headset_off_by + clock.error_share < 0.07:
            return headset_hz
    if clock.error_share > 0.01:
        return None
    if clock.is_even:
        return usual_hz if off_by < 0.003 + clock.error_share else round(clock.rate_hz, 2)
    return usual_hz if off_by < 0.01 else None


def _nearest(rate_hz: float, rates_hz: Sequence[int]) -> tuple[float, float]:
    nearest = min(rates_hz, key=lambda usual: abs(rate_hz / usual - 1))
    return float(nearest), abs(rate_hz / nearest - 1)
