"""The serial ports that a headset's dongle could be on."""

from __future__ import annotations

from typing import NamedTuple


class SerialPort(NamedTuple):
    device: str
    """What to give as `serial_port`."""
    description: str


def list_serial_ports() -> list[SerialPort]:
    """USB ports first. No port is opened. On macOS these are the `cu.` devices, as needed."""
    from serial.tools.list_ports import comports

    ports = sorted(comports(), key=lambda port: (port.vid is None, port.device))
    return [
        SerialPort(port.device, "" if port.description == "n/a" else port.description)
        for port in ports
    ]
