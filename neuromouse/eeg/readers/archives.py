"""Unpack a zipped or gzipped recording, but never one that expands without bound."""

from __future__ import annotations

import gzip
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from neuromouse.eeg.electrodes import list_names
from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.limits import UnreadableError

MOST_EXPANSION = 100
"""EEG packs to between a half and a twentieth of its size."""
_ALWAYS_ALLOWED_BYTES = 32 << 20
_MOST_MEMBERS = 100
_MOST_INDEX_BYTES = 1 << 20
_BLOCK_BYTES = 1 << 20
_ZIP, _GZIP = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b"


def is_archive(start: bytes) -> bool:
    return start.startswith((*_ZIP, _GZIP))


@contextmanager
def unpacked(path: Path, suffixes: Collection[str]) -> Iterator[Path]:
    """The archive's one recording, with its companions, in a private temporary folder."""
    with tempfile.TemporaryDirectory(prefix="neuromouse-") as folder, path.open("rb") as packed:
        is_gzip = packed.read(2) == _GZIP
        packed.seek(0)
        try:
            if is_gzip:
                inner = _gunzip(packed, Path(folder, path.stem))
            else:
                inner = _unzip(packed, Path(folder), suffixes)
        except (EOFError, zipfile.BadZipFile) as error:
            raise limits.cut_off("the archive is incomplete") from error
        except (zlib.error, gzip.BadGzipFile, ValueError) as error:
            raise limits.damaged("the archive does not unpack") from error
        except RuntimeError as error:
            raise UnreadableError(
                "has a password or an unusual packing: unpack it, and choose the recording."
            ) from error
        yield inner


def _gunzip(packed: IO[bytes], target: Path) -> Path:
    with gzip.GzipFile(fileobj=packed) as source:
        _copy(source.read, target, packed)
    return target


def _unzip(packed: IO[bytes], folder: Path, suffixes: Collection[str]) -> Path:
    _check_index(packed)
    with zipfile.ZipFile(packed) as archive:
        names = {PurePosixPath(m.filename.replace("\\", "/")).name: m for m in archive.infolist()}
        # macOS adds a hidden twin of each file.
        members = {n: m for n, m in names.items() if not m.is_dir() and not n.startswith(".")}
        if "[Content_Types].xml" in names or "mimetype" in names:
            raise UnreadableError("is a spreadsheet or document: save its table as CSV.")
        chosen = _the_recording(list(members), suffixes, len(archive.infolist()))
        check_expansion(
            sum(member.file_size for member in members.values()),
            min(sum(member.compress_size for member in members.values()), packed.seek(0, 2)),
        )
        for name, member in members.items():
            # The other methods inflate a whole block at once, however large it turns out.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise NotImplementedError(member.compress_type)
            with archive.open(member) as source:
                _copy(source.read, folder / name.replace(":", "_"), packed)
    return folder / chosen.replace(":", "_")


def _check_index(packed: IO[bytes]) -> None:
    """zipfile loads the whole list of members before it can be asked how long that is."""
    packed.seek(max(0, packed.seek(0, 2) - (1 << 16) - 22))
    _, found, end = packed.read().rpartition(_ZIP[1])
    if found and _MOST_INDEX_BYTES < int.from_bytes(end[8:12], "little") < 0xFFFFFFFF:
        raise _too_many_members()


def _the_recording(names: list[str], suffixes: Collection[str], n_members: int) -> str:
    if n_members > _MOST_MEMBERS:
        raise _too_many_members()
    recordings = [
        name
        for name in names
        if Path(name).suffix.lower() in suffixes
        and not name.lower().endswith(("_events.tsv", "_channels.tsv", "readme.txt"))
    ]
    headers = [name for name in recordings if name.lower().endswith((".vhdr", ".ahdr"))]
    recordings = headers or recordings or names
    if len(recordings) != 1:
        raise UnreadableError(
            f"holds {list_names(recordings, most=5) or 'nothing'}, where one recording was"
            " expected: unpack it, and choose the one to read."
        )
    return recordings[0]


def _too_many_members() -> UnreadableError:
    return UnreadableError(
        f"holds over {_MOST_MEMBERS} files: unpack it, and choose the recording."
    )


def _copy(read: Callable[[int], bytes], target: Path, packed: IO[bytes]) -> None:
    """Sizes stated in an archive can lie, so the bytes are counted as they come."""
    start, written = packed.tell(), 0
    with target.open("wb") as file:
        while block := read(_BLOCK_BYTES):
            written += len(block)
            check_expansion(written, packed.tell() - start)
            file.write(block)


def check_expansion(unpacked_bytes: int, packed_bytes: int) -> None:
    if unpacked_bytes > max(_ALWAYS_ALLOWED_BYTES, MOST_EXPANSION * packed_bytes):
        raise UnreadableError(
            f"expands to over {MOST_EXPANSION} times its size, which is the limit and far more than"
            " EEG does: if you trust it, unpack it yourself and choose the recording."
        )
    limits.check_bytes(unpacked_bytes)
