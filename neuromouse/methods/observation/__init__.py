"""Velocity from slow potentials, learnt by watching a cursor (Bradberry and others, 2011)."""
