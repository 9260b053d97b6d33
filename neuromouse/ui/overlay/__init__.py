"""What the user sees above their programs: the offer, the magnifier, the beacons and the state."""

from neuromouse.ui.overlay.scene import Overlay

__all__ = ["Overlay"]
