"""Version 1 of the export file, which docs/data.md describes.

It is a ZIP of `manifest.json`, one file of JSON lines a table, weights and recordings. It holds no
SQL and no database, so importing runs nothing that the sender wrote. Files that people have
exported must import for ever: to change the layout, add a version.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from profiles.transfer import checks as c

FORMAT = "neuromouse-profile"
VERSION = 1
SUFFIX = ".neuromouse"
MANIFEST = "manifest.json"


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


def _each(check: Callable[[Any], Any], names: str) -> dict[str, Callable[[Any], Any]]:
    return dict.fromkeys(names.split(), check)


TABLES = (
    Table(
        "calibrations",
        "profiles",
        {
            "created_at": c.stamp,
            **_each(c.word, "method kind verdict"),
            "p_value": c.optional(c.share),
            **_each(c.flag, "simulated active"),
            "figures": c.json_of(c.mapping),
            "advice": c.json_of(c.list_of(c.text)),
            "contact": c.json_of(c.mapping_of(c.share)),
            "details": c.json_of(c.mapping),
        },
        max_rows=10_000,
        has_id=True,
    ),
    Table("weights", "calibrations", {"adapted": c.flag, "saved_at": c.stamp}, max_rows=20_000),
    Table("recordings", "calibrations", {"file_name": c.file_name}, max_rows=20_000),
    Table(
        "runs",
        "profiles",
        {
            "calibration_id": c.optional(c.count),
            "started_at": c.stamp,
            **_each(c.word, "task method"),
            "chance": c.optional(c.share),
            "simulated": c.flag,
            "figures": c.json_of(c.mapping),
            "contact": c.json_of(c.mapping_of(c.share)),
            "details": c.json_of(c.mapping),
        },
        max_rows=100_000,
        has_id=True,
    ),
    Table(
        "trials",
        "runs",
        {
            "number": c.trial_number,
            "target": c.word,
            "outcome": c.outcome,
            "time_s": c.amount,
            **_each(c.optional(c.number), "target_x target_y"),
            "extra": c.json_of(c.mapping, max_length=2_000),
            "path": c.json_of(c.list_of(c.list_of(c.optional(c.number))), max_length=4_000),
        },
        max_rows=2_000_000,
    ),
    Table(
        "sessions",
        "profiles",
        {
            "started_at": c.stamp,
            **_each(c.word, "source method mode"),
            **_each(c.flag, "simulated closed"),
            **_each(c.amount, "awake_s asleep_s paused_s"),
            **_each(c.count, "clicks cancels alarms zooms zoom_answers"),
            **_each(c.amount, "zoom_s zoom_s_squared zoom_bits_squared agreeing_answers"),
            **_each(c.number, "zoom_bits zoom_bits_by_s"),
            **_each(c.json_of(c.mapping_of(c.mapping_of(c.amount))), "states electrodes"),
        },
        max_rows=100_000,
        has_id=True,
    ),
    Table(
        "events",
        "sessions",
        {"t_s": c.amount, "type": c.word, "data": c.json_of(c.mapping, max_length=20_000)},
        max_rows=20_000_000,
    ),
    Table(
        "changes",
        "profiles",
        {
            "changed_at": c.stamp,
            **_each(c.word, "kind name"),
            **_each(c.json_of(c.anything, max_length=20_000), "old new"),
        },
        max_rows=1_000_000,
    ),
    Table("click_places", "profiles", _each(c.pixel, "x y"), max_rows=10_000),
    Table(
        "notes", "profiles", {"day": c.day, "written_at": c.stamp, "text": c.text}, max_rows=20_000
    ),
)


def rows_member(table: Table) -> str:
    return f"{table.name}.jsonl"


def weights_member(calibration_id: int, adapted: int) -> str:
    return f"weights/{calibration_id}-{'adapted' if adapted else 'calibrated'}.npz"


def recording_member(file_name: str) -> str:
    return f"recordings/{file_name}"
