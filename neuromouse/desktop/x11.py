"""The few things done on an X display without pynput."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import Any

from neuromouse.errors import DesktopError
from neuromouse.events import Rect


def connect() -> Any:
    from Xlib import error
    from Xlib.display import Display

    try:
        return Display()
    except (error.DisplayError, error.ConnectionClosedError, OSError, OverflowError) as failure:
        raise DesktopError(
            f"The display {os.environ.get('DISPLAY', '')!r} does not answer. "
            "Start NeuroMouse from a desktop login, as the user who is logged in."
        ) from failure


def desktop_area() -> Rect:
    """The rectangle around all screens."""
    with closing(connect()) as display:
        size = display.screen().root.get_geometry()
    return Rect(0, 0, size.width, size.height)


def title_of(display: Any, window: Any) -> str:
    title = window.get_full_property(display.get_atom("_NET_WM_NAME"), 0)
    return bytes(title.value).decode(errors="replace") if title and title.format == 8 else ""


def is_click_through(window: Any) -> bool:
    from Xlib.ext import shape

    return not window.shape_get_rectangles(shape.SK.Input).rectangles


def reset_screen_saver() -> None:
    """Start the idle time, which blanking and locking count, from nothing."""
    from Xlib import X

    with closing(connect()) as display:
        display.force_screen_saver(X.ScreenSaverReset)
        display.sync()


@contextmanager
def pointer_witness(side_px: int) -> Iterator[Callable[[], tuple[int, int]]]:
    """Shows a square at the top left. Over an X window, even Wayland tells where the pointer is."""
    with closing(connect()) as display:
        screen = display.screen()
        looks = {"override_redirect": True, "background_pixel": screen.white_pixel}
        window = screen.root.create_window(0, 0, side_px, side_px, 0, screen.root_depth, **looks)
        window.set_wm_name("NeuroMouse pointer check")
        window.map()
        display.sync()

        def position() -> tuple[int, int]:
            found = screen.root.query_pointer()
            return found.root_x, found.root_y

        yield position
