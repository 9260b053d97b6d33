"""Reads a ZIP that nobody vouches for, in bounded memory. It extracts nothing by its own name."""

from __future__ import annotations

import io
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from profiles.transfer.layout import parse_json
from profiles.weights import is_plainly_packed

MAX_UNPACKED_BYTES = 16 * 2**30
MAX_LINE_BYTES = 4 * 2**20
_MAX_INDEX_BYTES = 8 * 2**20
# Real exports shrink about tenfold. A file that claims far more is built to fill the disk.
_MAX_SHRINKAGE = 100
_ALWAYS_ALLOWED_BYTES = 32 * 2**20


class _Rationed(io.BufferedReader):
    """ZipFile reads the whole index at once, at whatever size the file says that it has."""

    def read(self, size: int | None = -1) -> bytes:
        if size is not None and size > _MAX_INDEX_BYTES:
            raise ValueError("it lists too many files")
        return super().read(size)


class Archive:
    def __init__(self, file: zipfile.ZipFile, packed_bytes: int) -> None:
        self._file = file
        self.unpacked_bytes = sum(member.file_size for member in file.infolist())
        allowed = max(packed_bytes * _MAX_SHRINKAGE, _ALWAYS_ALLOWED_BYTES)
        if self.unpacked_bytes > min(allowed, MAX_UNPACKED_BYTES):
            raise ValueError(f"it would unpack to {self.unpacked_bytes >> 20:,} MB")

    def read(self, name: str, max_bytes: int) -> bytes:
        with self._open(name, max_bytes) as member:
            return b"".join(iter(lambda: member.read(2**20), b""))

    def lines(self, name: str) -> Iterator[Any]:
        with io.BufferedReader(self._open(name)) as member:  # type: ignore[type-var]
            while line := member.readline(MAX_LINE_BYTES):
                if not line.endswith(b"\n"):
                    raise ValueError(f"a line of {name} is cut off or too long")
                yield parse_json(line.decode())

    def copy(self, name: str, destination: Path) -> None:
        with self._open(name) as member, destination.open("wb") as copy:
            shutil.copyfileobj(member, copy)

    def _open(self, name: str, max_bytes: int = MAX_UNPACKED_BYTES) -> IO[bytes]:
        try:
            member = self._file.getinfo(name)
        except KeyError:
            raise ValueError(f"it has no {name}") from None
        if member.file_size > max_bytes or not is_plainly_packed(member):
            raise ValueError(f"{name} is too large, or packed in an unknown way")
        if member.header_offset < 0:
            raise ValueError("its beginning is missing")
        return self._file.open(member)


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    with _Rationed(io.FileIO(path)) as stream, zipfile.ZipFile(stream) as file:
        yield Archive(file, path.stat().st_size)
