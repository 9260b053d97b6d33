"""Forwards a released name."""

from neuromouse.simulation.closed_loop import ClosedLoop

__all__ = ["ClosedLoop"]
