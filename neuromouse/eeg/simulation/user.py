"""Forwards a released name."""

from neuromouse.simulation.user import SimulatedUser

__all__ = ["SimulatedUser"]
