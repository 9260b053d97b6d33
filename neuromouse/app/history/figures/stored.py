"""Reads the arrays that figures are drawn from. Anything misshapen or outsize is a ValueError."""

from __future__ import annotations

from typing import Any

import numpy as np

from neuromouse.app.history import wording
from neuromouse.arrays import Floats

MOST_CHANNELS = 512


def names(values: Any, most: int) -> list[str]:
    if not isinstance(values, list | dict) or not 0 < len(values) <= most:
        raise ValueError("no list of names of a usual length")
    return [wording.printable(wording.label(value)) for value in values]


def numbers(values: Any, *shape: int | None) -> Floats:
    """None in `shape` is any length. A stored null becomes NaN."""
    array = np.array(values, dtype=float)
    fits = array.ndim == len(shape) and all(
        wanted in (None, side) for wanted, side in zip(shape, array.shape, strict=True)
    )
    if not fits or not array.size:
        raise ValueError(f"an array of shape {array.shape}, not {shape}")
    return array
