"""The beacons. Nothing else in NeuroMouse flickers, so the last gate on flicker is here."""

from neuromouse.ui.beacons.edges import EdgeBeacons
from neuromouse.ui.beacons.group import Beacon, BeaconSet
from neuromouse.ui.beacons.timing import FrameTiming

__all__ = ["Beacon", "BeaconSet", "EdgeBeacons", "FrameTiming"]
