"""A language's keys, phrases and rules of spelling, from its file in `data/`."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

DATA = Path(__file__).with_name("data")


@dataclass(frozen=True, eq=False)
class Language:
    code: str
    name: str
    """In the language itself."""
    rows: list[str]
    """The three rows of letters."""
    accents: str
    """Its own letters that the rows lack, commonest first."""
    needs: dict[str, str]
    phrases: list[str]
    """Those that a new profile starts with."""
    unsuggested: str
    """A pattern for obscenities and slurs, which are offered only to someone who uses them."""
    respellings: dict[str, str] = field(default_factory=dict)
    """Patterns and their replacements, which undo the word list's folding of letters."""
    capitalised: str = ""
    """A pattern for the words that always begin with a capital."""
    elided: str = ""
    """The words that lose their vowel to an apostrophe, and so take no space after it."""
    everyday: str = ""
    """Common turns of speech, between commas, for a language with no table of word pairs."""


@cache
def load_language(code: str) -> Language:
    return Language(code, **json.loads((DATA / f"{code}.json").read_text(encoding="utf-8")))
