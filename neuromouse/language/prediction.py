"""Which letter or word comes next. Once a predictor is made, it touches nothing outside itself."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.language.languages import load_language
from neuromouse.language.lexicon import folded, load_lexicon
from neuromouse.language.own_words import OwnWords, is_word
from neuromouse.language.phrases import Phrase, phrases_of

SENTENCE_ENDS = ".?!"

_PROSE = re.compile(r"""[("¿¡«]*(?:[^\W\d_]|['-])+[)"».,:;?!]*""")  # as no address is
_UNLISTED_SHARE = 0.02  # of next letters: names and slips are in no list
# The person's own counts get half of their greatest share once there are this many.
_OWN_WORDS_SHARE, _OWN_WORDS_HALF = 0.3, 300
_OWN_PAIRS_SHARE, _OWN_PAIRS_HALF = 0.7, 5


class Suggestion(NamedTuple):
    word: str
    """As it is spelt within a sentence."""
    p: float


class Predictor:
    """Every `text` is all that has been written so far."""

    def __init__(self, language: str, own: OwnWords | None = None) -> None:
        self.language, self.own = load_language(language), own or OwnWords()
        self._lexicon = load_lexicon(language)
        letters = "".join(self.language.rows) + self.language.accents
        self.alphabet = "".join(filter(str.isalpha, letters)) + "' "
        elided = "".join(f"{word}'|" for word in self.language.elided.split())
        self._token = re.compile(rf"(?i){elided}[^\W\d_](?:[^\W\d_]|')*|\d+|[{SENTENCE_ENDS}]")
        self._is_capitalised = re.compile(self.language.capitalised).fullmatch
        self._candidates = lru_cache(maxsize=64)(self._find_candidates)
        self.learn([])

    @property
    def phrases(self) -> list[Phrase]:
        return phrases_of(self.language, self.own)

    def begun(self, text: str) -> str:
        """The part of a word with which the text ends."""
        last = "".join(self._token.findall(text[-80:])[-1:])
        is_elided = last.lower()[:-1] in self.language.elided.split() and last.endswith("'")
        return last if text.endswith(last) and is_word(last) and not is_elided else ""

    def words(self, text: str, count: int) -> list[Suggestion]:
        """The likeliest ways to end the word that is begun, or else the likeliest next words."""
        words, p = self._candidates(text[-80:])
        best = np.argsort(-p, kind="stable")[:count]
        return [Suggestion(self._spelt(words[at]), float(p[at])) for at in best]

    def letters(self, text: str, discounts: Mapping[str, float] | None = None) -> dict[str, float]:
        """The probability of each character of `alphabet`, in lower case. None is ever 0.

        `discounts` scales words that would rather be chosen whole. The sum is then under 1.
        """
        words, p = self._candidates(text[-80:])
        begun, masses = folded(self.begun(text)), dict.fromkeys(self.alphabet, 0.0)
        scales = {word.lower(): scale for word, scale in (discounts or {}).items()}
        for word, chance in zip(words, p.tolist(), strict=True):
            letter = rest_of(word, begun)[:1] or " "
            if letter in masses:
                masses[letter] += chance * scales.get(word, 1.0)
        unlisted = _UNLISTED_SHARE if words else 1.0
        # An unknown word's next letter is taken to be as common as it is anywhere.
        return {
            letter: (1 - unlisted) * mass + unlisted * self._shares[letter]
            for letter, mass in masses.items()
        }

    def pairs_in(self, text: str, start: int = 0) -> list[tuple[str, str]]:
        """What there is to learn from `start` on: each word, after the one before it."""
        pairs, before = [], ""
        for found in self._token.finditer(text):
            word = found[0]
            chunk = text[text.rfind(" ", 0, found.start()) + 1 :].partition(" ")[0]
            is_plain = is_word(word) and _PROSE.fullmatch(chunk)
            if is_plain and found.start() >= start:
                # A sentence's first capital says nothing of how a known word is spelt.
                is_known = not before and word.lower() in self._lexicon.index
                pairs.append((before, word.lower() if is_known else word))
            before = word.lower() if is_plain else ""
        return pairs

    def learn(self, pairs: list[tuple[str, str]]) -> None:
        self.own.learn(pairs)
        self._own_words: Counter[str] = self.own.words
        self._own_forms = {form.lower(): form for form, _ in self._own_words.most_common()[::-1]}
        self._candidates.cache_clear()

    @property
    def _shares(self) -> dict[str, float]:
        return _letter_shares(self.language.code, self.alphabet)

    def _find_candidates(self, text: str) -> tuple[list[str], Floats]:
        """The words, in lower case, that the text could go on with, and their probabilities."""
        begun, lexicon = self.begun(text), self._lexicon
        tokens = self._token.findall(text.removesuffix(begun).lower())
        earlier, last = [None, "", *("" if t in SENTENCE_ENDS else t for t in tokens)][-2:]
        key = folded(begun)
        span = lexicon.span(key)
        followers = Counter({word: n for (b, word), n in self.own.pairs.items() if b == last})
        p = lexicon.after(earlier, last)[span]
        chances: dict[str, float] = {}
        for own, most, half in (
            (self._own_words, _OWN_WORDS_SHARE, _OWN_WORDS_HALF),
            (followers, _OWN_PAIRS_SHARE, _OWN_PAIRS_HALF),
        ):
            each = most / (own.total() + half)
            p = p * (1 - each * own.total())
            chances = {word: chance * (1 - each * own.total()) for word, chance in chances.items()}
            for word, count in own.items():
                if folded(word).startswith(key):
                    chances[word.lower()] = chances.get(word.lower(), 0.0) + each * count
        for word in chances.keys() & lexicon.index.keys():
            p[lexicon.index[word] - span.start] += chances.pop(word)
        p = np.append(p, list(chances.values()))
        return [*lexicon.words[span], *chances], p / max(p.sum(), 1e-300)

    def _spelt(self, word: str) -> str:
        """As this person mostly writes it, or else as the language does."""
        usual = word.capitalize() if self._is_capitalised(word) else word
        own = self._own_forms.get(word, word)
        return usual if own == word else own


def rest_of(word: str, key: str) -> str:
    """What is left of a word after its `folded` beginning."""
    if word.isascii():
        return word[len(key) :]
    return next(word[at:] for at in range(len(word) + 1) if len(folded(word[:at])) >= len(key))


@lru_cache
def _letter_shares(code: str, alphabet: str) -> dict[str, float]:
    counts = Counter(" ".join(load_lexicon(code).words[::7]))
    total = sum(counts[letter] + 50 for letter in alphabet)
    return {letter: (counts[letter] + 50) / total for letter in alphabet}
