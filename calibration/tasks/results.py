"""What the papers report of a trial and of a run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from calibration.tasks.scene import Point

Selection = Literal["right", "missed", "wrong"]


@dataclass(frozen=True)
class TrialResult:
    target: str
    hit: bool
    time_s: float
    """How long the cursor moved."""
    path: tuple[Point, ...] = ()
    target_place: Point | None = None
    selection: Selection | None = None
    """The right target was selected, none was, or a wrong one was."""
    measures: dict[str, float] = field(default_factory=dict)
    """Whatever else this task's paper reports of a trial."""


def summarise(results: Sequence[TrialResult], chance: float) -> dict[str, Any]:
    """JSON values. `p_value` is the chance of this many hits or more with no control at all."""
    from scipy.special import bdtrc

    times_s = [result.time_s for result in results if result.hit]
    summary: dict[str, Any] = {
        "trials": len(results),
        "hits": len(times_s),
        "hit_rate": len(times_s) / len(results) if results else 0.0,
        "chance": chance,
        "p_value": float(bdtrc(len(times_s) - 1, len(results), chance)) if times_s else 1.0,
        "mean_time_s": float(np.mean(times_s)) if times_s else None,
        "median_time_s": float(np.median(times_s)) if times_s else None,
    }
    selections = [result.selection for result in results if result.selection]
    if selections:
        summary |= {name: selections.count(name) for name in ("right", "missed", "wrong")}
    for name in sorted({name for result in results for name in result.measures}):
        values = [result.measures[name] for result in results if name in result.measures]
        summary[name] = float(np.mean(values))
    return summary


def r_squared(first: Sequence[float], second: Sequence[float]) -> float:
    """The share of one's variance that the other explains; 0 where either does not vary."""
    if len(first) < 3 or not np.ptp(first) or not np.ptp(second):
        return 0.0
    return float(np.corrcoef(first, second)[0, 1] ** 2)
