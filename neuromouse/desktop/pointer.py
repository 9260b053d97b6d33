"""The interface of every pointer back end, and a pointer that touches no desktop."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Self

from neuromouse.events import MouseButton, Rect

CLICK_GAP_S = 0.03


def paced_clicks(count: int) -> Iterator[None]:
    """Qt takes two presses within one millisecond for two single clicks."""
    for index in range(count):
        if index:
            time.sleep(CLICK_GAP_S)
        yield


class Pointer(ABC):
    """Moves, clicks and types, from any thread. A failure raises DesktopError."""

    name: str
    needs_consent_each_start = False

    @abstractmethod
    def move_to(self, x: int, y: int) -> None: ...

    @abstractmethod
    def press(self, button: MouseButton) -> None: ...

    @abstractmethod
    def release(self, button: MouseButton) -> None: ...

    @abstractmethod
    def scroll(self, dx: int, dy: int) -> None:
        """Wheel notches: positive `dy` scrolls up, positive `dx` to the right."""

    @abstractmethod
    def type_key(self, key: str) -> None:
        """One character, or a name as in `events.Key`."""

    def set_modifier(self, name: str, is_down: bool) -> None:  # noqa: B027
        """Press or release one of `events.MODIFIERS`, if there is a desktop to heed it."""

    def click(self, button: MouseButton = "left", count: int = 1) -> None:
        for _ in paced_clicks(count):
            self.press(button)
            self.release(button)

    def position(self) -> tuple[int, int] | None:
        """Where the desktop says the pointer is. Wayland never tells."""
        return None

    def problem(self) -> str | None:
        """Why the pointer does nothing just now, with the remedy. Cheap enough to ask often."""
        return None

    def set_screens(self, screens: Sequence[Rect]) -> None:  # noqa: B027
        """Name the screens that positions refer to, for back ends that must scale them."""

    def close(self) -> None:  # noqa: B027
        """Let go of the desktop."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class VirtualPointer(Pointer):
    """Touches no desktop, and notes what it was asked to do."""

    name = "virtual"

    def __init__(self, x: int = 0, y: int = 0) -> None:
        self._position = (x, y)
        self.actions: list[tuple[str | int, ...]] = []
        self.down: set[MouseButton] = set()
        self.modifiers: set[str] = set()

    def move_to(self, x: int, y: int) -> None:
        self._position = (x, y)

    def press(self, button: MouseButton) -> None:
        self.down.add(button)
        self.actions.append(("press", *self._position, button))

    def release(self, button: MouseButton) -> None:
        self.down.discard(button)
        self.actions.append(("release", *self._position, button))

    def click(self, button: MouseButton = "left", count: int = 1) -> None:
        self.actions.append(("click", *self._position, button, count))

    def scroll(self, dx: int, dy: int) -> None:
        self.actions.append(("scroll", *self._position, dx, dy))

    def type_key(self, key: str) -> None:
        self.actions.append(("key", key, *sorted(self.modifiers)))

    def set_modifier(self, name: str, is_down: bool) -> None:
        self.modifiers = self.modifiers | {name} if is_down else self.modifiers - {name}

    def position(self) -> tuple[int, int]:
        return self._position
