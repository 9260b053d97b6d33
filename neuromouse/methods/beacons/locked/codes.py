"""Codes for beacons: a family of Gold codes, modulated so that no flash outlasts two frames."""

from __future__ import annotations

import math

# A preferred pair of shift registers of six bits: x^6 + x + 1, and x^6 + x^5 + x^2 + x + 1.
_TAPS = ((6, 1), (6, 5, 2, 1))
_BITS = 2**6 - 1
_FASTEST_HZ = 75  # faster frames drive the brain ever less


def gold_codes(count: int) -> list[tuple[int, ...]]:
    """Each has 126 frames, half of them light. Any two differ at every shift, so lag is no clue.

    Every bit is followed by its opposite, which takes out the slow changes that EEG would drown.
    """
    if not 1 <= count <= _BITS:
        raise ValueError(f"The family has 1 to {_BITS} codes, not {count}.")
    first, second = map(_m_sequence, _TAPS)
    family = ([a ^ second[(n + k) % _BITS] for n, a in enumerate(first)] for k in range(count))
    return [tuple(frame for bit in code for frame in (bit, 1 - bit)) for code in family]


def code_rate_hz(refresh_hz: float) -> float:
    """Each frame of a code lasts a whole number of refreshes. 59.94 of those count as 60."""
    whole_hz = round(refresh_hz)
    return whole_hz / math.ceil(whole_hz / _FASTEST_HZ)


def coded_labels(count: int, frame_rate_hz: float = 60.0) -> tuple[str, ...]:
    codes = ("".join(map(str, code)) for code in gold_codes(count))
    return tuple(f"cvep/{frame_rate_hz:g}/{code}" for code in codes)


def _m_sequence(taps: tuple[int, ...]) -> list[int]:
    bits = [1] * max(taps)
    while len(bits) < _BITS:
        bits.append(sum(bits[-tap] for tap in taps) % 2)
    return bits
