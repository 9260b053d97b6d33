"""Finds pauses and lost samples, from clock times or from a headset's package numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.recording import Trial


def place_events(
    events: Sequence[Trial], starts_s: Floats, step_s: float, slack_s: float
) -> tuple[list[Trial], list[str]]:
    """Convert events from clock time to sample time, which leaves the pauses out.

    `starts_s` is the clock time of each sample, or of each record; one lasts `step_s`. A clock
    that jumps by more than that and `slack_s` marks a pause, which ends any trial under way.
    """
    starts_s = np.maximum.accumulate(starts_s)
    before_pause = np.flatnonzero(np.diff(starts_s) > step_s + slack_s)
    lasts = np.append(before_pause, len(starts_s) - 1)
    placed = []
    for event in events:
        early_s = min(step_s, slack_s) / 2
        index = int(np.searchsorted(starts_s, event.onset_s + early_s, side="right")) - 1
        if index < 0 or event.onset_s - starts_s[index] > step_s + slack_s:
            continue
        onset_s = max(0.0, index * step_s + float(event.onset_s - starts_s[index]))
        room_s = (int(lasts[np.searchsorted(lasts, index)]) + 1) * step_s - onset_s
        placed.append(Trial(onset_s, max(0.0, min(event.duration_s, room_s)), event.label))

    notes = []
    if len(before_pause):
        missing_s = float((np.diff(starts_s)[before_pause] - step_s).sum())
        notes.append(gap_note(len(before_pause), missing_s))
    if len(placed) < len(events):
        notes.append(f"Events at times with no EEG were left out: {len(events) - len(placed)}.")
    return placed, notes


def gap_note(count: int, missing_s: float) -> str:
    gaps = "a gap" if count == 1 else f"{count:,} gaps"
    return f"The recording has {gaps} ({missing_s:,.1f} s in all); the parts were joined."


class _Numbering(NamedTuple):
    period: int
    step: int = 1
    samples_per_number: int = 1


_NUMBERINGS = {
    r"synthetic|cyton|cyton-wifi": _Numbering(256),
    r"cyton-daisy": _Numbering(256, step=2),
    r"ganglion|ganglion-native": _Numbering(100, samples_per_number=2),
    r"muse-(2|s)": _Numbering(1 << 16, samples_per_number=12),
    r"unicorn": _Numbering(1 << 32),
}
_LONGEST_JUMP = 1 << 15
"""A longer jump is really a restart."""
_MOST_LATE = 16
"""Packages. One whose number lies this little behind has come out of order."""


class LossCounter:
    """Counts nothing for a board whose numbering is not known, rather than raise false alarms."""

    def __init__(self, board_key: str) -> None:
        known = (rule for form, rule in _NUMBERINGS.items() if re.fullmatch(form, board_key))
        self._numbering = next(known, None)
        self._last: Floats = np.zeros(0)
        self._behind = 0.0
        """How far the last package lies behind the newest."""

    def count(self, package_numbers: Floats) -> int:
        """The samples lost since the last call. Whole turns of the counter cannot be seen."""
        if self._numbering is None:
            return 0
        period, step, samples_per_number = self._numbering
        numbers = np.concatenate([self._last, package_numbers[np.isfinite(package_numbers)]])
        self._last = numbers[-1:]
        turn = period // step
        jumps = (np.diff(numbers) % period // step + _MOST_LATE) % turn - _MOST_LATE
        places = np.cumsum(np.where(jumps < _LONGEST_JUMP, jumps, 1)) - self._behind
        if not len(places):
            return 0
        newest = max(float(places.max()), 0.0)
        self._behind = newest - float(places[-1])
        return (int(newest) - len(np.unique(places[places > 0]))) * samples_per_number
