"""What can be said with one choice: four needs, and the saved phrases."""

from __future__ import annotations

from typing import NamedTuple

from neuromouse.language.languages import Language
from neuromouse.language.own_words import OwnWords, tidied

NEEDS = ("pain", "suction", "turn", "fine")


class Phrase(NamedTuple):
    name: str
    """Of its choice: a need, or `phrase:` and a number, which gives no words away."""
    text: str


def saved_phrases(language: Language, own: OwnWords) -> list[str]:
    return list(language.phrases if own.phrases is None else own.phrases)


def save_phrase(language: Language, own: OwnWords, text: str) -> None:
    own.phrases = tidied([*saved_phrases(language, own), text])


def phrases_of(language: Language, own: OwnWords) -> list[Phrase]:
    """The needs, then the saved phrases in the order in which they were put."""
    saved = [Phrase(f"phrase:{n}", text) for n, text in enumerate(saved_phrases(language, own))]
    return [*(Phrase(need, language.needs[need]) for need in NEEDS), *saved]
