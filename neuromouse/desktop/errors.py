"""The error that the desktop back ends raise."""

from neuromouse.errors import NeuroMouseError


class DesktopError(NeuroMouseError):
    """The desktop refused, or is not there."""
