"""From the centre to a target at the edge, where and as fast as each paper had it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from calibration.tasks.base import AutoGain, Script, Task
from calibration.tasks.scene import (
    CENTRE,
    Box,
    Demand,
    Point,
    Role,
    Scene,
    Selection,
    Target,
    TrialResult,
    r_squared,
)

_READY_S = 1.0
_SELECT_S = 1.5
_REACTION_S = 0.5
"""The start of the selection period still holds the movement, and is not counted."""
_FEEDBACK_S = 1.0
_BLANK_S = 1.0
_RIM = 0.35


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
# One command against rest has half the contrast of two opposite ones, so it gets longer.
ONE_COMMAND = replace(VERTICAL, wanted_time_s=3.5)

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


class Reaching(Task):
    def __init__(
        self,
        layout: Layout,
        trials: int,
        seed: int | None = None,
        carry: Mapping[str, float] | None = None,
    ) -> None:
        super().__init__(trials, seed, carry)
        self.layout = layout
        self._order = self.in_blocks(list(layout.places))
        self._gain = AutoGain(0.5 / layout.wanted_time_s, self.carried)
        self._blank = Scene(cursor_size=layout.cursor_size, square=layout.square)
        self._shifts: list[Point] = []
        self._mean_velocities: list[Point] = []
        self._selections: list[tuple[bool, float]] = []

    @property
    def carry(self) -> dict[str, float]:
        return self._gain.carry

    def play(self, trial: int) -> Script[TrialResult]:
        name, places = self._order[trial], self.layout.places
        shown = list(places) if self.layout.shows_all else [name]
        targets = tuple(Target(places[n], "goal" if n == name else "other") for n in shown)
        scene = replace(self._blank, targets=targets)
        self.place(CENTRE)
        yield from self.wait(_READY_S, replace(scene, prompt="ready"), Demand(self._push(name)))

        touched, time_s, velocities, shifts = None, 0.0, [], []
        to_rim_s, is_within_rim = 0.0, True
        while touched is None and time_s < self.layout.timeout_s - 1e-6:
            moving = replace(scene, cursor=self.cursor, trail=self.trail, prompt="move")
            self.show(moving, Demand(self._push(name), goal=self._goal(name)))
            yield
            time_s += self.dt_s
            velocities.append(self.control.velocity)
            shifts.append(self._shift())
            self.move(shifts[-1])
            if is_within_rim:
                to_rim_s, is_within_rim = time_s, max(abs(at - 0.5) for at in self.cursor) < _RIM
            touched = self._touched(shown)

        result = TrialResult(name, touched == name, time_s, self.path, places[name].centre)
        if self.layout.selects and touched:
            result = yield from self._select(result, touched)
        else:
            result = replace(result, selection="missed" if self.layout.selects else None)
            role: Role = "hit" if result.hit else "missed"
            feedback = self._showing(name, role)
            yield from self.wait(
                _FEEDBACK_S, replace(feedback, prompt="hit" if result.hit else "miss")
            )
        yield from self.wait(_BLANK_S, self._blank)

        self._shifts += shifts
        self._mean_velocities.append(tuple(np.mean(velocities, axis=0)))
        # Time lost after reaching the rim is bad aim, which more speed would only make worse.
        self._gain.tune(to_rim_s / self.layout.wanted_time_s)
        return result

    def _shift(self) -> Point:
        return self._gain.shift(self.control.velocity, self.dt_s, self.layout.axes)

    def _touched(self, shown: Sequence[str]) -> str | None:
        places, size = self.layout.places, self.layout.cursor_size
        return next((name for name in shown if places[name].touches(self.cursor, size)), None)

    def _select(self, result: TrialResult, touched: str) -> Script[TrialResult]:
        scene = self._showing(touched, "touched")
        self.show(
            replace(scene, prompt="select" if result.hit else "reject"), Demand(select=result.hit)
        )
        signal = []
        for gone_s in self.during(_SELECT_S):
            yield
            if gone_s + self.dt_s > _REACTION_S:
                signal.append(self.control.select)
        selected = bool(np.mean(signal) > 0)
        selection: Selection = "missed" if not selected else "right" if result.hit else "wrong"
        feedback = self._showing(touched, "selected") if selected else self._blank
        yield from self.wait(
            _FEEDBACK_S, replace(feedback, prompt="hit" if selection == "right" else "miss")
        )
        self._selections.append((result.hit, float(np.mean(signal))))
        measures = {"selection_accuracy": float(selected == result.hit)}
        return replace(result, selection=selection, measures=measures)

    def _showing(self, name: str, role: Role) -> Scene:
        return replace(self._blank, targets=(Target(self.layout.places[name], role),))

    def _towards(self, name: str, start: Point) -> Point:
        offset = np.subtract(self.layout.places[name].centre, start)
        x, y = offset / max(np.abs(offset).max(), 1e-9)
        return float(x), float(y)

    def _push(self, name: str) -> Point:
        return self._towards(name, self.cursor)

    def _goal(self, name: str) -> tuple[float | None, float | None]:
        x, y = self._towards(name, CENTRE)
        return x if 0 in self.layout.axes else None, y if 1 in self.layout.axes else None

    def chance(self) -> float:
        """With one target on show, a wandering cursor finds it more often than one time in n.

        So the run's own movements are replayed, from many starting moments, against every place.
        """
        places = self.layout.places.values()
        if self.layout.shows_all or not self._shifts:
            return 1 / len(places)
        shifts = np.array(self._shifts)
        step_s = sum(result.time_s for result in self.results) / len(shifts)
        starts = np.linspace(0, len(shifts), 200, endpoint=False).astype(int)
        centres = np.array([box.centre for box in places])
        reach = (np.array([box[2:] for box in places]) + self.layout.cursor_size) / 2
        cursors = np.full((len(starts), 2), 0.5)
        found = np.zeros((len(starts), len(places)), dtype=bool)
        for step in range(round(self.layout.timeout_s / step_s)):
            cursors = np.clip(cursors + shifts[(starts + step) % len(shifts)], 0, 1)
            found |= (np.abs(cursors[:, None] - centres) <= reach).all(axis=2)
        return max(float(found.mean()), 1 / (2 * len(starts)))

    def summary(self) -> dict[str, Any]:
        """Adds the papers' r²: `r2_x_by_y` is the horizontal signal against the target's height."""
        summary = super().summary()
        goals = [self._towards(result.target, CENTRE) for result in self.results]
        for signal in self.layout.axes:
            for place in self.layout.axes:
                name = f"r2_{'xy'[signal]}" + (f"_by_{'xy'[place]}" if place != signal else "")
                velocities = [velocity[signal] for velocity in self._mean_velocities]
                summary[name] = r_squared(velocities, [goal[place] for goal in goals])
        if self._selections:
            wanted, signals = zip(*self._selections, strict=True)
            summary["r2_select"] = r_squared(np.array(wanted, dtype=float).tolist(), signals)
        if self.layout.novel:
            for name, is_novel in (("novel_time_s", True), ("familiar_time_s", False)):
                times_s = [
                    result.time_s
                    for result in self.results
                    if result.hit and (result.target in self.layout.novel) == is_novel
                ]
                summary[name] = float(np.mean(times_s)) if times_s else None
        return summary
