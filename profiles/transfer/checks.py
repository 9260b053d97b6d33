"""What an imported value may be. Each check returns the value to store, or raises ValueError."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from datetime import date
from typing import Any, NoReturn

from profiles.notes import MAX_NOTE_LENGTH
from profiles.records import OUTCOMES
from profiles.values import from_stamp, to_stamp

Check = Callable[[Any], Any]

_YEARS = range(1971, 3000)  # what every system can turn into local time
_LARGEST = 1e12
_MAX_DEPTH = 12
_MAX_KEYS = 1000
# A dated name with one known suffix: never a path, a program, or a device such as NUL.
_FILE_NAME = re.compile(r"[0-9][0-9A-Za-z_-]{0,80}\.(bdf|edf)")


def _require(value: Any, is_fit: bool, wanted: str) -> Any:
    if not is_fit:
        raise ValueError(f"{ascii(value)[:40]} is not {wanted}")
    return value


def anything(value: Any) -> Any:
    return value


def number(value: Any) -> Any:
    return _require(value, type(value) in (int, float) and abs(value) <= _LARGEST, "a number")


def amount(value: Any) -> Any:
    return _require(value, number(value) >= 0, "an amount")


def share(value: Any) -> Any:
    return _require(value, 0 <= number(value) <= 1 + 1e-9, "a share")


def count(value: Any) -> Any:
    return _require(value, type(amount(value)) is int, "a count")


def trial_number(value: Any) -> Any:
    return _require(value, count(value) <= 5000, "a trial's number")


def pixel(value: Any) -> Any:
    return _require(value, type(value) is int and abs(value) < 2**20, "a pixel")


def flag(value: Any) -> Any:
    return _require(value, type(value) is int and value in (0, 1), "0 or 1")


def text(value: Any, max_length: int = MAX_NOTE_LENGTH) -> Any:
    _require(value, type(value) is str and len(value) <= max_length, "text of a usual length")
    value.encode()  # half a surrogate pair can be neither stored nor printed
    return value


def word(value: Any) -> Any:
    return text(value, 200)


def outcome(value: Any) -> Any:
    return _require(value, value in OUTCOMES, "a trial's outcome")


def file_name(value: Any) -> Any:
    return _require(value, bool(_FILE_NAME.fullmatch(word(value))), "a recording's name")


def stamp(value: Any) -> str:
    moment = from_stamp(word(value))
    _require(value, moment.tzinfo is not None and moment.year in _YEARS, "a time")
    return to_stamp(moment)


def day(value: Any) -> str:
    return date.fromisoformat(word(value)).isoformat()


def optional(check: Check) -> Check:
    return lambda value: None if value is None else check(value)


def mapping(value: Any) -> Any:
    return _require(value, type(value) is dict and len(value) <= _MAX_KEYS, "a table")


def mapping_of(check: Check) -> Check:
    return lambda value: {word(key): check(item) for key, item in mapping(value).items()}


def list_of(check: Check) -> Check:
    return lambda value: [check(item) for item in _require(value, type(value) is list, "a list")]


def json_of(check: Check, max_length: int = 2 * 2**20) -> Check:
    def checked(value: Any) -> Any:
        check(shallow(parse_json(text(value, max_length))))
        return value

    return checked


def shallow(value: Any, depth: int = 0) -> Any:
    """Later readers recurse, and must not meet a nest that only just fitted here."""
    _require(depth, depth < _MAX_DEPTH, "a usual depth of nesting")
    if type(value) is dict:
        shallow([*value, *value.values()], depth)
    elif type(value) is list:
        for item in value:
            shallow(item, depth + 1)
    elif type(value) is str:
        value.encode()
    elif type(value) in (int, float):
        _require(value, abs(value) < 1e100, "a number")
    return value


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number")


parse_json = json.JSONDecoder(parse_constant=_refuse_constant).decode
