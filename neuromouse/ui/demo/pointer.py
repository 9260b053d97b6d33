"""The real pointer, kept to one window."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from neuromouse.desktop.pointer import Pointer
from neuromouse.events import MouseButton, Rect
from neuromouse.ui.screens import View


class WindowPointer(Pointer):
    """Takes the window's own pixels. It presses only inside the window, while that is in front."""

    name = "window"

    def __init__(
        self, real: Pointer, screens: Sequence[Rect], view: View, is_in_front: Callable[[], bool]
    ) -> None:
        self._real, self._view, self._is_in_front = real, view, is_in_front
        real.set_screens(screens)

    def move_to(self, x: int, y: int) -> None:
        corner, scale = self._view.desktop, self._view.scale
        self._real.move_to(corner.x + round(x * scale), corner.y + round(y * scale))

    def position(self) -> tuple[int, int] | None:
        if (position := self._real.position()) is None:
            return None
        point = self._view.point(*position).toPoint()
        return point.x(), point.y()

    def press(self, button: MouseButton) -> None:
        if self._may_act():
            self._real.press(button)

    def release(self, button: MouseButton) -> None:
        self._real.release(button)

    def click(self, button: MouseButton = "left", count: int = 1) -> None:
        if self._may_act():
            self._real.click(button, count)

    def scroll(self, dx: int, dy: int) -> None:
        if self._may_act():
            self._real.scroll(dx, dy)

    def type_key(self, key: str) -> None:
        """Keys go wherever the focus is, so none is sent."""

    def problem(self) -> str | None:
        return self._real.problem()

    def close(self) -> None:
        self._real.close()

    def _may_act(self) -> bool:
        position = self._real.position()
        return self._is_in_front() and (position is None or self._view.desktop.holds(*position))
