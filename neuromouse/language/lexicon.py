"""A language's words, and how likely each is after the two before it. Loading reads the files.

The words and their frequencies are wordfreq's (Robyn Speer; CC BY-SA 4.0), which draws on the
freely available SUBTLEX lists of Marc Brysbaert and others, and on Google Books Ngrams.
"""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_left
from collections import Counter, defaultdict
from functools import cache
from itertools import pairwise

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.language.languages import DATA, Language, load_language

_EVERYDAY_SHARE = 0.35
_LIGATURES = str.maketrans({"œ": "oe", "æ": "ae"})
_MARKS = re.compile("[\u0300-\u036f]")


def folded(text: str) -> str:
    """Without capitals and accents, so that a word is found however it was begun."""
    if text.isascii():
        return text.lower()
    return _MARKS.sub("", unicodedata.normalize("NFD", text.casefold())).translate(_LIGATURES)


class Lexicon:
    """In the order of `folded`, so that the words with one beginning are one slice."""

    def __init__(self, language: Language) -> None:
        frequencies = _frequencies(language)
        self.keys, self.words = zip(*sorted((folded(w), w) for w in frequencies), strict=True)
        self.index = {word: at for at, word in enumerate(self.words)}
        p = np.array([frequencies[word] for word in self.words])
        self._p: Floats = p / p.sum()
        self._everyday: defaultdict[str | None, Counter[int]] = defaultdict(Counter)
        for turn in language.everyday.lower().split(","):
            for before, word in pairwise(turn.replace("'", "' ").split()):
                if word in self.index:
                    self._everyday[before.strip(".")][self.index[word]] += 1
        self._table = _Table(language.code, self.index)

    def span(self, key: str) -> slice:
        return slice(bisect_left(self.keys, key), bisect_left(self.keys, key + "\uffff"))

    def after(self, earlier: str | None, last: str | None) -> Floats:
        """Each word's probability. "" stands for a sentence's start, and None for no word."""
        p = self._table.sharpened(self._p.copy(), earlier, last)
        if last in self._everyday:
            followers = self._everyday[last]
            p *= 1 - _EVERYDAY_SHARE
            for at, count in followers.items():
                p[at] += _EVERYDAY_SHARE * count / followers.total()
        return p


class _Table:
    """The likeliest followers of words and of pairs, from `installer/make_word_table.py`."""

    def __init__(self, code: str, index: dict[str, int]) -> None:
        self._ids: dict[str | None, int] = {}
        if (path := DATA / f"{code}.npz").exists():
            with np.load(path) as table:
                words = table["words"].tobytes().decode().split("\n")
                self._ids = {word: at for at, word in enumerate(words, start=1)}
                self._contexts, self._ends = table["contexts"], table["counts"].cumsum()
                self._places = np.array([-1, *(index.get(word, -1) for word in words)])
                self._followers, self._costs = table["followers"], table["half_decibans"]

    def sharpened(self, p: Floats, earlier: str | None, last: str | None) -> Floats:
        """The words that are not listed share what is left, as they did with less context."""
        if last not in self._ids:
            return p
        for first in dict.fromkeys((0, self._ids.get(earlier, 0))):
            context = first << 16 | self._ids[last]
            at = int(np.searchsorted(self._contexts, np.uint32(context)))
            if at < len(self._contexts) and self._contexts[at] == context:
                rows = slice(int(self._ends[at - 1]) if at else 0, int(self._ends[at]))
                places, listed = (
                    self._places[self._followers[rows]],
                    0.1 ** (self._costs[rows] / 20),
                )
                places, listed = places[places >= 0], listed[places >= 0]
                p[places] = 0
                p *= max(1 - listed.sum(), 0.02) / p.sum()
                p[places] = listed
        return np.asarray(p / p.sum())


@cache
def load_lexicon(code: str) -> Lexicon:
    return Lexicon(load_language(code))


def _frequencies(language: Language) -> dict[str, float]:
    import wordfreq

    letters = re.sub(r"\W", "", "".join(language.rows) + language.accents)
    is_spelt, is_rude = re.compile(f"[{letters}][{letters}']*"), re.compile(language.unsuggested)
    listed = wordfreq.get_frequency_dict(language.code, "small")
    text = "\n".join(listed)
    for pattern, replacement in language.respellings.items():
        text = re.sub(pattern, replacement, text, flags=re.MULTILINE)
    elided = language.elided.split()
    return {
        word + "'" * (word in elided): frequency
        for word, frequency in zip(text.split("\n"), listed.values(), strict=True)
        if is_spelt.fullmatch(word) and not is_rude.match(word)
    }
