"""Forwards names that were released here. They now live in `neuromouse.simulation`."""
