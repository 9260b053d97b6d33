"""How a text file is encoded, ends its lines, separates its cells and writes its numbers."""

from __future__ import annotations

import codecs
import csv
import io
import math
import re
import unicodedata
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import numpy as np

from neuromouse.arrays import Floats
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

COMMENT_MARKS = ("%", "#", "```")

# Old OpenBCI programs wrote a comma and a space between cells even beside decimal commas.
_COMMA_AND_SPACE = ", "
_WHITESPACE = " "
_CLEARLY = 1.05
"""How much better a delimiter must fit than one before it in the list."""
_DELIMITERS = ("\t", ";", _COMMA_AND_SPACE, ",", "|", _WHITESPACE)
_NUMBER = re.compile(
    r"[-+−]?(\d{1,3}([.,'\u2019 \xa0\u202f]\d{3})+|\d*)([.,]\d*)?(?<=[\d.])(e[-+]?\d+)?", re.I
)
_NEGATIVE = re.compile(r"\(([\d.,][^()]*)\)|([\d.,].*)-")
_USUAL_UNIT = re.compile(r"(?<=\d) ?([uμ]V|m?s)$")
_EITHER_WAY = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_TIDY = str.maketrans({"−": "-"} | dict.fromkeys("'\u2019 \xa0\u202f"))
_SWAP_MARKS = str.maketrans(",.", ".,")
_MISSING = frozenset(("", "na", "n/a", "#n/a", "null", "none", "?", "-", "-nan(ind)"))
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-ZÄ/0]+[!?])")
_SD_CARD_ROW = re.compile(r"[0-9a-f]{2}([,;\t] ?[0-9a-f]{6}){8}", re.I)
_SD_CARD_UV = 4.5e6 / 24 / (2**23 - 1)  # The Cyton's reference, usual gain and 24 bits.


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


def is_number(cell: str) -> bool:
    """In any locale."""
    return len(cell) < 64 and bool(_NUMBER.fullmatch(text := _plainly(cell))) and text != "."


def _plainly(cell: str) -> str:
    """Without wide digits, an accountant's way with negatives, or the unit that goes unsaid."""
    text = cell.strip()
    if text.isascii() and text[-1:].isdigit():
        return text
    text = _USUAL_UNIT.sub("", unicodedata.normalize("NFKC", text))
    return f"-{found[1] or found[2]}" if (found := _NEGATIVE.fullmatch(text)) else text


def is_comment(cells: Sequence[str]) -> bool:
    first = cells[0].lstrip() if cells else ""
    return first.startswith(COMMENT_MARKS) and not _SPREADSHEET_ERROR.fullmatch(first)


@dataclass(frozen=True)
class Dialect:
    delimiter: str = ","
    decimal_comma: bool = False
    hexadecimal: bool = False
    """A Cyton's SD card holds its converter's counts."""

    def split(self, lines: Sequence[str]) -> list[list[str]]:
        """One row for each line: a stray quote never swallows the lines after it."""
        if self.delimiter == _WHITESPACE:
            return [line.replace('"', "").split() for line in lines]
        return [
            self._split_quoted(line) if '"' in line else line.split(self.delimiter)
            for line in lines
        ]

    def _split_quoted(self, line: str) -> list[str]:
        try:
            return next(csv.reader([line], delimiter=self.delimiter[0], skipinitialspace=True))
        except csv.Error:
            return [line]

    def number(self, cell: str) -> float:
        """NaN for a cell that says it has no value. Raises ValueError for any other text."""
        text = cell.strip()
        if text.lower() in _MISSING:
            return math.nan
        if self.hexadecimal:
            return int.from_bytes(bytes.fromhex(text.zfill(6)), signed=True) * _SD_CARD_UV
        text = _plainly(text)
        if "_" in text or (self.decimal_comma and "." in text and _EITHER_WAY.fullmatch(text)):
            raise ValueError(text)
        if is_number(text):
            text = text.translate(_TIDY)
        if self.decimal_comma and ("," in text or text.count(".") > 1):
            text = text.translate(_SWAP_MARKS)
        return float(text.replace(",", "") if _GROUPED.fullmatch(text) else text)

    def numbers(self, cells: Sequence[str]) -> Floats:
        """A column's values: at speed while it holds only plain numbers."""
        joined = "\n".join(cells)
        if not (self.hexadecimal or "_" in joined or (self.decimal_comma and "." in joined)):
            plain = joined.replace(",", ".").split("\n") if self.decimal_comma else cells
            try:
                return np.fromiter(map(float, plain), float, len(cells))
            except ValueError:
                pass
        return np.fromiter(map(self.number, cells), float, len(cells))


def find_dialect(lines: Sequence[str]) -> Dialect:
    """The way of splitting these lines that makes the most of their cells numbers."""
    lines = [line for line in lines if not is_comment([line.lstrip('"')])] or [""]
    card_rows = [found for line in lines if (found := _SD_CARD_ROW.match(line.replace('"', "")))]
    if len(card_rows) >= len(lines) / 2:
        return Dialect(card_rows[0][1][0], hexadecimal=True)
    best_share, best = 0.0, Dialect()
    for delimiter in _DELIMITERS:
        rows = Dialect(delimiter).split(lines)
        cells = [cell.strip() for row in rows for cell in row if cell.strip()]
        numbers = [_plainly(cell) for cell in cells if is_number(cell)]
        if (
            not numbers
            or median(map(len, rows)) < 2
            or len(numbers) / len(cells) < best_share * _CLEARLY
        ):
            continue
        decimal_comma = _has_decimal_commas(numbers, delimiter)
        if decimal_comma or delimiter != _COMMA_AND_SPACE:
            best_share, best = len(numbers) / len(cells), Dialect(delimiter, decimal_comma)
    return best


def _has_decimal_commas(numbers: Sequence[str], delimiter: str) -> bool:
    with_comma = [cell for cell in numbers if "," in cell]
    if not with_comma:
        return False
    telling = [cell for cell in numbers if not _EITHER_WAY.fullmatch(cell)]
    if any(cell.count(",") == 1 and cell.rfind(",") > cell.rfind(".") for cell in telling):
        return True
    if delimiter != ";" and not any("." in cell or "," in cell for cell in telling):
        raise UnreadableError(
            f"has numbers such as {with_comma[0]}, where the comma could mark decimals or"
            " thousands: save it again without thousands separators and with decimal points."
        )
    return not any("." in cell for cell in telling)
