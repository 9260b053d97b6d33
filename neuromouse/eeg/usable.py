"""The part of a set of recordings on which a decoder can be fitted."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.contact import assess_contact
from neuromouse.eeg.electrodes import canonical_name, find_channels
from neuromouse.eeg.recording import Recording


def working_electrodes(recordings: Sequence[Recording]) -> list[str]:
    """Those that every recording has, and that are neither flat nor railed in any."""

    def working_in(recording: Recording) -> list[str]:
        contacts = assess_contact(bridge_gaps(recording.samples_uv), recording.rate_hz)
        return [
            canonical_name(name)
            for name, contact in zip(recording.channels, contacts, strict=True)
            if contact.quality not in ("flat", "railed")
        ]

    first, *others = map(working_in, recordings)
    return [name for name in dict.fromkeys(first) if all(name in other for other in others)]


def rows_of(recording: Recording, channels: Sequence[str]) -> Floats:
    """The named electrodes, with their gaps bridged."""
    return bridge_gaps(recording.samples_uv[find_channels(channels, recording.channels)])


def bridge_gaps(samples: Floats) -> Floats:
    """Rows with straight lines in place of whatever is not a number."""
    known = np.isfinite(samples)
    if known.all():
        return samples
    bridged = np.zeros(samples.shape)
    for row in np.flatnonzero(known.any(axis=1)):
        places = np.flatnonzero(known[row])
        bridged[row] = np.interp(np.arange(samples.shape[1]), places, samples[row, places])
    return bridged
