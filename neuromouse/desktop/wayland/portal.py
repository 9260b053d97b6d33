"""The pointer of GNOME and KDE, through the RemoteDesktop portal, whose consent is remembered."""

from __future__ import annotations

import logging
import math
import os
import secrets
import tempfile
import time
from pathlib import Path
from typing import Any

from neuromouse.desktop.bus import BUS_DAEMON, Bus, BusError, Remote, bus_errors
from neuromouse.desktop.typists.keysyms import keysym_of
from neuromouse.desktop.wayland.base import BUTTON_CODES, WaylandPointer, wheel_steps
from neuromouse.desktop.wayland.quirks import find_quirks
from neuromouse.errors import DesktopError
from neuromouse.events import MouseButton, Rect, bounds_of

REMOTE_DESKTOP = Remote(
    "org.freedesktop.portal.Desktop",
    "/org/freedesktop/portal/desktop",
    "org.freedesktop.portal.RemoteDesktop",
)
SCREEN_CAST = REMOTE_DESKTOP._replace(interface="org.freedesktop.portal.ScreenCast")
REQUEST = "org.freedesktop.portal.Request"
SESSION = "org.freedesktop.portal.Session"

KEYBOARD, POINTER = 1, 2
MONITORS = 1
UNTIL_REVOKED = 2
FIRST_VERSION_THAT_REMEMBERS = 2
CONSENT_TIMEOUT_S = 120.0
TOKEN_FILE = "portal-consent"
HOW_TO_CONSENT = (
    "Start NeuroMouse again, and in the desktop's dialog allow remote interaction, "
    "share every screen and tick “Remember”."
)
SHARING_STOPPED = f"The desktop has stopped taking NeuroMouse's input. {HOW_TO_CONSENT}"
WRONG_SCREENS = f"The screens shared with NeuroMouse are not those in use. {HOW_TO_CONSENT}"
UNPLACED_SCREENS = (
    "The desktop does not say where its screens lie, so clicks could land in the wrong place. "
    "Use one screen, or choose an X11 (Xorg) session on the login screen."
)
SHAPE_TOLERANCE = 0.02
CORNER_INSET_PX = 4
"""The very corner would open GNOME's overview."""
STILL_THERE_S = 1.0
"""After this long without a move of ours, a hand may have taken the pointer elsewhere."""

log = logging.getLogger(__name__)


class PortalSession:
    def __init__(self, bus: Bus, state_folder: Path | None) -> None:
        self._bus = bus
        self._token_path = state_folder / TOKEN_FILE if state_folder else None
        version = bus.get(REMOTE_DESKTOP, "version")
        self.quirks = find_quirks(bus)
        self.handle: str = self._request(
            REMOTE_DESKTOP, "CreateSession", "", session_handle_token=("s", _new_name())
        )["session_handle"]

        persistence: dict[str, tuple[str, Any]] = {}
        if version >= FIRST_VERSION_THAT_REMEMBERS:
            persistence["persist_mode"] = ("u", UNTIL_REVOKED)
            if token := self._read_token():
                persistence["restore_token"] = ("s", token)
        devices = ("u", KEYBOARD | POINTER)
        self._request(
            REMOTE_DESKTOP, "SelectDevices", "o", self.handle, types=devices, **persistence
        )
        # Absolute moves are given within a shared screen. No picture is ever read from it.
        sources = {"types": ("u", MONITORS), "multiple": ("b", not self.quirks.wants_one_stream)}
        self._request(SCREEN_CAST, "SelectSources", "o", self.handle, **sources)
        granted = self._request(REMOTE_DESKTOP, "Start", "os", self.handle, "")

        self.streams = {
            node: Rect(*about.get("position", ("", (0, 0)))[1], *about["size"][1])
            for node, about in granted.get("streams", ())
            if "size" in about
        }
        if not (granted.get("devices", 0) & POINTER and self.streams):
            self.forget_consent()
            raise DesktopError(f"The desktop shared no pointer or no screen. {HOW_TO_CONSENT}")
        self.is_remembered = self._keep_token(granted.get("restore_token", ""))
        if len(self.streams) > 1 and any("position" not in each for _, each in granted["streams"]):
            raise DesktopError(UNPLACED_SCREENS)

    def forget_consent(self) -> None:
        """Have the desktop ask again, where it would restore a useless answer for ever."""
        self._keep_token("")

    def check_open(self) -> None:
        """The session's object goes when someone stops the sharing."""
        self._bus.get(Remote(REMOTE_DESKTOP.service, self.handle, SESSION), "version")

    def _request(
        self, remote: Remote, method: str, signature: str, *arguments: str, **options: Any
    ) -> dict[str, Any]:
        """A portal call returns at once; its answer comes later, as a signal."""
        from jeepney import MatchRule

        connection, name = self._bus.connection, _new_name()
        sender = connection.unique_name.removeprefix(":").replace(".", "_")
        path = f"{REMOTE_DESKTOP.path}/request/{sender}/{name}"
        rule = MatchRule(type="signal", interface=REQUEST, member="Response", path=path)
        self._bus.call(BUS_DAEMON, "AddMatch", "s", rule.serialise())
        with connection.filter(rule) as answers, bus_errors(remote.interface):
            options["handle_token"] = ("s", name)
            self._bus.call(remote, method, signature + "a{sv}", *arguments, options, timeout_s=30)
            try:
                answer = connection.recv_until_filtered(answers, timeout=CONSENT_TIMEOUT_S)
            except TimeoutError:
                raise DesktopError(
                    f"Nobody answered the desktop's request for consent. {HOW_TO_CONSENT}"
                ) from None
        refusal, results = answer.body
        if refusal:
            raise DesktopError(f"The desktop refused NeuroMouse the pointer. {HOW_TO_CONSENT}")
        return {key: value for key, (_, value) in results.items()}

    def _read_token(self) -> str:
        try:
            token = self._token_path.read_text("ascii").strip() if self._token_path else ""
        except (OSError, ValueError):
            return ""
        return token if token.isprintable() else ""

    def _keep_token(self, token: str) -> bool:
        """A token serves once, so each session stores the next. Returns whether one is kept."""
        if self._token_path is None:
            return False
        try:
            descriptor, draft = tempfile.mkstemp(dir=self._token_path.parent)
            with os.fdopen(descriptor, "w") as file:
                file.write(token)
            Path(draft).replace(self._token_path)
        except OSError as error:
            log.warning("The desktop's consent could not be stored: %s", error.strerror)
            return False
        return bool(token)


def _new_name() -> str:
    return f"neuromouse_{secrets.token_hex(8)}"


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
        self._held: set[MouseButton] = set()
        self._last: tuple[int, float, float] | None = None
        """The stream and the desktop's place of the last move, where moves are relative."""
        self._moved_at_s = 0.0
        self._is_from_corner = True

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
        if not self._session.quirks.divisors:
            self._notify("PointerMotionAbsolute", "udd", node, left - screen.x, top - screen.y)
            return
        with self._lock:
            last, self._last = self._last, (node, left, top)
            is_recent = time.monotonic() - self._moved_at_s < STILL_THERE_S
            if last and last[0] == node and (is_recent or self._held):
                self._notify("PointerMotion", "dd", left - last[1], top - last[2])
                self._is_from_corner = False
            else:
                self._go_from_corner(*self._last)
            self._moved_at_s = time.monotonic()

    def _go_from_corner(self, node: int, x: float, y: float) -> None:
        """Near a corner the scale hardly matters, and mutter takes a relative move as it is."""
        screen = self._session.streams[node]
        inset = CORNER_INSET_PX * (self._session.quirks.divisors or {}).get(screen[:2], 1.0)
        self._notify("PointerMotionAbsolute", "udd", node, inset, inset)
        rest = (x - screen.x - CORNER_INSET_PX, y - screen.y - CORNER_INSET_PX)
        self._notify("PointerMotion", "dd", *rest)
        self._is_from_corner = True

    def _make_sure_of_place(self) -> None:
        """A chain of relative moves is off by whatever a hand did meanwhile."""
        with self._lock:
            if self._last and not (self._is_from_corner or self._held):
                self._go_from_corner(*self._last)

    def press(self, button: MouseButton) -> None:
        self._make_sure_of_place()
        self._held.add(button)
        self._notify("PointerButton", "iu", BUTTON_CODES[button], 1)

    def release(self, button: MouseButton) -> None:
        self._held.discard(button)
        self._notify("PointerButton", "iu", BUTTON_CODES[button], 0)

    def scroll(self, dx: int, dy: int) -> None:
        self._make_sure_of_place()
        for axis, notches in wheel_steps(dx, dy):
            steps = notches * self._session.quirks.steps_a_notch
            self._notify("PointerAxisDiscrete", "ui", axis, steps)

    def type_key(self, key: str) -> None:
        for state in (1, 0):
            self._notify("KeyboardKeysym", "iu", keysym_of(key), state)

    def set_modifier(self, name: str, is_down: bool) -> None:
        self._notify("KeyboardKeysym", "iu", keysym_of(name), int(is_down))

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
