"""The part of a set of recordings on which a decoder can be fitted."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.contact import assess_contact
from neuromouse.eeg.electrodes import canonical_name, find_channels
from neuromouse.eeg.recording import Recording

_JUDGED_HZ = 100.0
"""Flat and railed show as well in one sample of ten, and a tenth takes a tenth of the time."""
_ABSURD_UV = 1e9
_PIECE_SAMPLES = 4096


def working_electrodes(recordings: Sequence[Recording]) -> list[str]:
    """Those that every recording has, and that are neither flat nor railed in any."""
    first, *others = map(_working_in, recordings)
    return [name for name in dict.fromkeys(first) if all(name in other for other in others)]


def _working_in(recording: Recording) -> list[str]:
    step = max(int(recording.rate_hz // _JUDGED_HZ), 1)
    contacts = assess_contact(recording.samples_uv[:, ::step], recording.rate_hz / step)
    return [
        canonical_name(name)
        for name, contact in zip(recording.channels, contacts, strict=True)
        if contact.quality not in ("flat", "railed")
    ]


def rows_of(recording: Recording, channels: Sequence[str]) -> Floats:
    """The named electrodes, with their gaps bridged."""
    return bridge_gaps(recording.samples_uv[find_channels(channels, recording.channels)])


def played_through(
    push: Callable[[Floats], Floats], recording: Recording, channels: Sequence[str]
) -> Floats:
    """What a causal stage makes of the named electrodes. Small pieces stay in the CPU's cache."""
    samples_uv, rows = (
        bridge_gaps(recording.samples_uv),
        find_channels(channels, recording.channels),
    )
    starts = range(0, max(samples_uv.shape[1], 1), _PIECE_SAMPLES)
    return np.hstack([push(samples_uv[rows, at : at + _PIECE_SAMPLES]) for at in starts])


def bridge_gaps(samples: Floats) -> Floats:
    """Rows with straight lines in place of whatever is absurd, or not a number."""
    if samples.min(initial=0) > -_ABSURD_UV and samples.max(initial=0) < _ABSURD_UV:
        return samples
    known = np.abs(samples) < _ABSURD_UV
    bridged = np.zeros(samples.shape)
    for row in np.flatnonzero(known.any(axis=1)):
        places = np.flatnonzero(known[row])
        bridged[row] = np.interp(np.arange(samples.shape[1]), places, samples[row, places])
    return bridged
