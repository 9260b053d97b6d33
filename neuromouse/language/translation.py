"""Marks text for translation. docs/developers/architecture.md says how to add a language."""

import gettext
from pathlib import Path

_LOCALES = Path(__file__).parent.parent / "locales"
_catalogue = gettext.translation("neuromouse", _LOCALES, fallback=True)


def tr(text: str) -> str:
    """The text in the system's language, where there is a catalogue for it."""
    return _catalogue.gettext(text)
