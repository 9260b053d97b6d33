"""What each paper reports, set beside our own figure for it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from neuromouse.bench import measures
from neuromouse.bench import paper_sessions as sessions
from neuromouse.bench.folder import splits_of
from neuromouse.bench.tables import Report, table
from neuromouse.eeg.readers import read_labelled
from neuromouse.methods.calibrating import calibrate

_BEACON_KINDS = {"beacon_filters": "our decoder", "think_pointer": "KPLS"}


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


def run_study(
    name: str, people: int, length: float = 1.0, on_person_done: Callable[[], object] = lambda: None
) -> Report:
    study, runs = STUDIES[name], []
    for seed in range(people):
        runs.append(getattr(sessions, name)(study.skill, seed, length))
        on_person_done()
    rows = [_measure(row, [figures[row.run] for figures in runs]) for row in study.rows]
    return {"name": name, "title": study.title, "skill": study.skill, "rows": rows}


def _measure(row: Row, summaries: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    values = [s[row.figure] for s in summaries if s.get(row.figure) is not None]
    mean = fmean(values) if values else None
    chance = None
    if row.figure == "hit_rate":
        chance = fmean(summary["chance"] for summary in summaries)
    elif row.figure.endswith("accuracy"):
        chance = 0.5 if row.figure == "selection_accuracy" else summaries[0]["chance"]
    in_range = None
    if row.signal_range:
        in_range = mean is not None and row.signal_range[0] <= round(mean, 2) <= row.signal_range[1]
    return {
        "what": row.what,
        "mean": mean,
        "people": values,
        "chance": chance,
        "paper": row.paper,
        "signal_in_range": in_range,
    }


def compare_classifiers(
    people: Mapping[str, Sequence[Path]], on_person_done: Callable[[], object] = lambda: None
) -> list[dict[str, Any]]:
    """Think Pointer's classifier and ours, each tested on every recording after the others."""
    rows = []
    for name, paths in people.items():
        splits = list(splits_of([read_labelled(path) for path in paths]))
        row: dict[str, Any] = {"name": name}
        for kind in _BEACON_KINDS:
            models = [calibrate(split.calibration, kind=kind).model for split in splits]
            row["chance"] = 1 / len(models[0].labels)
            row[kind] = fmean(
                measures.decode(model, split.test)["accuracy"]
                for model, split in zip(models, splits, strict=True)
            )
        rows.append(row)
        on_person_done()
    return rows


def papers_text(report: Report) -> str:
    sections = [
        "Our figures are SIMULATED: the mean and the range over simulated people "
        f"({report['people']} a study). The papers' come from real people."
    ]
    for study in report["studies"]:
        styles = [row.style for row in STUDIES[study["name"]].rows]
        rows = [_cells(row, style) for row, style in zip(study["rows"], styles, strict=True)]
        body = table(["measure", "ours", "range", "chance", "paper"], rows)
        sections.append(f"{study['title']}, skill {study['skill']:g}\n\n{body}")
    if people := report["classifiers"]:
        keys = ("chance", *_BEACON_KINDS)
        mean = {"name": "mean", **{key: fmean(person[key] for person in people) for key in keys}}
        rows = [[str(row["name"]), *(f"{row[key]:.3f}" for key in keys)] for row in (*people, mean)]
        body = table(["person", "chance", *_BEACON_KINDS.values()], rows)
        sections.append(f"Beacon classifiers on RECORDED EEG: held-out balanced accuracy\n\n{body}")
    return "\n\n".join(sections)


def _cells(row: Report, style: str) -> list[str]:
    values = row["people"]
    warning = " (outside the paper's range)" if row["signal_in_range"] is False else ""
    return [
        row["what"] + warning,
        format(row["mean"], style) if values else "none",
        f"{min(values):{style}} to {max(values):{style}}" if len(values) > 1 else "",
        "" if row["chance"] is None else format(row["chance"], style),
        row["paper"],
    ]
