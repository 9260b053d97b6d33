"""Decide a text file's rate: from the user, the file, its headset or its clock, in that order."""

from __future__ import annotations

import math

from neuromouse.eeg.readers.limits import SLOWEST_EEG_HZ, UnreadableError, check_rate
from neuromouse.eeg.readers.text.clock import Clock, settle_rate
from neuromouse.eeg.readers.text.layout import MIND_MONITOR_REMEDY, Layout

_AGREEMENT = 0.1


def ask_for_rate(layout: Layout, reason: str = "") -> UnreadableError:
    return UnreadableError(f"does not state its sampling rate{reason}: {layout.ask}.")


def rate_from_clock(clock: Clock | None, layout: Layout) -> tuple[float, list[str]]:
    if clock is None:
        if layout.is_mind_monitor:
            raise UnreadableError(
                f"has too few rows, or times too coarse, to show its rate: {MIND_MONITOR_REMEDY},"
                " or give --rate if it was."
            )
        raise ask_for_rate(layout, ", and its times are too few or too coarse to tell")
    rate_hz = settle_rate(clock, list(layout.roles.eeg.values()))
    if rate_hz is None or rate_hz < SLOWEST_EEG_HZ:
        raise ask_for_rate(layout, f", and its times suggest about {clock.rate_hz:.4g} Hz")
    check_rate(rate_hz)
    return rate_hz, [
        f"The rate was taken as {rate_hz:g} Hz, as its times give {clock.rate_hz:.1f}; --rate"
        " overrides that."
    ]


def check_against_clock(rate_hz: float, clock: Clock | None) -> list[str]:
    if clock is None or math.isclose(
        rate_hz, clock.rate_hz, rel_tol=_AGREEMENT + clock.error_share
    ):
        return []
    return [
        f"Warning: it was read at {rate_hz:g} Hz, but its times give {clock.rate_hz:.4g} Hz."
        " Samples were lost, or the rate is wrong: --rate sets another."
    ]


def refuse_summaries(clock: Clock | None, layout: Layout) -> None:
    """Mind Monitor's default keeps one sample a second, under the same names as real raw EEG."""
    if layout.is_mind_monitor and clock and clock.rate_hz < SLOWEST_EEG_HZ:
        raise UnreadableError(
            f"has one row every {1 / clock.rate_hz:.2g} s, far too few for EEG:"
            f" {MIND_MONITOR_REMEDY}."
        )
