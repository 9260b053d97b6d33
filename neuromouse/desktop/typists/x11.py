"""Types through XTEST. pynput sends synthetic events, which GTK programs and terminals ignore."""

from __future__ import annotations

import time

from neuromouse.desktop.typists.keysyms import NAMED_KEYSYMS, keysym_of
from neuromouse.desktop.typists.xkb import layout_of
from neuromouse.desktop.x11 import connect
from neuromouse.errors import DesktopError

_ALT_GR = 0xFE03
_CORE_KEYBOARD = 0x100
# A program looks a key up only when it gets round to it, so a borrowed one must stay for a while.
_SETTLES_S, _KEPT_S = 0.03, 0.5


class Typist:
    def __init__(self) -> None:
        self._display = connect()
        self._device = self._own_device()
        self._borrowed: dict[int, float] = {}
        """When each was last used."""
        self._down: dict[str, int] = {}

    def type_key(self, key: str) -> None:
        keycodes = self._keycodes_for(key) or self._borrow(key)
        if keycodes[-1] in self._borrowed:
            self._borrowed[keycodes[-1]] = time.monotonic()
        self._send(*((code, True) for code in keycodes), *((c, False) for c in keycodes[::-1]))

    def set_modifier(self, name: str, is_down: bool) -> None:
        """One that another process left down is released too."""
        keycode = self._down.pop(name, 0) or (self._keycodes_for(name) or [0])[-1]
        if keycode:
            self._down |= {name: keycode} if is_down else {}
            self._send((keycode, is_down))

    def close(self) -> None:
        time.sleep(max(max(self._borrowed.values(), default=0) + _KEPT_S - time.monotonic(), 0))
        for keycode in self._borrowed:
            self._display.change_keyboard_mapping(keycode, [(0, 0)])
        self._display.sync()
        self._display.close()

    def _send(self, *changes: tuple[int, bool]) -> None:
        from Xlib import X
        from Xlib.ext.xtest import fake_input

        for keycode, is_down in changes:
            fake_input(self._display, X.KeyPress if is_down else X.KeyRelease, keycode)
        self._display.sync()

    def _own_device(self) -> int:
        """XTEST's keyboard has a layout of its own, which need not be that of the real one."""
        has_devices = self._display.has_extension("XInputExtension")
        devices = self._display.xinput_query_device(0).devices if has_devices else []
        ours = (each.deviceid for each in devices if each.name == "Virtual core XTEST keyboard")
        return int(next(ours, _CORE_KEYBOARD))

    def _keycodes_for(self, key: str) -> list[int] | None:
        """Read anew each time, as the layout may have been switched."""
        from Xlib import X

        mask, keysym = self._display.screen().root.query_pointer().mask, keysym_of(key)
        if self._down:  # in a shortcut, Caps Lock must not call for a Shift
            mask &= ~X.LockMask
        with layout_of(self._device, mask) as layout:
            plain = layout.keycodes()
            shift, alt_gr = plain.get(NAMED_KEYSYMS["shift"]), plain.get(_ALT_GR)
            for wanted in ((), (shift,), (alt_gr,), (alt_gr, shift)):
                held = [keycode for keycode in wanted if keycode]
                if keycode := layout.keycodes(held).get(keysym):
                    return [*held, keycode]
        return None

    def _borrow(self, key: str) -> list[int]:
        """Put a character that the layout lacks on a key that no keyboard has."""
        info = self._display.display.info
        count = info.max_keycode - info.min_keycode + 1
        rows = enumerate(
            self._display.get_keyboard_mapping(info.min_keycode, count), info.min_keycode
        )
        spare = [code for code, row in rows if not any(row) and code > info.min_keycode]
        if not spare and not self._borrowed:
            raise DesktopError(
                "The keyboard layout lacks this character and has no spare key for it. "
                "Choose a layout that has it."
            )
        keycode = spare[-1] if spare else min(self._borrowed, key=self._borrowed.__getitem__)
        time.sleep(max(self._borrowed.get(keycode, 0) + _KEPT_S - time.monotonic(), 0))
        cases = [case if len(case) == 1 else key for case in (key.lower(), key.upper())]
        self._display.change_keyboard_mapping(keycode, [tuple(map(keysym_of, cases))])
        self._display.sync()
        self._borrowed[keycode] = time.monotonic()
        time.sleep(_SETTLES_S)
        return self._keycodes_for(key) or [keycode]
