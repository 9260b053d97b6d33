"""Beliefs in, events out: Zoom, Steer, actions and sleep."""
