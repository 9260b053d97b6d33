"""Where each paper put its targets, and how it timed a trial."""

from __future__ import annotations

from dataclasses import dataclass, replace

from calibration.tasks.scene import Box


@dataclass(frozen=True)
class Layout:
    places: dict[str, Box]
    timeout_s: float
    wanted_time_s: float
    """The gain is tuned so that getting as far out as the targets takes about this long."""
    shows_all: bool = False
    """Every place holds a target, and touching any of them ends the movement."""
    selects: bool = False
    axes: tuple[int, ...] = (0, 1)
    cursor_size: float = 0.04
    square: bool = False
    novel: frozenset[str] = frozenset()


def _on_edges(length: float, depth: float, along: float = 0.5) -> dict[str, Box]:
    return {
        "top": Box.around((along, depth / 2), length, depth),
        "bottom": Box.around((along, 1 - depth / 2), length, depth),
        "left": Box.around((depth / 2, along), depth, length),
        "right": Box.around((1 - depth / 2, along), depth, length),
    }


def _one_axis(axis: int, *names: str) -> Layout:
    places = {name: _on_edges(1.0, 0.1)[name] for name in names}
    return replace(FOUR_TARGETS, places=places, axes=(axis,))


# McFarland 2008. It names no time limit, but a user who cannot move the cursor needs one.
FOUR_TARGETS = Layout(_on_edges(0.2, 0.1), timeout_s=15.0, wanted_time_s=2.3, shows_all=True)
MOVE_AND_SELECT = replace(FOUR_TARGETS, selects=True)
VERTICAL = _one_axis(1, "top", "bottom")
HORIZONTAL = _one_axis(0, "left", "right")

# Wolpaw 2004: two targets on each edge. With the cursor's size, each covers 4.9% of the workspace.
_EIGHT = {
    f"{edge} {number}": box
    for number, along in ((1, 0.3), (2, 0.7))
    for edge, box in _on_edges(0.3, 0.125, along).items()
}
_NOVEL = _on_edges(0.3, 0.125) | {
    f"{row} {column}": Box(x, y, 0.2, 0.2)
    for row, y in (("top", 0.0), ("bottom", 0.8))
    for column, x in (("left", 0.0), ("right", 0.8))
}
EIGHT_TARGETS = Layout(_EIGHT, timeout_s=10.0, wanted_time_s=2.0)
NOVEL_TARGETS = replace(EIGHT_TARGETS, places=_EIGHT | _NOVEL, novel=frozenset(_NOVEL))

# Bradberry 2011: targets of 1.3% of a square workspace, and a cursor of a twentieth of its width.
OBSERVATION_TARGETS = Layout(
    _on_edges(0.16, 0.08125), timeout_s=15.0, wanted_time_s=4.0, cursor_size=0.05, square=True
)
