"""A small blocking D-Bus client, for the portal, the screen saver and the accessibility tree."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, Self

from neuromouse.errors import DesktopError

CALL_TIMEOUT_S = 3.0
PROPERTIES = "org.freedesktop.DBus.Properties"


class BusError(DesktopError):
    """A bus or a service on it is missing, refused or did not answer in time."""


class Remote(NamedTuple):
    """One interface of one object of a service."""

    service: str
    path: str
    interface: str


BUS_DAEMON = Remote("org.freedesktop.DBus", "/org/freedesktop/DBus", "org.freedesktop.DBus")


class Bus:
    """Not for use by two threads at once."""

    def __init__(self, address: str = "SESSION", *, pass_files: bool = False) -> None:
        from jeepney.io.blocking import open_dbus_connection

        with bus_errors("The desktop's message bus"):
            self.connection = open_dbus_connection(
                address, enable_fds=pass_files, auth_timeout=CALL_TIMEOUT_S
            )

    def call(
        self,
        remote: Remote,
        method: str,
        signature: str = "",
        *arguments: Any,
        timeout_s: float = CALL_TIMEOUT_S,
    ) -> tuple[Any, ...]:
        from jeepney.wrappers import unwrap_msg

        message = method_call(remote, method, signature, *arguments)
        with bus_errors(remote.interface):
            return tuple(unwrap_msg(self.connection.send_and_get_reply(message, timeout=timeout_s)))

    def get(self, remote: Remote, name: str) -> Any:
        """The value of a property."""
        properties = remote._replace(interface=PROPERTIES)
        ((_, value),) = self.call(properties, "Get", "ss", remote.interface, name)
        return value

    def close(self) -> None:
        self.connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def method_call(remote: Remote, method: str, signature: str = "", *arguments: Any) -> Any:
    from jeepney import DBusAddress, new_method_call

    address = DBusAddress(remote.path, remote.service, remote.interface)
    return new_method_call(address, method, signature or None, arguments)


@contextmanager
def bus_errors(who: str) -> Iterator[None]:
    """Turn all that jeepney raises, for a missing or odd address too, into one error."""
    from jeepney import DBusErrorResponse

    try:
        yield
    except DBusErrorResponse as error:
        raise BusError(f"{who} refused ({error.name}).") from error
    except (OSError, KeyError, ValueError, RuntimeError) as error:
        raise BusError(f"{who} did not answer ({type(error).__name__}).") from error
