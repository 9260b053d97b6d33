"""Types through Quartz. pynput's keyboard reads the layout, which crashes off the main thread."""

from __future__ import annotations

from importlib import import_module
from typing import Any

_FUNCTION_KEYS = (0x7A, 0x78, 0x63, 0x76, 0x60, 0x61, 0x62, 0x64, 0x65, 0x6D, 0x67, 0x6F)
KEYCODES = {
    **{"enter": 0x24, "tab": 0x30, "space": 0x31, "backspace": 0x33, "escape": 0x35},
    **{"insert": 0x72, "home": 0x73, "page_up": 0x74, "delete": 0x75, "end": 0x77},
    **{"page_down": 0x79, "left": 0x7B, "right": 0x7C, "down": 0x7D, "up": 0x7E},
    **{f"f{number}": code for number, code in enumerate(_FUNCTION_KEYS, start=1)},
    **{"super": 0x37, "shift": 0x38, "alt": 0x3A, "ctrl": 0x3B},
}
MEDIA_KEYS = {"volume_up": 0, "volume_down": 1, "mute": 7, "play": 16}
FLAGS = {"shift": 1 << 17, "ctrl": 1 << 18, "alt": 1 << 19, "super": 1 << 20}
_US_KEYS = "asdfhgzxcv§bqweryt123465=97-80]ou[ip\rlj'k;\\,/nm.\t `"  # by keycode
_KEYPAD_PLUS = 0x45
_MAKE_EVENT = (
    "otherEventWithType_location_modifierFlags_timestamp_windowNumber_context_subtype_data1_data2_"
)
_SYSTEM_DEFINED, _MEDIA_SUBTYPE, _MEDIA_DOWN, _MEDIA_UP = 14, 8, 0xA00, 0xB00


class Typist:
    def __init__(self) -> None:
        self._quartz: Any = import_module("Quartz")
        self._flags = 0

    def type_key(self, key: str) -> None:
        keycode = KEYCODES.get(key, self._key_for_shortcut(key) if self._flags else None)
        for is_down in (True, False):
            if key in MEDIA_KEYS:
                self._post(_media_event(MEDIA_KEYS[key], is_down))
            else:
                self._post(self._event(keycode or 0, is_down, key if keycode is None else ""))

    def set_modifier(self, name: str, is_down: bool) -> None:
        self._flags = self._flags | FLAGS[name] if is_down else self._flags & ~FLAGS[name]
        self._post(self._event(KEYCODES[name], is_down))

    def _event(self, keycode: int, is_down: bool, text: str = "") -> Any:
        event = self._quartz.CGEventCreateKeyboardEvent(None, keycode, is_down)
        self._quartz.CGEventSetFlags(event, self._flags)
        if text:
            length = len(text.encode("utf-16-le")) // 2
            self._quartz.CGEventKeyboardSetUnicodeString(event, length, text)
        return event

    def _post(self, event: Any) -> None:
        self._quartz.CGEventPost(self._quartz.kCGHIDEventTap, event)

    def _key_for_shortcut(self, character: str) -> int | None:
        """By the layout in use: on a French one, the American key for Undo closes the window."""
        for keycode in (*range(len(_US_KEYS)), _KEYPAD_PLUS):
            event = self._quartz.CGEventCreateKeyboardEvent(None, keycode, True)
            typed = self._quartz.CGEventKeyboardGetUnicodeString(event, 2, None, None)[1]
            if str(typed).lower() == character:
                return keycode
        return _US_KEYS.index(character) if character in _US_KEYS else None


def _media_event(key: int, is_down: bool) -> Any:
    state = _MEDIA_DOWN if is_down else _MEDIA_UP
    make = getattr(import_module("AppKit").NSEvent, _MAKE_EVENT)
    event = make(_SYSTEM_DEFINED, (0, 0), state, 0, 0, None, _MEDIA_SUBTYPE, key << 16 | state, -1)
    return event.CGEvent()
