"""How times, JSON and names are written to the database and read back."""

from __future__ import annotations

import json
import math
import unicodedata
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from profiles.errors import StoreError

MAX_NAME_LENGTH = 100
_BLANK_LETTERS = "\u115f\u1160\u2800\u3164\uffa0"  # Hangul's fillers, and Braille without dots


def to_stamp(moment: datetime | None = None) -> str:
    """UTC as ISO 8601 of fixed width, so that text order is time order. The default is now."""
    utc = (moment or datetime.now(UTC)).astimezone(UTC)
    return utc.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def from_stamp(stamp: str) -> datetime:
    return datetime.fromisoformat(stamp)


def to_json(value: Any) -> str:
    """Strict JSON, which SQLite's own functions can read: NaN and infinity become null."""
    return json.dumps(_plain(value), separators=(",", ":"), allow_nan=False)


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def contact_json(details: Mapping[str, Any] | None) -> str:
    """`details["contact"]` as shares of good signal. Trends read it without the bulky rest."""
    contact = (details or {}).get("contact") or {}
    return to_json(
        {
            name: float(value == "good") if isinstance(value, str) else float(value)
            for name, value in contact.items()
            if value is not None and value == value
        }
    )


def same_spelling(name: str) -> str:
    """Keyboards differ in how they compose accents: both ways must find the same profile."""
    return unicodedata.normalize("NFC", name).strip()


def as_seen(name: str) -> str:
    """Without what draws nothing, such as a space of no width."""
    drawn = "".join(
        letter
        for letter in name
        if unicodedata.category(letter) != "Cf" and letter not in _BLANK_LETTERS
    ).strip()
    return drawn if any(unicodedata.category(letter)[0] not in "MZ" for letter in drawn) else ""


def checked_name(name: str) -> str:
    name = same_spelling(name)
    if not as_seen(name):
        raise StoreError(
            "The profile's name is empty or invisible: give it a name, such as a first name."
        )
    if len(name) > MAX_NAME_LENGTH:
        raise StoreError(
            f"The profile's name has {len(name)} characters: use at most {MAX_NAME_LENGTH}."
        )
    if any(unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") for letter in name):
        raise StoreError(
            f"The name {name!r} holds a line break or another invisible character: type it again."
        )
    return name
