"""What each paper reports, and which of our figures stands beside it."""

from __future__ import annotations

from typing import NamedTuple


class Row(NamedTuple):
    what: str
    run: str
    figure: str
    style: str
    paper: str = ""
    signal_range: tuple[float, float] | None = None
    """For a measure of the person's signal: the range in which the comparison is fair."""


class Study(NamedTuple):
    title: str
    skill: float
    """Of the simulated person. It is set by the signal's measures, never by the hits."""
    rows: tuple[Row, ...]


def _hits(what: str, run: str, paper: str = "") -> Row:
    return Row(what, run, "hit_rate", ".0%", paper)


def _signal(what: str, run: str, figure: str, low: float, high: float) -> Row:
    return Row(what, run, figure, ".2f", f"{low:.2f}-{high:.2f}", (low, high))


STUDIES = {
    "graded": Study(
        "Graded control (McFarland 1993)",
        2.0,
        (
            # The paper gives one pooled value, so within 0.1 of it counts.
            Row("r², cursor with target", "intercept", "r2_position", ".2f", "0.59", (0.49, 0.69)),
            _hits("up and down: hits", "vertical"),
            _hits("moving target: hits", "intercept", "39-75%"),
            Row("target size, steps of 80", "intercept", "target_steps", ".0f", "13-17"),
            Row("distance left at the end", "intercept", "distance_left", ".0%", "38-97%"),
        ),
    ),
    "two_dimensions": Study(
        "Two dimensions (Wolpaw 2004)",
        0.35,
        (
            _signal("r², horizontal", "eight_targets", "r2_x", 0.27, 0.54),
            _signal("r², vertical", "eight_targets", "r2_y", 0.31, 0.54),
            Row("r², horizontal with height", "eight_targets", "r2_x_by_y", ".2f", "0.00-0.01"),
            Row("r², vertical with side", "eight_targets", "r2_y_by_x", ".2f", "0.00-0.01"),
            _hits("8 targets: hits", "eight_targets", "70-92%"),
            Row("seconds to target", "eight_targets", "mean_time_s", ".1f", "1.9-3.9"),
            _hits("16 targets: hits", "novel_targets"),
            Row("novel places slower by", "novel_targets", "slower_by", ".0%", "5-10%"),
        ),
    ),
    "move_and_select": Study(
        "Move and select (McFarland 2008)",
        0.5,
        (
            _signal("r², horizontal", "select", "r2_x", 0.08, 0.38),
            _signal("r², vertical", "select", "r2_y", 0.11, 0.44),
            _signal("r², selection", "select", "r2_select", 0.07, 0.50),
            _hits("vertical: hits", "vertical"),
            _hits("horizontal: hits", "horizontal"),
            _hits("4 targets: hits", "select", "59-88%"),
            Row("seconds to target", "select", "mean_time_s", ".1f", "2.5-3.5"),
            Row("rightly selected or rejected", "select", "selection_accuracy", ".0%", "71-91%"),
            Row("right target selected", "select", "right_share", ".0%"),
            Row("none selected", "select", "missed_share", ".0%"),
            Row("wrong target selected", "select", "wrong_share", ".0%", "rare"),
        ),
    ),
    "target_practice": Study(
        "Target Practice (Trejo 2006)",
        0.7,
        (
            _signal("single-window accuracy", "rising", "window_accuracy", 0.65, 0.88),
            _hits("60 trials in sets: hits", "sets"),
            _hits("60 trials at random: hits", "rising", "65-88%"),
        ),
    ),
    "think_pointer": Study(
        "Think Pointer (Trejo 2006)",
        4.5,
        (
            _signal(
                "our decoder: single-window accuracy", "beacon_filters", "window_accuracy", 0.8, 1
            ),
            _hits("our decoder: right turns and stops", "beacon_filters", "80-100%"),
            Row("our decoder: lag, seconds", "beacon_filters", "lag_s", ".1f", "1-5"),
            Row("KPLS: single-window accuracy", "think_pointer", "window_accuracy", ".2f"),
            _hits("KPLS: right turns and stops", "think_pointer", "80-100%"),
            Row("KPLS: lag, seconds", "think_pointer", "lag_s", ".1f", "1-5"),
        ),
    ),
    "observation": Study(
        "Observation (Bradberry 2011)",
        2.0,
        (
            _signal("r, mean of both axes", "calibration", "r", 0.50, 0.68),
            Row("free practice: workspace visited", "free", "coverage", ".0%", "all"),
            _hits("4 targets: hits", "reach", "47-87%"),
            Row("median seconds to target", "reach", "median_time_s", ".1f", "4.7-5.9"),
        ),
    ),
    "drift": Study(
        "Two dimensions after a drift (not in the papers)",
        1.0,
        (
            _hits("before: hits", "before"),
            _hits("after, fixed weights: hits", "fixed"),
            _hits("after, adapting, second run: hits", "adapting"),
        ),
    ),
}
