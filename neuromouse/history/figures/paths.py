"""A run's trials: the mean path and time to each target, and where the test's clicks fell."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.history import measures, wording
from neuromouse.history.document import Ink, Picture
from neuromouse.history.figures import rendering
from neuromouse.history.figures.rendering import SERIES
from neuromouse.history.trends import grouped
from profiles.records import TrialRecord

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_TARGETS = 16
_PATH_STEPS = 32


def mean_path(trials: Sequence[TrialRecord]) -> Floats:
    """(steps, 2). Each path is first stretched to the same length in time."""
    paths = [rendering.numbers(trial.path, None, 2) for trial in trials]
    steps = np.linspace(0, 1, _PATH_STEPS)
    stretched = [[np.interp(steps, np.linspace(0, 1, len(p)), axis) for axis in p.T] for p in paths]
    return np.asarray(np.mean(stretched, axis=0).T)


def paths_and_times(trials: Sequence[TrialRecord]) -> Picture | None:
    by_target = dict(sorted(grouped(trials, lambda trial: trial.target).items())[:_MOST_TARGETS])
    paths = {
        target: mean_path(moved)
        for target, group in by_target.items()
        if (moved := [trial for trial in group if len(trial.path) > 1])
    }
    if not paths and len({trial.time_s for trial in trials}) < 2:
        return None
    colours = {target: SERIES[index % len(SERIES)] for index, target in enumerate(by_target)}

    def draw(figure: Figure, ink: Ink) -> None:
        figure.set_layout_engine("constrained")
        if not paths:
            _draw_times(figure.subplots(), by_target, colours)
            return
        left, right = figure.subplots(1, 2, width_ratios=[1, 1.25])
        for target, path in paths.items():
            left.plot(*path.T, color=colours[target], lw=1.5)
            left.plot(*path[-1], "o", color=colours[target], markersize=3)
            places = [t.target_xy for t in by_target[target] if t.target_xy is not None]
            if places:
                left.plot(*np.mean(places, axis=0), "s", ms=10, mfc="none", mec=colours[target])
        low, high = np.transpose([left.get_xlim(), left.get_ylim()])
        (x, y), reach = (low + high) / 2, 0.55 * max(high - low)
        left.set(xlim=(x - reach, x + reach), ylim=(y + reach, y - reach))
        left.set_box_aspect(1)
        left.set(xticks=[], yticks=[], title="Mean path to each target")
        left.spines[:].set(visible=True, color=ink.line)
        _draw_times(right, by_target, colours)

    return Picture(
        draw,
        2.5 if paths else 0.7 + 0.2 * len(by_target),
        "Mean paths and times to each target",
        (
            "Paths are the mean of all trials, missed ones too; squares are the targets. "
            * bool(paths)
        )
        + "Times are of the hits, with their 95% interval.",
    )


def _draw_times(
    axes: Axes, by_target: dict[str, list[TrialRecord]], colours: dict[str, str]
) -> None:
    names, longest_s = [], 0.1
    for row, (target, trials) in enumerate(by_target.items()):
        times_s = [trial.time_s for trial in trials if trial.outcome == "hit"]
        names.append(
            f"{wording.printable(wording.label(target))}: {len(times_s)}/{len(trials)} hit"
        )
        if times_s:
            time_s = measures.mean(len(times_s), sum(times_s), sum(t * t for t in times_s))
            longest_s = max(longest_s, min(time_s.high or time_s.value, 2 * time_s.value))
            axes.barh(row, time_s.value, 0.6, color=colours[target])
            if time_s.low is not None and time_s.high is not None:
                axes.plot(
                    [time_s.low, time_s.high], [row, row], color=axes.title.get_color(), lw=0.8
                )
    axes.set_yticks(range(len(names)), names)
    axes.set(ylim=(len(names) - 0.4, -0.6), xlim=(0, 1.05 * longest_s), xlabel="seconds")
    axes.set_title("Time to each target")
    axes.grid(axis="x")


def test_clicks(trials: Sequence[TrialRecord]) -> Picture | None:
    parts = dict(list(grouped(trials, lambda trial: trial.target).items())[:3])
    if not parts:
        return None

    def draw(figure: Figure, ink: Ink) -> None:
        from matplotlib.patches import Circle, Rectangle

        figure.set_layout_engine("constrained")
        row = figure.subplots(1, 3, sharex=True, sharey=True)
        for axes, (part, group) in zip(row, parts.items(), strict=False):
            for trial in group[:200]:
                x, y = trial.target_xy or (0, 0)
                half = trial.extra["width_px"] / 2
                shape = Circle((x, y), half)
                axes.add_patch(
                    Rectangle((x - half, y - half), 2 * half, 2 * half) if part == "grid" else shape
                ).set(facecolor=ink.line, edgecolor=ink.muted, lw=0.4)
                if trial.outcome == "hit":
                    axes.plot(*trial.path[-1], "o", color=ink.accent, markersize=2.5)
                elif trial.outcome == "wrong":
                    end_x, end_y = trial.path[-1]
                    axes.plot([x, end_x], [y, end_y], "-x", color=ink.bad, lw=0.6, markevery=[1])
            hits = sum(trial.outcome == "hit" for trial in group)
            title = f"{wording.capital(wording.label(part))}: {hits} of {len(group)} right"
            axes.set(xticks=[], yticks=[], aspect="equal", title=wording.printable(title))
            axes.spines[:].set(visible=True, color=ink.line)
            axes.autoscale_view()
        row[0].invert_yaxis()

    caption = "The targets that were cued. A dot is a hit, and a cross a wrong click."
    return Picture(draw, 2.4, "Where each click of the pointing test fell", caption)
