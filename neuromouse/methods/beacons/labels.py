"""Beacon labels, such as `ssvep/13`."""

from __future__ import annotations

from neuromouse.errors import NeuroMouseError

PREFIX = "ssvep/"
FREQUENCY_RANGE_HZ = (3.0, 70.0)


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
