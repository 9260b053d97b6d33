"""What kind of desktop this is, and what it lets a program do."""

from __future__ import annotations

import os
import sys
from typing import Literal

from neuromouse.errors import DesktopError

SessionType = Literal["x11", "wayland", "windows", "macos", "none"]


def session_type() -> SessionType:
    systems: dict[str, SessionType] = {"win32": "windows", "darwin": "macos"}
    if sys.platform in systems:
        return systems[sys.platform]
    # XWayland sets DISPLAY too, but through it the pointer would reach X programs only.
    if os.environ.get("WAYLAND_DISPLAY"):
        return "wayland"
    if not os.environ.get("DISPLAY"):
        return "none"
    return "wayland" if os.environ.get("XDG_SESSION_TYPE") == "wayland" else "x11"


def require_display() -> None:
    """Qt aborts the process when it finds no display, so ask before starting it."""
    kind = session_type()
    if kind == "none":
        raise DesktopError(
            "There is no desktop here (DISPLAY is not set). Start NeuroMouse from a desktop login."
        )
    if kind == "wayland" and not os.environ.get("DISPLAY"):
        raise DesktopError(
            "This Wayland desktop has no XWayland, which NeuroMouse draws through. "
            "Install the xwayland package and log in again."
        )
    if kind in ("x11", "wayland"):
        from neuromouse.desktop import x11

        x11.connect().close()


def has_display() -> bool:
    try:
        require_display()
    except DesktopError:
        return False
    return True


def prepare_qt_environment() -> None:
    """Draw through XWayland: a native Wayland window cannot place itself or stay on top."""
    if session_type() == "wayland" and os.environ.get("QT_QPA_PLATFORM") != "offscreen":
        os.environ["QT_QPA_PLATFORM"] = "xcb"


def capture_problem() -> str | None:
    """Why the magnifier can have no picture of the screen, or None where it can."""
    kind = session_type()
    if kind == "wayland":
        return "Wayland hides the screen from NeuroMouse, so the magnifier shows regions only."
    if kind == "macos":
        from neuromouse.desktop import macos

        if not macos.may_record_screen():
            return "Screen Recording is not allowed, so the magnifier shows regions only."
    return None
