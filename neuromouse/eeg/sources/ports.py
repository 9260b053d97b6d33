"""Serial ports, and finding a dongle again when it comes back under another port's name."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from neuromouse.eeg.sources.base import OtherHeadsetError
from neuromouse.errors import NeuroMouseError


class SerialPort(NamedTuple):
    device: str
    """What to give as `serial_port`."""
    description: str
    identity: str = ""
    """A USB device's maker, product and serial number. Cheap ones have no number of their own."""


def list_serial_ports() -> list[SerialPort]:
    """USB ports first. No port is opened. On macOS these are the `cu.` devices, as needed."""
    try:
        from serial.tools.list_ports import comports

        ports = comports()
    except (AttributeError, OSError):  # As under Wine. A port can still be given by its name.
        return []
    return [
        SerialPort(
            port.device,
            "" if port.description == "n/a" else port.description,
            "" if port.vid is None else f"{port.vid:04x}:{port.pid:04x}:{port.serial_number or ''}",
        )
        for port in sorted(ports, key=lambda port: (port.vid is None, port.device))
    ]


def find_port(name: str, identity: str, title: str) -> SerialPort:
    """Where the dongle with this identity is now. With no identity, whatever has this name."""
    ports = list_serial_ports()
    named = next((port for port in ports if _is_same_device(port.device, name)), None)
    if not identity or (named and named.identity == identity):
        return SerialPort(name, "", named.identity if named else "")
    alike = [port for port in ports if port.identity == identity]
    if len(alike) == 1:
        return alike[0]
    if alike or (named and named.identity):
        raise OtherHeadsetError(title)
    raise NeuroMouseError(f"The dongle of {title} is not plugged in: put it in any USB socket.")


def _is_same_device(one: str, other: str) -> bool:
    """On Linux a port also has links, such as those in /dev/serial."""
    return one.casefold() == other.casefold() or (
        Path(other).is_symlink() and Path(other).resolve() == Path(one).resolve()
    )
