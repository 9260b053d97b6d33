"""The desktop's own views that hide the overlay, such as an overview, and closing them."""

from __future__ import annotations

import os
from typing import Protocol

from neuromouse.desktop import windows
from neuromouse.desktop.backends import open_pointer
from neuromouse.desktop.bus import PROPERTIES, Bus, Remote
from neuromouse.desktop.session import session_type

GNOME_SHELL = Remote("org.gnome.Shell", "/org/gnome/Shell", "org.gnome.Shell")
KWIN_EFFECTS = Remote("org.kde.KWin", "/Effects", "org.kde.kwin.Effects")
KWIN_OVERVIEWS = ("overview", "windowview", "desktopgrid", "cube")


class Shell(Protocol):
    """Either call may block for seconds, or raise DesktopError."""

    views: str
    """What can hide the overlay, for a message."""

    def is_covering(self) -> bool: ...

    def uncover(self) -> None: ...


class GnomeShell:
    views = "The Activities overview"

    def is_covering(self) -> bool:
        with Bus() as bus:
            return bool(bus.get(GNOME_SHELL, "OverviewActive"))

    def uncover(self) -> None:
        closed = (GNOME_SHELL.interface, "OverviewActive", ("b", False))
        with Bus() as bus:
            bus.call(GNOME_SHELL._replace(interface=PROPERTIES), "Set", "ssv", *closed)


class KWin:
    views = "The overview"

    def is_covering(self) -> bool:
        with Bus() as bus:
            return bool(self._overviews(bus))

    def uncover(self) -> None:
        """Unlike their shortcuts, which toggle, this can never open one."""
        with Bus() as bus:
            for effect in self._overviews(bus):
                for step in ("unloadEffect", "loadEffect"):
                    bus.call(KWIN_EFFECTS, step, "s", effect)

    def _overviews(self, bus: Bus) -> list[str]:
        return [name for name in bus.get(KWIN_EFFECTS, "activeEffects") if name in KWIN_OVERVIEWS]


class WindowsShell:
    views = "Start, Search or Task View"

    def is_covering(self) -> bool:
        return windows.foreground_is_above_topmost()

    def uncover(self) -> None:
        with open_pointer() as pointer:
            pointer.type_key("escape")


def find_shell() -> Shell | None:
    """None where nothing is known to hide the overlay."""
    if session_type() == "windows":
        return WindowsShell()
    desktops = os.environ.get("XDG_CURRENT_DESKTOP", "").upper().split(":")
    return GnomeShell() if "GNOME" in desktops else KWin() if "KDE" in desktops else None
