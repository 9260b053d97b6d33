"""Forwards a name that was released here. It now lives in `neuromouse.simulation`."""
