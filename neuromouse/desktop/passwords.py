"""Whether a password field has the focus, where the system says so. No text is ever read."""

from __future__ import annotations

import ctypes
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress

from neuromouse.desktop.atspi import ACCESSIBLE, FIELD_ROLES, LAUNCHER
from neuromouse.desktop.bus import BUS_DAEMON, Bus, BusError, Remote, bus_errors
from neuromouse.desktop.session import session_type

log = logging.getLogger(__name__)

REGISTRY = Remote("org.a11y.atspi.Registry", "/org/a11y/atspi/registry", "org.a11y.atspi.Registry")
_FOCUS_RULE = (
    "type='signal',interface='org.a11y.atspi.Event.Object',member='StateChanged',arg0='focused'"
)
_CARBON = "/System/Library/Frameworks/Carbon.framework/Carbon"
_EVERY_S, _RETRY_S = 0.4, 30.0


class PasswordWatch:
    """`has_focus` follows the desktop, on a thread of its own."""

    def __init__(self, is_needed: Callable[[], bool] = lambda: True) -> None:
        """Systems that have to be asked again and again are asked only while it `is_needed`."""
        self.has_focus = self.is_listening = False
        self._is_needed, self._closed = is_needed, threading.Event()
        threading.Thread(target=self._work, name="passwords", daemon=True).start()

    def close(self) -> None:
        self._closed.set()

    def _work(self) -> None:
        ways = {"windows": self._ask_windows, "macos": self._ask_macos}
        while not self._closed.is_set():
            try:
                for has_focus in ways.get(session_type(), self._listen_to_atspi)():
                    self.has_focus, self.is_listening = has_focus, True
                    if self._closed.is_set():
                        return
            except Exception as error:  # noqa: BLE001 - each system has errors of its own
                log.debug("Password fields cannot be told: %s", type(error).__name__)
            self.has_focus = self.is_listening = False
            self._closed.wait(_RETRY_S)

    def _poll(self, ask: Callable[[], object]) -> Iterator[bool]:
        while not self._closed.wait(_EVERY_S):
            yield bool(ask()) if self._is_needed() else self.has_focus

    def _ask_macos(self) -> Iterator[bool]:
        carbon = ctypes.CDLL(_CARBON)
        return self._poll(lambda: carbon.IsSecureEventInputEnabled() & 0xFF)

    def _ask_windows(self) -> Iterator[bool]:
        import comtypes.client

        comtypes.CoInitialize()
        names = comtypes.client.GetModule("UIAutomationCore.dll")
        client = comtypes.client.CreateObject(names.CUIAutomation, interface=names.IUIAutomation)

        def ask() -> bool:
            with suppress(comtypes.COMError, ValueError):  # the focus is just moving
                return bool(client.GetFocusedElement().CurrentIsPassword)
            return self.has_focus

        return self._poll(ask)

    def _listen_to_atspi(self) -> Iterator[bool]:
        from jeepney import HeaderFields, MessageType

        with Bus() as session:
            (address,) = session.call(LAUNCHER, "GetAddress")
        with Bus(address) as signals, Bus(address) as calls:
            signals.call(BUS_DAEMON, "AddMatch", "s", _FOCUS_RULE)
            calls.call(REGISTRY, "RegisterEvent", "s", "object:state-changed:focused")
            field: tuple[str, str] | None = None
            while True:
                yield field is not None
                message = None
                with bus_errors("The accessibility bus"), suppress(TimeoutError):
                    message = signals.connection.receive(timeout=_EVERY_S)
                if message is None or message.header.message_type != MessageType.signal:
                    continue
                fields = message.header.fields
                node = fields[HeaderFields.sender], fields[HeaderFields.path]
                if message.body[:2] == ("focused", 1):
                    field = node if _is_password(calls, node) else None
                elif node == field:
                    field = None


def _is_password(bus: Bus, node: tuple[str, str]) -> bool:
    with suppress(BusError):
        (role,) = bus.call(Remote(*node, ACCESSIBLE), "GetRole")
        return bool(role == FIELD_ROLES["password text"])
    return False
