"""The paper's display: a checkerboard at each edge to move that way, and the centre to stop."""

from __future__ import annotations

from dataclasses import replace

from neuromouse.decoding.kind import DOWN, LEFT, RIGHT, UP
from neuromouse.methods.beacons.labels import beacon_label
from neuromouse.settings import RANGES, Settings

FREQUENCIES_HZ = (5.0, 5.625, 6.4, 6.9)
ELECTRODES = ("P7", "PO7", "PO5", "PO3", "POz", "PO4", "PO6", "PO8", "P8", "O1", "O2", "Oz")
WAYS = (UP, RIGHT, DOWN, LEFT)
"""Four beacons steer in order of frequency."""
DIRECTIONS = dict(zip(map(beacon_label, FREQUENCIES_HZ), WAYS, strict=True))


def apply_preset(settings: Settings) -> Settings:
    """The paper's strips covered 16° by 2.8°. Ours are the largest squares that are safe.

    Looking at none of them is rest, which stops the pointer; staying so clicks.
    """
    return replace(
        settings,
        mode="steer",
        point_by="beacons",
        click_by="dwell",
        beacon_place="edges",
        beacon_pattern="checkerboard",
        beacon_contrast=1.0,
        beacon_size_cm=RANGES["beacon_size_cm"][1],
    )
