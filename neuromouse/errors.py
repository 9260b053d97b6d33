"""The errors that users see."""


class NeuroMouseError(Exception):
    """An expected failure. Its text says what failed, what was found and what to do."""


class DesktopError(NeuroMouseError):
    """The desktop refused, or is not there."""
