"""The text being written. Each change gives the keys that make the same change in a program."""

from __future__ import annotations

import re
from typing import NamedTuple

from neuromouse.language.prediction import SENTENCE_ENDS, Predictor, Suggestion

PUNCTUATION = SENTENCE_ENDS + ",:;"

_LEAST_SUGGESTED = 0.02  # each word takes time to read
_OVERLOOKED = 0.12  # the chance that a word is wanted although it was offered and not taken
_CONSIDERED = 40
_ENDS_IN_WORD = re.compile(r"""(^| )(?!www$|https?$)[("¿¡«]*([^\W\d_]|['-])+[)"»]?$""")
_STARTS_SENTENCE = re.compile(rf"""[{SENTENCE_ENDS}] [("¿¡«]?$""")


class _Stage(NamedTuple):
    text: str
    has_own_space: bool = False
    """It ends in a space that the user did not choose."""


class Draft:
    def __init__(self, predictor: Predictor, is_literal: bool = False) -> None:
        """`is_literal` is for an address or a password, where nothing may be added."""
        self._predictor, self._is_literal = predictor, is_literal
        self._stages = [_Stage("")]

    @property
    def text(self) -> str:
        return self._stages[-1].text

    @property
    def wants_capital(self) -> bool:
        """Never at the very start: nobody knows what stands before the caret."""
        return not self._is_literal and bool(_STARTS_SENTENCE.search(self.text[-4:]))

    def type(self, character: str) -> list[str]:
        before, has_own_space = self._stages[-1]
        if character == " " and has_own_space:
            self._stages[-1] = _Stage(before)
            return []
        stem = before[:-1] if has_own_space and character in PUNCTUATION else before
        self._stages.append(_Stage(stem + character))
        if character in PUNCTUATION and not self._is_literal and _ENDS_IN_WORD.search(stem[-60:]):
            # A stage of its own, so that Backspace can make "example.org" of it.
            self._stages.append(_Stage(self.text + " ", has_own_space=True))
        return _keys_between(before, self.text)

    def complete(self, word: str) -> list[str]:
        before = self.text
        stem = before.removesuffix(self._predictor.begun(before))
        is_elided = word.endswith("'")
        self._stages.append(_Stage(stem + word + " " * (not is_elided), not is_elided))
        return _keys_between(before, self.text)

    def erase(self) -> list[str]:
        """Takes back the last choice, whole."""
        if len(self._stages) == 1:
            return ["backspace"]
        return _keys_between(self._stages.pop().text, self.text)

    def outlook(self, most: int) -> tuple[list[Suggestion], dict[str, float]]:
        """The words to offer, and the chance of each character. Together they sum to about 1."""
        predictor, text = self._predictor, self.text
        begun = predictor.begun(text)
        passed: dict[str, float] = {}
        offered: list[Suggestion] = []
        for length in range(len(text) - len(begun), len(text) + 1):
            passed |= dict.fromkeys((word for word, _ in offered), _OVERLOOKED)
            found = predictor.words(text[:length], _CONSIDERED)
            total = 1 - sum(p * (1 - passed.get(word, 1.0)) for word, p in found)
            scaled = [Suggestion(word, p * passed.get(word, 1.0) / total) for word, p in found]
            typed = predictor.begun(text[:length])
            typed_forms = (typed, typed[:1].lower() + typed[1:])  # for these, Space does as well
            worthy = [s for s in scaled if s.p >= _LEAST_SUGGESTED and s.word not in typed_forms]
            offered = sorted(worthy, key=lambda s: -s.p)[:most]
        discounts = passed | {word: _OVERLOOKED * passed.get(word, 1.0) for word, _ in offered}
        letters = {letter: p / total for letter, p in predictor.letters(text, discounts).items()}
        return [Suggestion(word, p * (1 - _OVERLOOKED)) for word, p in offered], letters


def _keys_between(before: str, after: str) -> list[str]:
    kept = next(at for at in range(len(before), -1, -1) if after.startswith(before[:at]))
    added = ["space" if character == " " else character for character in after[kept:]]
    return ["backspace"] * (len(before) - kept) + added
