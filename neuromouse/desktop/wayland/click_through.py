"""Lets a click through our own overlay on wlroots desktops.

GNOME and KDE honour an X window's wish to take no input. Sway 1.7 with XWayland 22 does not: the
overlay would swallow every click. So it is moved off the desktop for the instant of the click.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from neuromouse.desktop import x11
from neuromouse.desktop.errors import DesktopError

PARKING_Y = -30_000
COMPOSITOR_TIMEOUT_S = 0.5


@contextmanager
def overlay_aside(x: int, y: int) -> Iterator[None]:
    """While inside, none of our click-through windows covers this place."""
    from Xlib.error import ConnectionClosedError, XError

    try:
        display = x11.connect()
    except DesktopError:
        yield  # With no XWayland there is no overlay.
        return
    display.set_error_handler(lambda *_: None)  # Any window may close at any moment.
    parked: list[tuple[Any, int]] = []
    try:
        with suppress(ConnectionClosedError):
            for window in display.screen().root.query_tree().children:
                with suppress(XError):
                    if _is_overlay_at(display, window, x, y):
                        parked.append((window, window.get_geometry().y))
                        window.configure(y=PARKING_Y)
            if parked:
                _wait_for_compositor(display)
        yield
    finally:
        with suppress(ConnectionClosedError):
            for window, top in parked:
                with suppress(XError):
                    if window.get_geometry().y == PARKING_Y:  # Else its owner has moved it since.
                        window.configure(y=top)
            display.sync()
            display.close()


def _is_overlay_at(display: Any, window: Any, x: int, y: int) -> bool:
    from Xlib import X

    if window.get_attributes().map_state != X.IsViewable:
        return False
    place = window.get_geometry()
    return (
        "NeuroMouse" in x11.title_of(display, window)
        and 0 <= x - place.x < place.width
        and 0 <= y - place.y < place.height
        and x11.is_click_through(window)
    )


def _wait_for_compositor(display: Any) -> None:
    """It takes X requests in order: once it has resized a new window, it has seen the moves."""
    from Xlib import X

    marker = display.screen().root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
    marker.configure(width=2)
    deadline = time.monotonic() + COMPOSITOR_TIMEOUT_S
    while marker.get_geometry().width == 1 and time.monotonic() < deadline:
        time.sleep(0.001)
