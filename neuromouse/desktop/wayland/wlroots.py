"""The virtual pointer and keyboard of sway and other wlroots compositors.

GNOME and KDE honour an X window's wish to take no input. Sway 1.7 with XWayland 22 does not: the
overlay would swallow every click. So it is moved off the desktop for the instant of the click.
"""

from __future__ import annotations

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

from neuromouse.desktop import x11
from neuromouse.desktop.pointer import paced_clicks
from neuromouse.desktop.typists.keysyms import NAMED_KEYSYMS, keysym_of
from neuromouse.desktop.wayland.base import BUTTON_CODES, WaylandPointer, wheel_steps
from neuromouse.desktop.wayland.wire import Connection
from neuromouse.errors import DesktopError
from neuromouse.events import MouseButton

PARKING_Y = -30_000
COMPOSITOR_TIMEOUT_S = 0.5

POINTER_MANAGER = "zwlr_virtual_pointer_manager_v1"
KEYBOARD_MANAGER = "zwp_virtual_keyboard_manager_v1"
CREATE_DEVICE = 0
MOTION, MOTION_ABSOLUTE, BUTTON, FRAME, AXIS_SOURCE, AXIS_DISCRETE = 0, 1, 2, 4, 5, 7
KEYMAP, KEY, SET_MODIFIERS = 0, 1, 2
MODIFIER_MASKS = {"shift": 1, "ctrl": 4, "alt": 8, "super": 64}
MOST_UNUSUAL = 64
WHEEL_SOURCE = 0
XKB_FORMAT = 1
XKB_KEYCODE_OFFSET = 8
EXTENT = 1 << 24
NOTCH_FIXED_POINT = 15 * 256
USUAL_KEYSYMS = (*NAMED_KEYSYMS.values(), *range(0x21, 0x7F))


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


class NoVirtualPointerError(DesktopError):
    """The compositor answers, but is not of this family."""


class WlrootsPointer(WaylandPointer):
    name = "wlroots virtual pointer"

    def __init__(self) -> None:
        super().__init__()
        self._place: tuple[int, int] | None = None
        self._modifiers = 0
        self._wire = Connection()
        if not {POINTER_MANAGER, "wl_seat"} <= self._wire.globals.keys():
            self._wire.close()
            raise NoVirtualPointerError("This compositor has no virtual pointer.")
        self._seat = self._wire.bind("wl_seat")
        self._pointer = self._create(POINTER_MANAGER)
        # Made now, as a program misses the first keys of a keyboard that has only just appeared.
        self._keyboard: int | None = None
        if KEYBOARD_MANAGER in self._wire.globals:
            self._keyboard = self._create(KEYBOARD_MANAGER)
            self._load_keymap(self._keyboard, USUAL_KEYSYMS)
        self._wire.round_trip()

    def move_to(self, x: int, y: int) -> None:
        across, down = (round(share * EXTENT) for share in self._share_of_desktop(x, y))
        self._place = (x, y)
        self._frame((MOTION_ABSOLUTE, _now_ms(), across, down, EXTENT, EXTENT))

    def press(self, button: MouseButton) -> None:
        with self._reaching_the_program_beneath():
            self._button(button, 1)

    def release(self, button: MouseButton) -> None:
        with self._reaching_the_program_beneath():
            self._button(button, 0)

    def click(self, button: MouseButton = "left", count: int = 1) -> None:
        with self._reaching_the_program_beneath():
            for _ in paced_clicks(count):
                self._button(button, 1)
                self._button(button, 0)

    def scroll(self, dx: int, dy: int) -> None:
        with self._reaching_the_program_beneath():
            for axis, steps in wheel_steps(dx, dy):
                self._frame(
                    (AXIS_DISCRETE, _now_ms(), axis, steps * NOTCH_FIXED_POINT, steps),
                    (AXIS_SOURCE, WHEEL_SOURCE),
                )

    def type_key(self, key: str) -> None:
        if self._keyboard is None:
            raise DesktopError(
                "This Wayland desktop has no virtual keyboard, so NeuroMouse cannot type. "
                "Use the desktop's own on-screen keyboard."
            )
        keysym = keysym_of(key)
        with self._lock:
            if keysym not in self._keysyms:
                # Earlier ones keep their keys: a program may not have looked them up yet.
                is_full = len(self._keysyms) >= len(USUAL_KEYSYMS) + MOST_UNUSUAL
                self._load_keymap(
                    self._keyboard, (*(USUAL_KEYSYMS if is_full else self._keysyms), keysym)
                )
            for state in (1, 0):
                code = self._keysyms.index(keysym) + 1
                self._wire.send(self._keyboard, KEY, _now_ms(), code, state)
            self._wire.round_trip()

    def set_modifier(self, name: str, is_down: bool) -> None:
        with self._lock:
            self._modifiers &= ~MODIFIER_MASKS[name]
            self._modifiers |= MODIFIER_MASKS[name] * is_down
            if self._keyboard is not None:
                self._wire.send(self._keyboard, SET_MODIFIERS, self._modifiers, 0, 0, 0)
                self._wire.round_trip()

    def problem(self) -> str | None:
        try:
            with self._lock:
                self._wire.round_trip()
        except DesktopError as error:
            return str(error)
        return None

    def close(self) -> None:
        with self._lock:
            self._wire.close()

    def _create(self, manager_name: str) -> int:
        manager, device = self._wire.bind(manager_name), self._wire.new_id()
        self._wire.send(manager, CREATE_DEVICE, self._seat, device)
        return device

    @contextmanager
    def _reaching_the_program_beneath(self) -> Iterator[None]:
        with self._lock, overlay_aside(*self._place) if self._place else nullcontext():
            # A move by nothing makes the compositor look again at what is under the pointer.
            self._frame((MOTION, _now_ms(), 0, 0))
            yield

    def _button(self, button: MouseButton, state: int) -> None:
        self._frame((BUTTON, _now_ms(), BUTTON_CODES[button], state))

    def _frame(self, *requests: tuple[int, ...]) -> None:
        with self._lock:
            for opcode, *arguments in (*requests, (FRAME,)):
                self._wire.send(self._pointer, opcode, *arguments)
            self._wire.round_trip()

    def _load_keymap(self, keyboard: int, keysyms: tuple[int, ...]) -> None:
        """A layout of our own, with a key for each character, so the user's does not matter."""
        self._keysyms: tuple[int, ...] = keysyms
        text = _keymap(keysyms).encode() + b"\0"
        with tempfile.TemporaryFile(dir=os.environ.get("XDG_RUNTIME_DIR"), buffering=0) as file:
            file.write(text)
            self._wire.send(keyboard, KEYMAP, XKB_FORMAT, len(text), files=[file.fileno()])
        self._wire.send(keyboard, SET_MODIFIERS, self._modifiers, 0, 0, 0)


def _keymap(keysyms: tuple[int, ...]) -> str:
    keys = list(enumerate(keysyms, start=XKB_KEYCODE_OFFSET + 1))
    codes = " ".join(f"<K{code}> = {code};" for code, _ in keys)
    symbols = " ".join(f"key <K{code}> {{ [ {keysym:#x} ] }};" for code, keysym in keys)
    return (
        f'xkb_keymap {{ xkb_keycodes "neuromouse" {{ minimum = 8; maximum = 255; {codes} }}; '
        'xkb_types "neuromouse" { include "complete" }; '
        'xkb_compatibility "neuromouse" { include "complete" }; '
        f'xkb_symbols "neuromouse" {{ {symbols} }}; }};'
    )


def _now_ms() -> int:
    return round(time.monotonic() * 1000)
