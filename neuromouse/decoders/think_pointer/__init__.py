"""Trejo and others (2006), Think Pointer: four beacons that steer, and its classifier."""

from neuromouse.decoders.think_pointer.decoder import ThinkPointerDecoder

__all__ = ["ThinkPointerDecoder"]
