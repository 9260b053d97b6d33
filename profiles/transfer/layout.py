"""The export file (docs/developers/data.md), and the check that each imported value must pass.

It is a ZIP of `manifest.json`, one file of JSON lines a table, weights and recordings. It holds no
SQL and no database, so importing runs nothing that the sender wrote. Files that people have
exported must import for ever: to change the layout, add a version.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime, timedelta
from typing import Any, NamedTuple, NoReturn

from profiles.history import MAX_NOTE_LENGTH
from profiles.records import OUTCOMES
from profiles.values import from_stamp, to_stamp

Check = Callable[[Any], Any]

# A clock with a flat battery starts again in 1970, whose first days Windows cannot make local.
_TIMES = datetime(1969, 12, 31, tzinfo=UTC), datetime(3000, 1, 1, tzinfo=UTC)
_FIRST_DAYS = timedelta(days=3)
_LARGEST = 1e12
_MAX_DEPTH = 12
_MAX_KEYS = 1000
# A dated name with one known suffix: never a path, a program, or a device such as NUL.
_FILE_NAME = re.compile(r"[0-9][0-9A-Za-z_-]{0,80}\.(bdf|edf)")


FORMAT = "neuromouse-profile"
VERSION = 3
SUFFIX = ".neuromouse"
MANIFEST = "manifest.json"
WORDS = "words.json"
"""The person's own words and phrases. It is there only if it was asked for."""
_ADDED_IN = {("calibrations", "standby"): 2, ("sessions", "tallies"): 3}
"""The version that first had each later column. In an older file, it has the schema's default."""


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
    _require(value, moment.tzinfo is not None and _TIMES[0] <= moment < _TIMES[1], "a time")
    return to_stamp(moment + _FIRST_DAYS * (moment < _TIMES[0] + _FIRST_DAYS))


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
    """Limits the depth of nesting, since the code that reads the value later is recursive."""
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


class Table(NamedTuple):
    name: str
    parent: str
    """The table that its rows belong to."""
    columns: Mapping[str, Callable[[Any], Any]]
    """Each with the check that an imported value must pass. JSON columns travel as text."""
    max_rows: int
    has_id: bool = False

    @property
    def parent_key(self) -> str:
        return f"{self.parent.removesuffix('s')}_id"

    @property
    def fields(self) -> list[str]:
        """What a row holds in the file."""
        keys = ["id"] if self.has_id else []
        keys += [] if self.parent == "profiles" else [self.parent_key]
        return [*keys, *self.columns]

    def as_of(self, version: int) -> Table:
        columns = {
            name: check
            for name, check in self.columns.items()
            if _ADDED_IN.get((self.name, name), 0) <= version
        }
        return self._replace(columns=columns)


def _each(check: Callable[[Any], Any], names: str) -> dict[str, Callable[[Any], Any]]:
    return dict.fromkeys(names.split(), check)


TABLES = (
    Table(
        "calibrations",
        "profiles",
        {
            "created_at": stamp,
            **_each(word, "method kind verdict"),
            "p_value": optional(share),
            **_each(flag, "simulated active"),
            "figures": json_of(mapping),
            "advice": json_of(list_of(text)),
            "contact": json_of(mapping_of(share)),
            "details": json_of(mapping),
            "standby": flag,
        },
        max_rows=10_000,
        has_id=True,
    ),
    Table("weights", "calibrations", {"adapted": flag, "saved_at": stamp}, max_rows=20_000),
    Table("recordings", "calibrations", {"file_name": file_name}, max_rows=20_000),
    Table(
        "runs",
        "profiles",
        {
            "calibration_id": optional(count),
            "started_at": stamp,
            **_each(word, "task method"),
            "chance": optional(share),
            "simulated": flag,
            "figures": json_of(mapping),
            "contact": json_of(mapping_of(share)),
            "details": json_of(mapping),
        },
        max_rows=100_000,
        has_id=True,
    ),
    Table(
        "trials",
        "runs",
        {
            "number": trial_number,
            "target": word,
            "outcome": outcome,
            "time_s": amount,
            **_each(optional(number), "target_x target_y"),
            "extra": json_of(mapping, max_length=2_000),
            "path": json_of(list_of(list_of(optional(number))), max_length=4_000),
        },
        max_rows=2_000_000,
    ),
    Table(
        "sessions",
        "profiles",
        {
            "started_at": stamp,
            **_each(word, "source method mode"),
            **_each(flag, "simulated closed"),
            **_each(amount, "awake_s asleep_s paused_s"),
            **_each(count, "clicks cancels alarms zooms zoom_answers"),
            **_each(amount, "zoom_s zoom_s_squared zoom_bits_squared agreeing_answers"),
            **_each(number, "zoom_bits zoom_bits_by_s"),
            **_each(json_of(mapping_of(mapping_of(amount))), "states electrodes tallies"),
        },
        max_rows=100_000,
        has_id=True,
    ),
    Table(
        "events",
        "sessions",
        {"t_s": amount, "type": word, "data": json_of(mapping, max_length=20_000)},
        max_rows=20_000_000,
    ),
    Table(
        "changes",
        "profiles",
        {
            "changed_at": stamp,
            **_each(word, "kind name"),
            **_each(json_of(anything, max_length=20_000), "old new"),
        },
        max_rows=1_000_000,
    ),
    Table("click_places", "profiles", _each(pixel, "x y"), max_rows=10_000),
    Table("notes", "profiles", {"day": day, "written_at": stamp, "text": text}, max_rows=20_000),
)


def rows_member(table: Table) -> str:
    return f"{table.name}.jsonl"


def weights_member(calibration_id: int, adapted: int) -> str:
    return f"weights/{calibration_id}-{'adapted' if adapted else 'calibrated'}.npz"


def recording_member(file_name: str) -> str:
    return f"recordings/{file_name}"
