"""The few things done on an X display without pynput."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import Any

from neuromouse.errors import DesktopError
from neuromouse.events import Rect

NAMED_KEYSYMS = {
    "space": 0x0020,
    "backspace": 0xFF08,
    "tab": 0xFF09,
    "enter": 0xFF0D,
    "left": 0xFF51,
    "right": 0xFF53,
}
SHIFT_KEYSYM = 0xFFE1
UNICODE_KEYSYM_BASE = 0x01000000


def keysym_of(key: str) -> int:
    """The keysym of one character or of a named key. Wayland uses the same numbers."""
    if key in NAMED_KEYSYMS:
        return NAMED_KEYSYMS[key]
    return ord(key) if ord(key) < 0x100 else UNICODE_KEYSYM_BASE + ord(key)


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


class Typist:
    """Types through XTEST.

    pynput sends characters as synthetic events, which GTK programs and terminals ignore.
    """

    def __init__(self) -> None:
        self._display = connect()
        self._borrowed_keycode: int | None = None

    def type_key(self, key: str) -> None:
        from Xlib import X
        from Xlib.ext.xtest import fake_input

        keycodes = self._keycodes_for(key)
        for keycode in keycodes:
            fake_input(self._display, X.KeyPress, keycode)
        for keycode in reversed(keycodes):
            fake_input(self._display, X.KeyRelease, keycode)
        self._display.sync()

    def _keycodes_for(self, key: str) -> list[int]:
        from Xlib import X

        # Read anew each time, as the layout may have been switched.
        info = self._display.display.info
        rows = self._display.get_keyboard_mapping(
            info.min_keycode, info.max_keycode - info.min_keycode + 1
        )
        layout = dict(enumerate(rows, start=info.min_keycode))
        caps_lock = self._display.screen().root.query_pointer().mask & X.LockMask
        keysym = keysym_of(key.swapcase() if caps_lock and len(key.swapcase()) == 1 else key)
        shift = [code for code, row in layout.items() if row[0] == SHIFT_KEYSYM][:1]
        for level, modifiers in enumerate(([], shift)):
            for code, row in layout.items():
                if row[level] == keysym:
                    return [*modifiers, code]
        return [self._borrow(keysym, unused=[code for code, row in layout.items() if not any(row)])]

    def _borrow(self, keysym: int, unused: list[int]) -> int:
        """Put a character that the layout lacks on a key that no keyboard has."""
        if self._borrowed_keycode is None:
            if not unused:
                raise DesktopError(
                    "The keyboard layout lacks this character and has no spare key for it. "
                    "Choose a layout that has it."
                )
            self._borrowed_keycode = unused[-1]
        self._display.change_keyboard_mapping(self._borrowed_keycode, [(keysym, keysym)])
        return self._borrowed_keycode

    def close(self) -> None:
        if self._borrowed_keycode is not None:
            self._display.change_keyboard_mapping(self._borrowed_keycode, [(0, 0)])
            self._display.sync()
        self._display.close()
