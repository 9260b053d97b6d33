"""Where the buttons, tabs and menu entries on the screen are."""

from __future__ import annotations

from typing import Protocol

from neuromouse.desktop.session import session_type
from neuromouse.events import Rect


class ControlReader(Protocol):
    """What a system must supply. Windows would use UI Automation, and macOS AXUIElement."""

    def read(self, budget_s: float) -> list[Rect]:
        """In desktop pixels, the controls that are in view and act alike wherever they are hit.

        Leave out any that is in doubt: a missing control costs seconds, a false one a wrong click.
        Return what there is when the time is up. Raise DesktopError if nothing can be asked.
        """


def open_control_reader() -> ControlReader | None:
    """None where there is no reader. On Wayland a program does not know where its window is."""
    if session_type() != "x11":
        return None
    from neuromouse.desktop.controls.linux import LinuxControls

    return LinuxControls()
