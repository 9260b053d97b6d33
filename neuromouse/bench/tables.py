"""The benchmark's results as Markdown tables and as pictures."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from neuromouse.errors import NeuroMouseError

Report = Mapping[str, Any]

_POINTING = (
    ("bit_per_s", "bit/s", ".2f"),
    ("s_per_target", "s a target", ".1f"),
    ("right", "right", ".0%"),
    ("wrong", "wrong", ".1%"),
)
_RESTING = (
    ("rest_clicks_per_h", "actions an hour", ".1f"),
    ("rest_wakes_per_h", "wake-ups an hour", ".1f"),
    ("rest_paused", "paused", ".1%"),
    ("rest_calm", "calm", ".1%"),
    ("wake_s", "s to wake on purpose", ".1f"),
)
_COSTS = (
    ("fit_s", "s to calibrate", ".1f"),
    ("cpu_share", "engine, of a core", ".1%"),
    ("engine_mb", "engine, MB", ".0f"),
)

# Okabe and Ito's colours, which stay apart for people with colour blindness.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7")
_MARKERS = "osD^"

_PERCENT, _PLAIN = "{x:.0%}", "{x:g}"
_PANELS = (
    ("Bits a second", _PLAIN, {"bit_per_s": ""}),
    ("Targets", _PERCENT, {"right": "right", "wrong": "wrong"}),
    ("At rest, an hour", _PLAIN, {"rest_clicks_per_h": "actions", "rest_wakes_per_h": "wake-ups"}),
    ("Seconds to calibrate", _PLAIN, {"fit_s": ""}),
    ("Engine: share of a core", "{x:.1%}", {"cpu_share": ""}),
    ("Engine: megabytes", _PLAIN, {"engine_mb": ""}),
)


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """The first column is set to the left, and the others to the right."""
    widths = [max(3, *map(len, column)) for column in zip(header, *rows, strict=True)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]

    def line(cells: Sequence[str]) -> str:
        figures = map(str.rjust, cells[1:], widths[1:])
        return f"| {' | '.join([cells[0].ljust(widths[0]), *figures])} |"

    return "\n".join(map(line, (header, rule, *rows)))


def people_text(report: Report) -> str:
    course, windows_s = report["course"], report["rival_windows_s"]
    people = [*report["people"], {"name": "mean", "verdicts": [], **report["mean"]}]
    header = ["person", "verdicts", "chance", "NeuroMouse"]
    header += [f"{rival} ({window_s:g} s)" for rival, window_s in windows_s.items()]
    rows = [
        [
            person["name"],
            " ".join(person["verdicts"]),
            f"{person['chance']:.2f}",
            *(f"{value:.3f}" for value in (person["accuracy"], *person["rivals"].values())),
        ]
        for person in people
    ]
    sections = {"Balanced accuracy on held-out recordings": table(header, rows)}
    if "seconds" in report:
        sections = {
            "Accuracy by seconds of a beacon that is already flickering, on held-out recordings": (
                _race_table(report, "later_by_seconds")
            ),
            "The same from a trial's onset": _race_table(report, "by_seconds"),
            "Each person's, 1 s after the onset": table(header, rows),
        }
    pointing = (
        f"{course['mode'].title()} to targets of {course['size_px']} pixels, {course['targets']} "
        "for each recording (replayed EEG, simulated behaviour)"
    )
    resting = f"Reading, on replayed rest, {course['rest_s'] / 60:g} min for each recording"
    for title, columns in ((pointing, _POINTING), (resting, _RESTING), ("Cost", _COSTS)):
        if columns[0][0] in report["mean"]:
            rows = [[p["name"], *(format(p[key], f) for key, _, f in columns)] for p in people]
            sections[title] = table(["person", *(name for _, name, _ in columns)], rows)
    return "\n\n".join(f"{title}\n\n{body}" for title, body in sections.items())


def _race_table(report: Report, key: str) -> str:
    mean = report["mean"]
    seconds = report["seconds"][: len(next(iter(mean[key].values())))]
    curves = {**mean[key], "chance": [mean["chance"]] * len(seconds)}
    rows = [[name, *(f"{value:.3f}" for value in curve)] for name, curve in curves.items()]
    return table(["decoder", *(f"{s:g} s" for s in seconds)], rows)


def growth_text(report: Report) -> str:
    rows = report["rows"]
    skills = list(dict.fromkeys(row["skill"] for row in rows))
    cells: dict[int, list[str]] = {}
    for row in rows:
        cell = f"{row['bit_per_s']:.2f} ({row['wrong']:.0%} wrong)"
        cells.setdefault(row["beacons"], []).append(cell)
    header = ["beacons", *(f"skill {skill:g}" for skill in skills)]
    body = table(header, [[str(count), *cell] for count, cell in cells.items()])
    return f"Bits a second in Zoom, for {report['people']} simulated people at each skill\n\n{body}"


def cost_text(report: Report) -> str:
    def cells(row: Report) -> list[str]:
        value, limit, unit = row["value"], row["limit"], row["unit"]
        if value is None:
            return [row["what"], row["why_not"], f"{limit:g} {unit}", ""]
        within = "yes" if value <= limit else "NO"
        return [row["what"], f"{value:.3g} {unit}", f"{limit:g} {unit}", within]

    body = table(["what", "measured", "budget", "within"], [cells(row) for row in report["rows"]])
    return f"{report['computer']}\n\n{body}"


def plot_people(report: Report, path: Path) -> None:
    people = [*report["people"], {"name": "mean", **report["mean"]}]
    names = [person["name"][:16] for person in people]
    panels = [panel for panel in _PANELS if panel[2].keys() <= people[0].keys()]
    rows = 1 + math.ceil(len(panels) / 3)
    figure = Figure((min(max(11, 0.8 * len(names)), 100), 3 * rows), layout="constrained")
    figure.suptitle(f"NeuroMouse on {report['method']}: replayed EEG, simulated behaviour")
    grid = figure.add_gridspec(rows, 3)

    axes = figure.add_subplot(grid[0, :])
    if "seconds" in report:
        _draw_race(axes, report)
    else:
        rivals = {name: [p["rivals"][name] for p in people] for name in report["rival_windows_s"]}
        at, chances = np.arange(len(names)), [person["chance"] for person in people]
        axes.hlines(chances, at - 0.45, at + 0.45, "black", "dashed", label="chance", zorder=3)
        _bars(axes, names, {"NeuroMouse": [person["accuracy"] for person in people], **rivals})
        axes.set_ylabel("Balanced accuracy, held out")
    axes.set_ylim(0, 1.03)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=5, frameon=False)

    for index, (title, tick_format, keys) in enumerate(panels):
        axes = figure.add_subplot(grid[1 + index // 3, index % 3])
        axes.set_title(title, loc="left", fontsize="medium", fontweight="bold")
        _bars(axes, names, {label: [p[key] for p in people] for key, label in keys.items()})
        axes.yaxis.set_major_formatter(tick_format)
        axes.tick_params(axis="x", labelrotation=90 if len("".join(names)) > 24 else 0)
        if len(keys) > 1:
            axes.set_ylim(0, max(axes.get_ylim()[1], 1))
            axes.legend(
                loc="lower right", bbox_to_anchor=(1.03, 0.98), ncols=2, frameon=False,
                handlelength=0.8, columnspacing=0.8, handletextpad=0.3,
            )  # fmt: skip
    _save(figure, path)


def plot_growth(report: Report, path: Path) -> None:
    figure = Figure((7, 4), layout="constrained")
    axes = figure.add_subplot(
        title="Speed against the number of beacons (simulated people)",
        xlabel="Beacons",
        ylabel="Bits a second",
    )
    skills = dict.fromkeys(row["skill"] for row in report["rows"])
    for skill, colour, marker in zip(skills, _COLOURS, _MARKERS, strict=False):
        rows = [row for row in report["rows"] if row["skill"] == skill]
        counts, rates = [row["beacons"] for row in rows], [row["bit_per_s"] for row in rows]
        axes.plot(counts, rates, color=colour, marker=marker, label=f"skill {skill:g}")
        ranges = np.array([row["bit_per_s_range"] for row in rows]).T
        axes.fill_between(counts, ranges[0], ranges[1], color=colour, alpha=0.15, linewidth=0)
        axes.set_xticks(counts)
    axes.set_ylim(bottom=0)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(title="Bands: slowest to fastest person", frameon=False, ncols=3)
    _save(figure, path)


def _draw_race(axes: Axes, report: Report) -> None:
    mean, seconds = report["mean"], report["seconds"]
    for name, colour, marker in zip(mean["by_seconds"], _COLOURS, _MARKERS, strict=False):
        later = mean["later_by_seconds"][name]
        axes.plot(seconds[: len(later)], later, color=colour, marker=marker, label=name)
        axes.plot(seconds, mean["by_seconds"][name], color=colour, linestyle="dotted")
    axes.axhline(report["mean"]["chance"], color="black", linestyle="dashed", label="chance")
    xlabel = "Seconds of a beacon that is already flickering (dotted: from the trial's onset)"
    axes.set(xlabel=xlabel, ylabel="Accuracy, held out", xlim=(0, None))
    axes.spines[["top", "right"]].set_visible(False)


def _bars(axes: Axes, names: Sequence[str], series: Mapping[str, Sequence[float]]) -> None:
    width, places = 0.8 / len(series), np.arange(len(names))
    for index, (label, values) in enumerate(series.items()):
        shift = (index - (len(series) - 1) / 2) * width
        bars = axes.bar(places + shift, values, width, color=_COLOURS[index], label=label)
        axes.bar_label(bars, ["" if value else "0" for value in values], fontsize="small")
    axes.set_xticks(places, names, parse_math=False)
    axes.set_ylim(bottom=0)
    axes.spines[["top", "right"]].set_visible(False)


def _save(figure: Figure, path: Path) -> None:
    try:
        figure.savefig(path, dpi=100)
    except OSError as error:
        raise NeuroMouseError(
            f"The plot cannot be written to {path} ({error.strerror}): give --plot another place."
        ) from error
