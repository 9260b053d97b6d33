"""The beacons. Nothing else in NeuroMouse flickers, so the last gate on flicker is here."""

from neuromouse.ui.beacons.edges import EdgeBeacons
from neuromouse.ui.beacons.group import BeaconSet
from neuromouse.ui.beacons.patch import Beacon, FrameTiming

__all__ = ["Beacon", "BeaconSet", "EdgeBeacons", "FrameTiming"]
