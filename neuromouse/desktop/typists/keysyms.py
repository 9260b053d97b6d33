"""The numbers by which X11 and Wayland know keys and characters."""

from __future__ import annotations

import ctypes
from functools import cache

from neuromouse.errors import DesktopError

NAMED_KEYSYMS = {
    **{"space": 0x20, "backspace": 0xFF08, "tab": 0xFF09, "enter": 0xFF0D, "escape": 0xFF1B},
    **{"home": 0xFF50, "left": 0xFF51, "up": 0xFF52, "right": 0xFF53, "down": 0xFF54},
    **{"page_up": 0xFF55, "page_down": 0xFF56, "end": 0xFF57, "insert": 0xFF63, "delete": 0xFFFF},
    **{"volume_down": 0x1008FF11, "mute": 0x1008FF12, "volume_up": 0x1008FF13, "play": 0x1008FF14},
    **{f"f{number}": 0xFFBD + number for number in range(1, 13)},
    **{"shift": 0xFFE1, "ctrl": 0xFFE3, "alt": 0xFFE9, "super": 0xFFEB},
}


def keysym_of(key: str) -> int:
    """Characters such as € have a keysym older than Unicode's, and layouts have only that one."""
    if key in NAMED_KEYSYMS:
        return NAMED_KEYSYMS[key]
    return int(library("xkbcommon.so.0").xkb_utf32_to_keysym(ord(key)))


@cache
def library(name: str) -> ctypes.CDLL:
    try:
        return ctypes.CDLL(f"lib{name}")
    except OSError as error:
        raise DesktopError(f"Typing needs lib{name}: install NeuroMouse again.") from error
