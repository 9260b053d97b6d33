"""What one person has written and saved. It belongs in no history, report or log."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

MOST_PHRASES, LONGEST_PHRASE = 18, 200
LONGEST_WORD = 30
_MOST_PAIRS = 20_000


@dataclass(repr=False)
class OwnWords:
    phrases: list[str] | None = None
    """None until someone changes the language's own."""
    pairs: Counter[tuple[str, str]] = field(default_factory=Counter)
    """How often each word followed another. That one is in lower case, or "" for none."""

    @property
    def words(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for (_, word), count in self.pairs.items():
            counts[word] += count
        return counts

    def learn(self, pairs: Iterable[tuple[str, str]]) -> None:
        self.pairs.update(pairs)
        while len(self.pairs) > _MOST_PAIRS:  # the oldest of the rarest goes
            del self.pairs[min(self.pairs, key=self.pairs.__getitem__)]

    def forget(self, word: str) -> None:
        for pair in [pair for pair in self.pairs if word.lower() in map(str.lower, pair)]:
            del self.pairs[pair]

    def as_stored(self) -> dict[str, Any]:
        return {"phrases": self.phrases, "pairs": [[*pair, n] for pair, n in self.pairs.items()]}

    @classmethod
    def from_stored(cls, stored: Any) -> OwnWords:
        """Whatever is unusable is left out: the keyboard must start."""
        own = cls()
        match stored:
            case {"phrases": list(phrases)}:
                own.phrases = tidied([text for text in phrases if isinstance(text, str)])
        match stored:
            case {"pairs": list(pairs)}:
                for entry in pairs[:_MOST_PAIRS]:
                    match entry:
                        case [str(before), str(word), int(n)] if is_word(word) and 0 < n < 10**9:
                            own.pairs[before if is_word(before) else "", word] = n
        return own


def is_word(text: str) -> bool:
    """Numbers, addresses and most passwords are not, so they are never learnt."""
    return len(text) <= LONGEST_WORD and text[:1].isalpha() and text.replace("'", "").isalpha()


def tidied(phrases: list[str]) -> list[str]:
    """Each on one line and there once. Of too many, the last are kept."""
    lines = ("".join(c if c.isprintable() else " " for c in text) for text in phrases)
    lines = (" ".join(line.split())[:LONGEST_PHRASE] for line in lines)
    return list(dict.fromkeys(filter(None, lines)))[-MOST_PHRASES:]
