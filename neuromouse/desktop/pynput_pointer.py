"""The pointer on X11, Windows and macOS. pynput reports no failure, so moves are read back."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from neuromouse.desktop import keys, macos, windows
from neuromouse.desktop.pointer import Pointer, paced_clicks
from neuromouse.desktop.session import session_type
from neuromouse.desktop.typists.macos import Typist as MacTypist
from neuromouse.desktop.typists.windows import Typist as WindowsTypist
from neuromouse.desktop.typists.x11 import Typist as X11Typist
from neuromouse.errors import DesktopError
from neuromouse.events import MouseButton

STUCK_AFTER_S = 1.0
ARRIVAL_TIMEOUT_S = 0.25
ROUNDING_PX = 2
MAC_STEPS_A_NOTCH = 4
"""pynput scrolls 10 pixels a step there, and a notch elsewhere is three lines."""
STUCK = (
    "The pointer does not follow NeuroMouse. Another program may be holding it: "
    "close games and remote-desktop windows, then choose “Check this computer”."
)


class PynputPointer(Pointer):
    name = "pynput"
    _typist_kind: type[X11Typist | WindowsTypist | MacTypist]

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._wanted: tuple[int, int] | None = None
        self._typist: X11Typist | WindowsTypist | MacTypist | None = None
        self._unanswered: tuple[tuple[int, int] | None, float] | None = None
        """Where the pointer stood, and when, at the first move not yet seen to happen."""
        with self._desktop():
            from pynput import mouse

            self._buttons = mouse.Button
            self._mouse = mouse.Controller()

    @contextmanager
    def _desktop(self) -> Iterator[None]:
        with self._lock:
            try:
                yield
            except DesktopError:
                raise
            except Exception as error:  # noqa: BLE001
                # Only the type: pynput's messages can hold the key that was typed.
                raise DesktopError(
                    f"The desktop did not take the pointer's input ({type(error).__name__}). "
                    "Log in again if this goes on."
                ) from None

    def move_to(self, x: int, y: int) -> None:
        with self._desktop():
            before = self.position()
            if before is not None and math.dist(before, (x, y)) <= ROUNDING_PX:
                self._unanswered = None
            elif self._unanswered is None:
                self._unanswered = (before, time.monotonic())
            self._wanted = self._mouse.position = (x, y)
            self.position()

    def position(self) -> tuple[int, int] | None:
        with self._desktop():
            found = self._mouse.position
            place = None if found is None else (round(found[0]), round(found[1]))
            if self._unanswered and place != self._unanswered[0]:
                self._unanswered = None
            return place

    def press(self, button: MouseButton) -> None:
        with self._desktop():
            self._await_arrival()
            self._mouse.press(self._button(button))

    def release(self, button: MouseButton) -> None:
        with self._desktop():
            self._mouse.release(self._button(button))

    def click(self, button: MouseButton = "left", count: int = 1) -> None:
        with self._desktop():
            self._await_arrival()
            with self._mouse:  # As in pynput's own `click`: macOS counts clicks only within it.
                for _ in paced_clicks(count):
                    self._mouse.press(self._button(button))
                    self._mouse.release(self._button(button))

    def scroll(self, dx: int, dy: int) -> None:
        with self._desktop():
            self._await_arrival()
            self._mouse.scroll(dx, dy)

    def type_key(self, key: str) -> None:
        keys.note_typed(key)
        with self._desktop():
            self._typist = self._typist or self._typist_kind()
            self._typist.type_key(key)

    def set_modifier(self, name: str, is_down: bool) -> None:
        with self._desktop():
            self._typist = self._typist or self._typist_kind()
            self._typist.set_modifier(name, is_down)

    def _await_arrival(self) -> None:
        """macOS moves a moment after it is told. A pointer that is held back must not click."""
        deadline, wanted = time.monotonic() + ARRIVAL_TIMEOUT_S, self._wanted
        while wanted and math.dist(self.position() or (math.inf, 0), wanted) > ROUNDING_PX:
            if time.monotonic() > deadline:
                raise DesktopError(self._obstacle() or STUCK)
            time.sleep(0.002)

    def _button(self, button: MouseButton) -> Any:
        return self._buttons[button]

    def _obstacle(self) -> str | None:
        """What the system itself says is in the way."""
        return None

    def problem(self) -> str | None:
        with self._lock:
            if obstacle := self._obstacle():
                return obstacle
            try:
                self.position()
                if self._unanswered and self._wanted:
                    self.move_to(*self._wanted)
            except DesktopError as error:
                return str(error)
            if self._unanswered and time.monotonic() - self._unanswered[1] > STUCK_AFTER_S:
                return STUCK
            return None


class X11Pointer(PynputPointer):
    name = "X11"
    _typist_kind = X11Typist

    def close(self) -> None:
        # pynput would close its connection when collected, and complain if the server had gone.
        connections: list[Any] = [self._typist, vars(self._mouse).pop("_display", None)]
        self._typist = None
        for connection in filter(None, connections):
            with suppress(DesktopError), self._desktop():
                connection.close()


class WindowsPointer(PynputPointer):
    name = "Windows"
    _typist_kind = WindowsTypist

    def __init__(self) -> None:
        windows.become_dpi_aware()
        super().__init__()

    def release(self, button: MouseButton) -> None:
        # A right release with no press before it would open a context menu.
        if button == "left" or windows.is_button_down(button):
            super().release(button)

    def _button(self, button: MouseButton) -> Any:
        return super()._button(windows.as_sent(button))

    def _obstacle(self) -> str | None:
        if self.position() is None:
            return windows.SECURE_DESKTOP
        return windows.ELEVATED_WINDOW if windows.foreground_outranks_us() else None


class MacPointer(PynputPointer):
    name = "macOS"
    _typist_kind = MacTypist

    def __init__(self) -> None:
        if not macos.may_control_computer(ask=True):
            raise DesktopError(macos.NO_ACCESSIBILITY)
        super().__init__()

    def scroll(self, dx: int, dy: int) -> None:
        super().scroll(dx * MAC_STEPS_A_NOTCH, dy * MAC_STEPS_A_NOTCH)

    def _obstacle(self) -> str | None:
        return None if macos.may_control_computer() else macos.NO_ACCESSIBILITY


def open_pynput_pointer() -> Pointer:
    back_ends = {"x11": X11Pointer, "windows": WindowsPointer, "macos": MacPointer}
    return back_ends[session_type()]()
