"""Runs the studies, and sets out the results."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

from neuromouse.app.calibrating import calibrate
from neuromouse.bench import measures
from neuromouse.bench.folder import splits_of
from neuromouse.bench.papers import sessions
from neuromouse.bench.papers.published import STUDIES, Row
from neuromouse.bench.tables import Report, table
from neuromouse.eeg.readers import read_labelled

_BEACON_KINDS = {"beacon_filters": "our decoder", "think_pointer": "KPLS"}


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
