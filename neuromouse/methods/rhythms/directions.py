"""Which way each imagined movement pushes the pointer."""

from __future__ import annotations

from collections.abc import Sequence

from neuromouse.decoding.kind import DOWN, LEFT, RIGHT, UP

SELECT = "imagery/grasp"

# Imagining both hands lowers the rhythm on both sides, which in Wolpaw's weights means down.
_NATURAL = {"left": LEFT, "right": RIGHT, "feet": UP, "up": UP, "hands": DOWN, "down": DOWN}


def command_directions(labels: Sequence[str]) -> dict[str, tuple[float, float]]:
    """Unit vectors, y downward. Rest, the grasp and any command past the fourth get none."""
    movers = [label for label in labels if label not in ("rest", SELECT)]
    directions: dict[str, tuple[float, float]] = {}
    for label in movers:
        way = _NATURAL.get(label.partition("/")[2])
        if way and way not in directions.values():
            directions[label] = way
    free = [way for way in (LEFT, RIGHT, UP, DOWN) if way not in directions.values()]
    others = [label for label in movers if label not in directions]
    return directions | dict(zip(others, free, strict=False))
