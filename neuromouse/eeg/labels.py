"""Which event names are the labels of trials. Each kind of decoder registers its own form."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from neuromouse.events import REST

SHORTEST_TRIAL_S = 0.5
"""An event shorter than this only marks a moment."""


class LabelForm(NamedTuple):
    pattern: str
    """A regular expression for a whole label, in lower case."""
    shown_as: str
    """For messages, with the variable part in capitals."""
    examples: tuple[str, ...]

    def matches(self, text: str) -> bool:
        return bool(re.fullmatch(self.pattern, text))


FORMS: dict[str, LabelForm] = {}
"""By pattern. `methods.registry.register` fills it."""


def is_label(text: str) -> bool:
    return text == REST or any(form.matches(text) for form in FORMS.values())


def tidy_label(text: str) -> str:
    """Capitals and decimal commas are forgiven in a label. Any other text is kept as it is."""
    text = unicodedata.normalize("NFC", text.strip())  # macOS saves é as two characters.
    tidied = re.sub(r"(?<=\d),(?=\d)", ".", text.lower())
    return tidied if is_label(tidied) else text


def label_forms() -> str:
    """All of them, for a message."""
    *first, last = (REST, *(form.shown_as for form in FORMS.values()))
    return f"{', '.join(first)} or {last}"


def example_labels() -> tuple[str, ...]:
    """Several commands that could be in one recording."""
    return max((form.examples for form in FORMS.values()), key=len)
