"""What both Wayland back ends share."""

from __future__ import annotations

import threading
from collections.abc import Sequence

from neuromouse.desktop import x11
from neuromouse.desktop.pointer import Pointer
from neuromouse.events import Rect, bounds_of

BUTTON_CODES = {"left": 0x110, "right": 0x111, "middle": 0x112}
VERTICAL, HORIZONTAL = 0, 1


class WaylandPointer(Pointer):
    """Positions come in XWayland's pixels, which the compositor may have scaled.

    Both describe the same desktop, so a position is passed on as a share of the whole.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._area: Rect | None = None

    def set_screens(self, screens: Sequence[Rect]) -> None:
        self._area = bounds_of(screens) if screens else None

    def _share_of_desktop(self, x: int, y: int) -> tuple[float, float]:
        area = self._area = self._area or x11.desktop_area()
        # The middle of the pixel, so that rounding cannot tip it into a neighbour.
        across = min(max(x - area.x, 0), area.width - 1) + 0.5
        down = min(max(y - area.y, 0), area.height - 1) + 0.5
        return across / area.width, down / area.height


def wheel_steps(dx: int, dy: int) -> list[tuple[int, int]]:
    """Axis and steps. Wayland counts downward."""
    return [(axis, steps) for axis, steps in ((VERTICAL, -dy), (HORIZONTAL, dx)) if steps]
