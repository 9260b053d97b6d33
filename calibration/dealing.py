"""The labels that chance could have given to a set of cued trials: the null of the verdict."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.integer[Any]]

DEALS = 9999
FEWEST_RUNS = 3
"""A label with fewer runs cannot be fitted and tested without splitting one between folds."""
_NEIGHBOURS = 12
"""Dealing among this many loses a twelfth of the evidence, and all drift of minutes."""
_UNLIKELY = 0.01


class Units(NamedTuple):
    """What counts as one observation."""

    of_trial: _Ints
    """Each trial's unit, or -1 for a trial that proves nothing."""
    classes: _Ints


def runs_of(classes: _Ints) -> _Ints:
    """Numbers each unbroken run of one label."""
    return np.cumsum(np.diff(classes, prepend=classes[:1]) != 0)


def in_blocks(classes: _Ints) -> NDArray[np.bool_]:
    """Which trials lie in longer runs than a mixed order gives. There, drift passes for control."""
    runs, count = runs_of(classes), len(classes)
    lengths = np.bincount(runs)

    def as_long_by_luck(length: int, size: int) -> float:
        later = np.arange(1, length)
        return float(size * np.prod((size - later) / (count - later)))

    sizes = np.bincount(classes)[classes[np.cumsum(lengths) - 1]]
    is_long = (np.array(list(map(as_long_by_luck, lengths, sizes))) < _UNLIKELY)[runs]
    return np.asarray(is_long | ((lengths[runs] > 1) & _is_clumped(classes[~is_long])))


def _is_clumped(classes: _Ints) -> bool:
    """Short blocks show only together, as too few changes of label."""
    changes = np.count_nonzero(np.diff(deal(classes)), axis=1)
    return bool(np.mean(changes <= np.count_nonzero(np.diff(classes))) < _UNLIKELY)


def units_of(classes: _Ints) -> Units:
    """A block counts once. One that the folds must split is tested on itself, and is left out."""
    runs, blocked = runs_of(classes), in_blocks(classes)
    starts_run = np.diff(runs, prepend=-1) > 0
    counted = ~blocked | (np.bincount(classes[starts_run])[classes] >= FEWEST_RUNS)
    starts = counted & (starts_run | ~blocked)
    return Units(np.where(counted, np.cumsum(starts) - 1, -1), classes[starts])


def deal(classes: _Ints) -> _Ints:
    """(DEALS, trials): the labels, in any order at all."""
    return np.random.default_rng(0).permuted(np.tile(classes, (DEALS, 1)), axis=1)


def deal_among_neighbours(classes: _Ints) -> _Ints:
    """(DEALS, trials): each label stays near its own time, and so keeps its share of any drift."""
    rng = np.random.default_rng(0)
    parts = np.array_split(classes, max(round(len(classes) / _NEIGHBOURS), 1))
    return np.hstack([rng.permuted(np.tile(part, (DEALS, 1)), axis=1) for part in parts])
