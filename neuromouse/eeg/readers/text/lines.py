"""The lines of a text file, in whatever encoding and with whatever line ends it was saved."""

from __future__ import annotations

import codecs
import io
from collections.abc import Callable, Generator
from pathlib import Path

from neuromouse.eeg.readers.limits import UnreadableError

_BLOCK_CHARS = 1 << 17
_LONGEST_LINE = 1_000_000
_LONG_FILE_BYTES = 20 * 10**6
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UNMARKED: dict[tuple[bool, ...], str] = {
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
# Byte-order marks of joined files, the end-of-file mark of DOS, and an SD card's unused space.
_FILLERS = "\ufeff\x1a\0"
_FALLBACK = "neuromouse-windows-1252"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_FALLBACK, _as_windows_1252)


def _find_encoding(start: bytes) -> str:
    marked = (encoding for mark, encoding in _MARKS.items() if start.startswith(mark))
    encoding = next(marked, "utf-8")
    nuls = tuple(byte == 0 for byte in start[:4])
    return _UNMARKED.get(nuls, encoding)


def decode_start(start: bytes) -> str | None:
    """The first bytes of a file as text, or None where they are not."""
    text = start.decode(_find_encoding(start), _FALLBACK).strip(_FILLERS)
    controls = sum(char < " " and char not in "\t\n\r\f" for char in text)
    return text if text and controls <= len(text) // 100 else None


def bytes_per_character(path: Path) -> int:
    with path.open("rb") as file:
        return int(_find_encoding(file.read(4))[4:6]) // 8


def line_blocks(
    path: Path, progress: Callable[[float], None] | None = None
) -> Generator[list[str]]:
    """The lines, a block at a time. The last is empty if the file ends with a line end."""
    rest, size = "", path.stat().st_size
    with (
        path.open("rb") as file,
        io.TextIOWrapper(file, _find_encoding(file.peek(4)), _FALLBACK) as text,
    ):
        while block := text.read(_BLOCK_CHARS):
            for filler in _FILLERS:
                block = block.replace(filler, "")
            *lines, rest = (rest + block).split("\n")
            if len(rest) > _LONGEST_LINE:
                raise UnreadableError(
                    "has a line of over a million characters: export it with a row for each sample"
                    " and a column for each electrode."
                )
            if progress and size > _LONG_FILE_BYTES:
                progress(min(1.0, file.tell() / size))
            yield lines
    yield [rest]
