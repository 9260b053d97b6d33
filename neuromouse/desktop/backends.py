"""Chooses the pointer back end for this desktop."""

from __future__ import annotations

import logging
from contextlib import suppress
from pathlib import Path
from typing import get_args

from neuromouse.desktop import session
from neuromouse.desktop.bus import BusError
from neuromouse.desktop.pointer import Pointer
from neuromouse.desktop.pynput_pointer import open_pynput_pointer
from neuromouse.desktop.wayland.portal import PortalPointer
from neuromouse.desktop.wayland.wlroots import NoVirtualPointerError, WlrootsPointer
from neuromouse.errors import DesktopError
from neuromouse.events import MODIFIERS, MouseButton

log = logging.getLogger(__name__)


def open_pointer(state_folder: Path | None = None) -> Pointer:
    """The real pointer.

    On GNOME and KDE the first call waits for someone to answer a consent dialog. The answer is
    remembered in `state_folder`.
    """
    if session.session_type() == "wayland":
        return _open_wayland_pointer(state_folder)
    session.require_display()
    return open_pynput_pointer()


def release_everything() -> None:
    """Lift whatever a process that died may have left down. Never raises, and shows no dialog."""
    try:
        if session.session_type() == "wayland":
            _release_wayland_buttons()
            return
        with open_pointer() as pointer:
            _lift_all(pointer)
    except DesktopError as error:
        log.warning("Could not release the buttons: %s", error)


def _open_wayland_pointer(state_folder: Path | None) -> Pointer:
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


def _release_wayland_buttons() -> None:
    """A portal session ends with its process, and takes its held buttons with it."""
    with suppress(NoVirtualPointerError), WlrootsPointer() as pointer:
        _lift_all(pointer)


def _lift_all(pointer: Pointer) -> None:
    for button in get_args(MouseButton):
        pointer.release(button)
    for name in MODIFIERS:
        pointer.set_modifier(name, False)
