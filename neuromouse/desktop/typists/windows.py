"""Types through SendInput: characters as themselves, and shortcuts by the layout's own keys."""

from __future__ import annotations

import ctypes
from array import array
from ctypes import wintypes

from neuromouse.desktop import windows

VIRTUAL_KEYS = {
    **{"backspace": 0x08, "tab": 0x09, "enter": 0x0D, "escape": 0x1B, "space": 0x20},
    **{"page_up": 0x21, "page_down": 0x22, "end": 0x23, "home": 0x24, "insert": 0x2D},
    **{"left": 0x25, "up": 0x26, "right": 0x27, "down": 0x28, "delete": 0x2E},
    **{"mute": 0xAD, "volume_down": 0xAE, "volume_up": 0xAF, "play": 0xB3},
    **{f"f{number}": 0x6F + number for number in range(1, 13)},
    **{"shift": 0xA0, "ctrl": 0xA2, "alt": 0xA4, "super": 0x5B},
}
INPUT_KEYBOARD = 1
EXTENDED, KEY_UP, UNICODE = 0x1, 0x2, 0x4
_EXTENDED_KEYS = {*range(0x21, 0x2F), 0x5B, *range(0xAD, 0xB4)}  # or they would be the keypad's
_IN_EVERY_LAYOUT = {"+": 0xBB, ",": 0xBC, "-": 0xBD, ".": 0xBE}


class _KeyInput(ctypes.Structure):
    _fields_ = (
        ("virtual_key", wintypes.WORD),
        ("scan", wintypes.WORD),
        ("flags", ctypes.c_uint32),
        ("time", ctypes.c_uint32),
        ("extra", ctypes.c_size_t),
    )


class _Input(ctypes.Structure):
    """Padded to the size of the union, whose largest member is the mouse's."""

    _fields_ = (("kind", ctypes.c_uint32), ("key", _KeyInput), ("padding", ctypes.c_uint32 * 2))


class Typist:
    def __init__(self) -> None:
        self._down: set[str] = set()

    def type_key(self, key: str) -> None:
        virtual = VIRTUAL_KEYS.get(key) or (_key_for_shortcut(key) if self._down else None)
        if virtual:
            _send(_of_key(virtual, 0), _of_key(virtual, KEY_UP))
        else:
            units = array("H", key.encode("utf-16-le"))
            _send(*(_KeyInput(0, unit, UNICODE | up) for unit in units for up in (0, KEY_UP)))

    def set_modifier(self, name: str, is_down: bool) -> None:
        self._down = self._down | {name} if is_down else self._down - {name}
        _send(_of_key(VIRTUAL_KEYS[name], 0 if is_down else KEY_UP))


def _key_for_shortcut(character: str) -> int | None:
    if character.isascii() and character.isalnum():
        return ord(character.upper())
    found = windows.library("user32").VkKeyScanW(ord(character)) & 0xFF
    return _IN_EVERY_LAYOUT.get(character, None if found == 0xFF else found)


def _of_key(virtual: int, flags: int) -> _KeyInput:
    scan = windows.library("user32").MapVirtualKeyW(virtual, 0)
    return _KeyInput(virtual, scan, flags | EXTENDED * (virtual in _EXTENDED_KEYS))


def _send(*keys: _KeyInput) -> None:
    inputs = (_Input * len(keys))(*(_Input(INPUT_KEYBOARD, key) for key in keys))
    windows.library("user32").SendInput(len(keys), inputs, ctypes.sizeof(_Input))
