"""Pointer back ends for Wayland, where pynput reaches nothing but X programs."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import get_args

from neuromouse.desktop.bus import BusError
from neuromouse.desktop.errors import DesktopError
from neuromouse.desktop.pointer import Pointer
from neuromouse.desktop.wayland.portal import PortalPointer
from neuromouse.desktop.wayland.wlroots import NoVirtualPointerError, WlrootsPointer
from neuromouse.events import MouseButton


def open_wayland_pointer(state_folder: Path | None) -> Pointer:
    """The wlroots virtual pointer where there is one, as it asks nobody; else the portal."""
    with suppress(NoVirtualPointerError):
        return WlrootsPointer()
    try:
        return PortalPointer(state_folder)
    except BusError as error:
        raise DesktopError(
            "This Wayland desktop offers neither a virtual pointer nor the RemoteDesktop portal. "
            "Install xdg-desktop-portal-gnome or xdg-desktop-portal-kde, or choose an X11 (Xorg) "
            "session on the login screen."
        ) from error


def release_wayland_buttons() -> None:
    """A portal session ends with its process, and takes its held buttons with it."""
    with suppress(NoVirtualPointerError), WlrootsPointer() as pointer:
        for button in get_args(MouseButton):
            pointer.release(button)
