"""Beacon labels, such as `ssvep/13`, `ssvep/9.25/90` and `cvep/60/0110100`."""

from __future__ import annotations

from neuromouse.decoding.kind import Stimulus
from neuromouse.errors import NeuroMouseError

PREFIX = "ssvep/"
FREQUENCY_RANGE_HZ = (3.0, 70.0)

_FRAME_RATES_HZ = (20.0, 360.0)
_LONGEST_CYCLE_S = 10.0


def beacon_label(hz: float) -> str:
    return f"{PREFIX}{hz:g}"


def frequency_hz(label: str) -> float:
    low, high = FREQUENCY_RANGE_HZ
    try:
        hz = float(label.removeprefix(PREFIX))
    except ValueError:
        hz = 0.0
    if not low <= hz <= high:
        raise NeuroMouseError(
            f"The label {label!r} names no beacon frequency from {low:g} to {high:g} Hz: "
            f"rename it with --label, as in --label '{label}=ssvep/13'."
        )
    return hz


def coded_stimulus(label: str) -> Stimulus:
    _, rate, code = label.split("/")
    (slowest, fastest), rate_hz = _FRAME_RATES_HZ, float(rate)
    if (
        not slowest <= rate_hz <= fastest
        or len(set(code)) < 2
        or len(code) > _LONGEST_CYCLE_S * rate_hz
    ):
        raise NeuroMouseError(
            f"The label {label[:40]!r} is no code that can be shown: it needs {slowest:g} to "
            f"{fastest:g} frames a second, both 0s and 1s, and "
            f"at most {_LONGEST_CYCLE_S:g} s of them."
        )
    return Stimulus(rate_hz, frames=tuple(map(int, code)))
