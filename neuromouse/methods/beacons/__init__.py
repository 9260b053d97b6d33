"""Beacons: which flickering patch the user is looking at, if any (SSVEP)."""
