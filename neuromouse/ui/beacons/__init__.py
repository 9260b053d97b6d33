"""The beacons. Nothing else in NeuroMouse flickers, so the gate and the area limit live here."""

from neuromouse.ui.beacons.group import Beacon, BeaconSet
from neuromouse.ui.beacons.patch import FrameTiming

__all__ = ["Beacon", "BeaconSet", "FrameTiming"]
