"""The process that draws flickering beacons. It imports little, so that it starts fast."""
