"""Make neuromouse/language/data/en.npz: the likeliest followers of English words and pairs.

It condenses the model of spoken English that comes with pocketsphinx 5.1, which nothing else here
needs: `pip install pocketsphinx` first. It takes about a minute.
"""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from neuromouse.arrays import Floats, Ints

TABLE = Path(__file__).parent.parent / "neuromouse" / "language" / "data" / "en.npz"
WORDS, CONTEXT_WORDS, CONTEXT_PAIRS, CANDIDATES = 8000, 3000, 30_000, 400
KEPT_PAIRS, KEPT_TRIPLES = 130_000, 200_000
LOG_BASE = 1.0001  # pocketsphinx's
START = "<s>"


def chances(model: Any, words: list[str], *history: str) -> Floats:
    """`history` runs backward."""
    return np.asarray(np.power(LOG_BASE, [model.prob([word, *history]) for word in words]))


def worthiest(weights: Floats, p: Floats, without: Floats, count: int) -> tuple[Ints, Ints]:
    """The entries of `p` that save most bits over what less context would give."""
    gain = weights[:, None] * p * np.log((p + 1e-30) / (without + 1e-30))
    kept = np.sort(np.argpartition(-gain, count, axis=None)[:count])
    return kept // p.shape[1], kept % p.shape[1]


def main() -> None:
    sphinx = import_module("pocketsphinx")
    model = sphinx.NGramModel.readfile(sphinx.get_model_path("en-us/en-us.lm.bin"))
    spelling = Path(sphinx.get_model_path("en-us/cmudict-en-us.dict")).read_text(encoding="utf-8")
    known = [line.split()[0] for line in spelling.splitlines()]
    known = [word for word in known if word[0].isalpha() and word.replace("'", "").isalpha()]
    words = [START, *(known[at] for at in np.argsort(-chances(model, known))[:WORDS])]
    single = np.append(0, chances(model, words[1:]))
    pairs = np.array([chances(model, words, word) for word in words[:CONTEXT_WORDS]])
    pairs[:, 0] = 0
    totals = pairs.sum(axis=1)  # the rest ends the sentence, or goes to rarer words
    weights = np.append(0.1, single[1:CONTEXT_WORDS])
    last, follower = worthiest(weights, pairs / totals[:, None], single, KEPT_PAIRS)
    entries = [(last + 1, follower, pairs[last, follower] / totals[last])]

    joint = weights[:, None] * pairs[:, :CONTEXT_WORDS]
    first, last = np.divmod(np.sort(np.argsort(-joint, axis=None)[:CONTEXT_PAIRS]), CONTEXT_WORDS)
    candidates = np.argsort(-pairs, axis=1)[:, :CANDIDATES][last]
    without = pairs[last[:, None], candidates] / totals[last, None]
    triples = np.array(
        [
            chances(model, [words[at] for at in row], words[b], words[a])
            for a, b, row in zip(first, last, candidates, strict=True)
        ]
    )
    # The words that were not asked about all back off by one factor, as most candidates do.
    backoff = np.median(triples / without, axis=1)
    triples /= (triples.sum(axis=1) + backoff * (1 - without.sum(axis=1)))[:, None]
    row, column = worthiest(joint[first, last], triples, without, KEPT_TRIPLES)
    entries += [((first + 1 << 16 | last + 1)[row], candidates[row, column], triples[row, column])]

    context, follower, p = (np.concatenate(part) for part in zip(*entries, strict=True))
    order = np.lexsort((follower, context))
    contexts, counts = np.unique(context, return_counts=True)
    np.savez_compressed(
        TABLE,
        words=np.frombuffer("\n".join(["", *words[1:]]).encode(), np.uint8),
        contexts=contexts.astype(np.uint32),
        counts=counts.astype(np.uint16),
        followers=(follower[order] + 1).astype(np.uint16),
        half_decibans=np.round(-20 * np.log10(p[order])).astype(np.uint8),
    )


if __name__ == "__main__":
    main()
