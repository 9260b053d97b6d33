"""Just enough of the Wayland wire protocol to drive input devices, with no native library."""

from __future__ import annotations

import os
import socket
import struct
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from neuromouse.errors import DesktopError

DISPLAY_ID = 1
DISPLAY_SYNC, DISPLAY_GET_REGISTRY = 0, 1
DISPLAY_ERROR_EVENT = 0
REGISTRY_BIND = 0
REGISTRY_GLOBAL_EVENT = 0
HEADER = struct.Struct("=II")
TIMEOUT_S = 3.0


class Connection:
    """Not for use by two threads at once."""

    def __init__(self) -> None:
        self.globals: dict[str, int] = {}
        self._received = b""
        self._last_id = DISPLAY_ID
        self._registry = self.new_id()
        self._callback = self.new_id()  # Free again after each round trip, so one serves all.
        if sys.platform == "win32":
            raise DesktopError("Windows has no Wayland.")
        self._socket: socket.socket = socket.socket(socket.AF_UNIX, socket.SOCK_STREAM)
        self._socket.settimeout(TIMEOUT_S)
        name = os.environ.get("WAYLAND_DISPLAY") or "wayland-0"
        with self._errors():
            self._socket.connect(str(Path(os.environ.get("XDG_RUNTIME_DIR", "")) / name))
        self.send(DISPLAY_ID, DISPLAY_GET_REGISTRY, self._registry)
        self.round_trip()

    def new_id(self) -> int:
        self._last_id += 1
        return self._last_id

    def bind(self, interface: str) -> int:
        """An object for version 1 of one of the `globals`."""
        bound = self.new_id()
        self.send(self._registry, REGISTRY_BIND, self.globals[interface], interface, 1, bound)
        return bound

    def send(
        self, target: int, opcode: int, *arguments: int | str, files: Sequence[int] = ()
    ) -> None:
        body = b"".join(_encoded(argument) for argument in arguments)
        message = HEADER.pack(target, (HEADER.size + len(body)) << 16 | opcode) + body
        with self._errors():
            if files and sys.platform != "win32":
                socket.send_fds(self._socket, [message], files)
            else:
                self._socket.sendall(message)

    def round_trip(self) -> None:
        """Return once the compositor has carried out all that was sent."""
        self.send(DISPLAY_ID, DISPLAY_SYNC, self._callback)
        with self._errors():
            while True:
                sender, word = HEADER.unpack(self._read(HEADER.size))
                opcode, body = word & 0xFFFF, self._read((word >> 16) - HEADER.size)
                if sender == self._callback:
                    return
                if (sender, opcode) == (DISPLAY_ID, DISPLAY_ERROR_EVENT):
                    raise ConnectionError(_string_at(body, 8))
                if (sender, opcode) == (self._registry, REGISTRY_GLOBAL_EVENT):
                    self.globals.setdefault(_string_at(body, 4), struct.unpack_from("=I", body)[0])

    def close(self) -> None:
        self._socket.close()

    def _read(self, size: int) -> bytes:
        while len(self._received) < size:
            if not (more := self._socket.recv(65536)):
                raise ConnectionError("connection closed")
            self._received += more
        wanted, self._received = self._received[:size], self._received[size:]
        return wanted

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.close()
            raise DesktopError(
                f"The Wayland desktop does not answer ({error.strerror or error}). "
                "Start NeuroMouse from a desktop login, or log in again."
            ) from error


def _encoded(argument: int | str) -> bytes:
    if isinstance(argument, int):
        return struct.pack("=I", argument & 0xFFFFFFFF)
    text = argument.encode() + b"\0"
    return struct.pack("=I", len(text)) + text + b"\0" * (-len(text) % 4)


def _string_at(body: bytes, offset: int) -> str:
    (size,) = struct.unpack_from("=I", body, offset)
    return body[offset + 4 : offset + 3 + size].decode(errors="replace")
