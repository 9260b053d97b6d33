"""The standard pointing test, on the whole screen."""

from neuromouse.ui.pointing_test.window import PointingTestWindow

__all__ = ["PointingTestWindow"]
