"""Forwards a released name."""

from neuromouse.simulation.replay import ReplayedPerson

__all__ = ["ReplayedPerson"]
