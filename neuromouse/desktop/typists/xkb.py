"""What each key of an X display would type. The core protocol cannot tell, with several layouts."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from neuromouse.desktop.typists.keysyms import library
from neuromouse.errors import DesktopError

_KEY_DOWN = 1
_LOCKS = 0b10010  # Caps Lock and Num Lock
_GROUP_SHIFT = 13
_KEYCODES = range(8, 256)
_XKB, _XKB_X11, _XCB = "xkbcommon.so.0", "xkbcommon-x11.so.0", "xcb.so.1"


class Layout:
    def __init__(self, keymap: ctypes.c_void_p, state_mask: int) -> None:
        self._keymap, self._state_mask = keymap, state_mask

    def keycodes(self, held: Sequence[int] = ()) -> dict[int, int]:
        """Each keysym's lowest keycode, while these keys are down."""
        xkb, mask = library(_XKB), self._state_mask
        state = _made(xkb.xkb_state_new, self._keymap)
        xkb.xkb_state_update_mask(state, 0, 0, mask & _LOCKS, 0, 0, mask >> _GROUP_SHIFT & 3)
        for keycode in held:
            xkb.xkb_state_update_key(state, keycode, _KEY_DOWN)
        found = {xkb.xkb_state_key_get_one_sym(state, code): code for code in reversed(_KEYCODES)}
        xkb.xkb_state_unref(state)
        return found


@contextmanager
def layout_of(device: int, state_mask: int) -> Iterator[Layout]:
    """`state_mask` is the display's, which holds the locks and the layout that is active."""
    xkb, xkb_x11, xcb = library(_XKB), library(_XKB_X11), library(_XCB)
    with ExitStack() as stack:
        connection = _made(xcb.xcb_connect, None, None)
        stack.callback(xcb.xcb_disconnect, connection)
        context = _made(xkb.xkb_context_new, 1)  # with no folders to search
        stack.callback(xkb.xkb_context_unref, context)
        xkb_x11.xkb_x11_setup_xkb_extension(connection, 1, 0, 0, None, None, None, None)
        keymap = _made(xkb_x11.xkb_x11_keymap_new_from_device, context, connection, device, 0)
        stack.callback(xkb.xkb_keymap_unref, keymap)
        yield Layout(keymap, state_mask)


def _made(function: Any, *arguments: object) -> ctypes.c_void_p:
    function.restype = ctypes.c_void_p
    if not (address := function(*arguments)):
        raise DesktopError("The display does not tell its keyboard layout. Log in again.")
    return ctypes.c_void_p(address)
