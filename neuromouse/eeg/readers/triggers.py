"""Turn a trigger channel or marker column into events."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.eeg.readers.limits import check_events
from neuromouse.eeg.recording import Trial


def code_label(code: float) -> str:
    return f"{code:.10g}"


def trigger_events(codes: Floats | Ints, rate_hz: float) -> list[Trial]:
    """One event for each run of a code other than 0, lasting as long as the code is held."""
    codes = np.nan_to_num(codes, nan=0, posinf=0, neginf=0)
    if len(codes) == 0:
        return []
    starts = np.flatnonzero(np.concatenate([[True], codes[1:] != codes[:-1]]))
    lengths = np.diff(starts, append=len(codes))
    # A line that never changes marks nothing, whatever its level.
    marked = (codes[starts] != 0) & (lengths < len(codes))
    check_events(int(marked.sum()))
    return [
        Trial(int(start) / rate_hz, int(length) / rate_hz, code_label(codes[start]))
        for start, length in zip(starts[marked], lengths[marked], strict=True)
    ]
