"""Which electrodes a rhythm decoder may read."""

from __future__ import annotations

from collections.abc import Sequence

from neuromouse.eeg.electrodes import EYE, SENSORIMOTOR, canonical_name
from neuromouse.errors import NeuroMouseError

_ENOUGH_FOR_CONTRAST = 6
# A sparse cap needs something to set the strip against. Frontal and occipital electrodes would
# bring in the eyes, and temporal ones the jaw.
_NEIGHBOURS = frozenset({"P3", "P1", "Pz", "P2", "P4"})


def choose_electrodes(channels: Sequence[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The electrodes to decode, and those from which the eyes are estimated."""
    names = [canonical_name(name) for name in channels]
    scalp = [name for name in names if name in SENSORIMOTOR]
    if not scalp:
        raise NeuroMouseError(
            "No working electrode lies over the motor cortex, so imagined movements cannot be "
            f"read. Found: {', '.join(names) or 'none'}. Place electrodes at C3, Cz and C4, or "
            "name the ones that are there, or use beacons."
        )
    if len(scalp) < _ENOUGH_FOR_CONTRAST:
        scalp += [name for name in names if name in _NEIGHBOURS]
    return tuple(scalp), tuple(name for name in names if name in EYE)
