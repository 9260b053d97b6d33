"""Forwards a released name."""

from neuromouse.simulation.person import SimulatedPerson

__all__ = ["SimulatedPerson"]
