"""Events from a trigger channel or a marker column, which has a value at every sample."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.eeg.readers.limits import check_events
from neuromouse.eeg.recording import Trial

STATUS_BITS = 0xFFFF
"""BioSemi's Status channel has the amplifier's own state in the bits above these."""

_STEADY_S = 0.05
"""Cues, or the pauses between them, last longer than this. The levels of noise do not."""
_MOST_WAVERS_HZ, _FEWEST_WAVERS = 3.0, 30


def code_label(code: float) -> str:
    return f"{code:.10g}"


def holds_codes(codes: Floats | Ints, rate_hz: float) -> bool:
    """An idle input is seldom steady, or else wavers all the time between neighbouring levels."""
    starts = _starts(codes)
    lengths = np.diff(starts, append=len(codes))
    wavers = np.count_nonzero(np.abs(np.diff(codes[starts])) == 1)
    if wavers > max(_MOST_WAVERS_HZ * len(codes) / rate_hz, 0.9 * len(starts), _FEWEST_WAVERS):
        return False
    return len(lengths) < 2 or bool(lengths[lengths > _STEADY_S * rate_hz].sum() >= len(codes) / 2)


def read_trigger(
    name: str, codes: Floats | Ints, rate_hz: float, notes: list[str], texts: Sequence[str] = ()
) -> list[Trial]:
    """One event for each run of a code other than 0, lasting as long as the code is held.

    With `texts`, the codes are indices into them. A channel of noise adds to `notes` instead.
    """
    if codes.dtype.kind == "f":
        codes = np.where(np.isfinite(codes), codes, 0.0)
    if len(codes) == 0:
        return []
    if not holds_codes(codes, rate_hz):
        notes.append(f"{name} holds no codes, as it changes all the time: it gave no events.")
        return []
    starts = _starts(codes)
    lengths = np.diff(starts, append=len(codes))
    # A trigger line that never changes marks nothing, whatever its level.
    marked = (codes[starts] != 0) & (len(starts) > 1 or bool(texts))
    check_events(int(marked.sum()))
    return [
        Trial(start / rate_hz, length / rate_hz, texts[code] if texts else code_label(code))
        for start, length, code in zip(
            *(values[marked].tolist() for values in (starts, lengths, codes[starts])), strict=True
        )
    ]


def _starts(codes: Floats | Ints) -> Ints:
    return np.flatnonzero(np.concatenate([[True], codes[1:] != codes[:-1]]))
