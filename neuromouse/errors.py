"""The error that users see."""


class NeuroMouseError(Exception):
    """An expected failure. Its text says what failed, what was found and what to do."""
