"""The pointer of GNOME and KDE, through the RemoteDesktop portal."""

from __future__ import annotations

import math
from pathlib import Path

from neuromouse.desktop.bus import Bus, BusError
from neuromouse.desktop.errors import DesktopError
from neuromouse.desktop.wayland.base import BUTTON_CODES, WaylandPointer, wheel_steps
from neuromouse.desktop.wayland.portal_session import HOW_TO_CONSENT, REMOTE_DESKTOP, PortalSession
from neuromouse.desktop.x11 import keysym_of
from neuromouse.events import MouseButton, Rect, bounds_of

SHARING_STOPPED = f"The desktop has stopped taking NeuroMouse's input. {HOW_TO_CONSENT}"
WRONG_SCREENS = f"The screens shared with NeuroMouse are not those in use. {HOW_TO_CONSENT}"
SHAPE_TOLERANCE = 0.02


class PortalPointer(WaylandPointer):
    name = "RemoteDesktop portal"

    def __init__(self, state_folder: Path | None) -> None:
        super().__init__()
        self._bus = Bus()
        try:
            self._session = PortalSession(self._bus, state_folder)
        except DesktopError:
            self._bus.close()
            raise
        self.needs_consent_each_start = not self._session.is_remembered
        self._shared = bounds_of(list(self._session.streams.values()))

    def move_to(self, x: int, y: int) -> None:
        across, down = self._share_of_desktop(x, y)
        if not self._shares_whole_desktop():
            raise DesktopError(WRONG_SCREENS)
        place = (
            self._shared.x + across * self._shared.width,
            self._shared.y + down * self._shared.height,
        )
        node, screen = min(
            self._session.streams.items(),
            key=lambda stream: math.dist(place, _nearest_in(stream[1], *place)),
        )
        left, top = _nearest_in(screen, *place)
        self._notify("PointerMotionAbsolute", "udd", node, left - screen.x, top - screen.y)

    def press(self, button: MouseButton) -> None:
        self._notify("PointerButton", "iu", BUTTON_CODES[button], 1)

    def release(self, button: MouseButton) -> None:
        self._notify("PointerButton", "iu", BUTTON_CODES[button], 0)

    def scroll(self, dx: int, dy: int) -> None:
        for axis, steps in wheel_steps(dx, dy):
            self._notify("PointerAxisDiscrete", "ui", axis, steps)

    def type_key(self, key: str) -> None:
        for state in (1, 0):
            self._notify("KeyboardKeysym", "iu", keysym_of(key), state)

    def problem(self) -> str | None:
        try:
            with self._lock:
                self._session.check_open()
        except BusError:
            return SHARING_STOPPED
        return None if self._shares_whole_desktop() else WRONG_SCREENS

    def close(self) -> None:
        with self._lock:
            if not self._shares_whole_desktop():
                self._session.forget_consent()
            self._bus.close()  # The portal ends the sessions of a client that leaves.

    def _shares_whole_desktop(self) -> bool:
        """With a screen left out or added since, clicks would land in the wrong place."""
        return self._area is None or math.isclose(
            self._area.width / self._area.height,
            self._shared.width / self._shared.height,
            rel_tol=SHAPE_TOLERANCE,
        )

    def _notify(self, event: str, signature: str, *arguments: float) -> None:
        call = (f"Notify{event}", "oa{sv}" + signature)
        try:
            with self._lock:
                self._bus.call(REMOTE_DESKTOP, *call, self._session.handle, {}, *arguments)
        except BusError as error:
            raise DesktopError(SHARING_STOPPED) from error


def _nearest_in(screen: Rect, x: float, y: float) -> tuple[float, float]:
    return (
        min(max(x, screen.x), screen.x + screen.width - 0.5),
        min(max(y, screen.y), screen.y + screen.height - 0.5),
    )
