"""Turn a trigger channel or marker column into events."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.eeg.readers.limits import check_events
from neuromouse.eeg.recording import Trial

STATUS_BITS = 0xFFFF
"""BioSemi's Status channel has the amplifier's own state in the bits above these."""


def code_label(code: float) -> str:
    return f"{code:.10g}"


def trigger_events(codes: Floats | Ints, rate_hz: float, names: Sequence[str] = ()) -> list[Trial]:
    """One event for each run of a code other than 0, lasting as long as the code is held.

    With `names`, the codes are indices into them.
    """
    if codes.dtype.kind == "f":
        codes = np.where(np.isfinite(codes), codes, 0.0)
    if len(codes) == 0:
        return []
    starts = np.flatnonzero(np.concatenate([[True], codes[1:] != codes[:-1]]))
    lengths = np.diff(starts, append=len(codes))
    # A trigger line that never changes marks nothing, whatever its level.
    marked = (codes[starts] != 0) & (len(starts) > 1 or bool(names))
    check_events(int(marked.sum()))
    return [
        Trial(start / rate_hz, length / rate_hz, names[code] if names else code_label(code))
        for start, length, code in zip(
            *(values[marked].tolist() for values in (starts, lengths, codes[starts])), strict=True
        )
    ]
