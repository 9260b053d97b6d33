"""Windows that lie above every program and take no click or key from it."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget


def float_above(widget: QWidget, title: str) -> None:
    """A widget with a parent stays inside it; any other becomes a window of this kind."""
    widget.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
    widget.setAccessibleName(title)
    if widget.parentWidget() is not None:
        return
    widget.setWindowTitle(f"NeuroMouse {title}")
    widget.setWindowFlags(
        Qt.WindowType.Tool
        | Qt.WindowType.FramelessWindowHint
        | Qt.WindowType.NoDropShadowWindowHint
        | Qt.WindowType.WindowStaysOnTopHint
        | Qt.WindowType.WindowTransparentForInput
        | Qt.WindowType.WindowDoesNotAcceptFocus
        # A window manager would keep it off the panels, and below full-screen programs.
        | Qt.WindowType.X11BypassWindowManagerHint
    )
    widget.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
    widget.setAttribute(Qt.WidgetAttribute.WA_MacAlwaysShowToolWindow)
