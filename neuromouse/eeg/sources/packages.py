"""Count lost samples from the numbers that a headset gives its radio packages."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats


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
"""A longer jump is really a step back: a package out of order, or a restart."""


class LossCounter:
    """Counts nothing for a board whose numbering is not known, rather than raise false alarms."""

    def __init__(self, board_key: str) -> None:
        known = (rule for form, rule in _NUMBERINGS.items() if re.fullmatch(form, board_key))
        self._numbering = next(known, None)
        self._last: Floats = np.zeros(0)

    def count(self, package_numbers: Floats) -> int:
        """The samples lost since the last call. Whole turns of the counter cannot be seen."""
        if self._numbering is None:
            return 0
        period, step, samples_per_number = self._numbering
        numbers = np.concatenate([self._last, package_numbers[np.isfinite(package_numbers)]])
        self._last = numbers[-1:]
        jumps = np.diff(numbers) % period // step
        missed = jumps[(jumps > 1) & (jumps < _LONGEST_JUMP)] - 1
        return int(missed.sum()) * samples_per_number
