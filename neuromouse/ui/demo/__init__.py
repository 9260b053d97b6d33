"""The demo on a display: the real pointer, clicking targets in a window of our own."""

from neuromouse.ui.demo.window import DemoWindow, play_on_screen

__all__ = ["DemoWindow", "play_on_screen"]
