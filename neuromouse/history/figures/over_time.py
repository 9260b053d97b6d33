"""Charts against the calendar. They share one time axis, so that changes line up down the page."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from neuromouse.history import wording
from neuromouse.history.document import PAPER, Ink, Picture
from neuromouse.history.figures.rendering import ramp
from neuromouse.history.findings import Findings
from neuromouse.history.reading import day_of
from neuromouse.history.trends import Trend, grouped, start_of, step_for

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ABOVE_IN, _BELOW_IN = 0.26, 0.24
_LEFT, _WIDTH = 0.08, 0.835
_ELECTRODE_ROW_IN = 0.125
_MOST_ERROR_BARS = 20
_MOST_LINES = 20
_STEP_DAYS = {"day": 1, "week": 7, "month": 31}
_AXES = {"": "r", "an hour": "clicks", "a minute": "characters", "s": "seconds", "min": "minutes"}
_RECALIBRATIONS = ("calibrated", "restored", "promoted")


class Panel(NamedTuple):
    title: str
    tag: str
    height_in: float
    draw: Callable[[Axes, Ink], None]


def stack(findings: Findings, panels: Sequence[Panel], caption: str = "") -> Picture:
    height_in = sum(panel.height_in + _ABOVE_IN + _BELOW_IN for panel in panels)
    description = "; ".join(f"{panel.title} over time ({panel.tag})" for panel in panels)
    return Picture(partial(_draw_stack, findings, panels), height_in, description, caption)


def trend_panel(findings: Findings, trend: Trend, height_in: float = 1.0) -> Panel:
    tag = "measured" if trend.is_measured else "estimated"
    tag += "" if trend.step == "day" else f", by {trend.step}"
    draw = partial(_draw_trend, findings, trend)
    return Panel(trend.title, _marked(tag, trend.is_simulated), height_in, draw)


def electrode_panel(findings: Findings, most: int) -> Panel:
    """Where there are more than `most` electrodes, it shows the worst of those often worn."""
    electrodes = findings.electrodes
    urgent = [*(each.name for each in findings.fallen_electrodes), *findings.poor_electrodes()]
    most_days = max(map(len, electrodes.values()))
    usual = [name for name, days in electrodes.items() if len(days) >= most_days / 10]
    by_quality = sorted(usual, key=lambda name: np.mean(list(electrodes[name].values())))
    chosen = list(dict.fromkeys(urgent + by_quality))[:most]
    names = [name for name in electrodes if name in chosen]
    title = "Signal quality by electrode"
    title += "" if len(usual) <= most else f" (worst {most} of {len(usual)})"
    tag = _marked("share of time good", findings.history.is_all_simulated)
    height_in = max(_ELECTRODE_ROW_IN * len(names), 0.4)
    return Panel(title, tag, height_in, partial(_draw_electrodes, findings, names))


def use_panel(findings: Findings) -> Panel:
    tag = _marked("a day of use", findings.history.is_all_simulated)
    return Panel("Time awake, paused and asleep", tag, 1.0, partial(_draw_use, findings))


def _marked(tag: str, is_simulated: bool) -> str:
    return f"SIMULATED · {tag}" if is_simulated else tag


def _x(day: date) -> float:
    return float((day - date(1970, 1, 1)).days)


def _draw_stack(findings: Findings, panels: Sequence[Panel], figure: Figure, ink: Ink) -> None:
    total_in = top_in = figure.get_figheight()
    first, last = (_x(findings.history.days[end]) for end in (0, -1))
    margin = max(0.015 * (last - first), 0.8, (5 - (last - first)) / 2)
    for panel in panels:
        top_in -= _ABOVE_IN + panel.height_in
        axes = figure.add_axes((_LEFT, top_in / total_in, _WIDTH, panel.height_in / total_in))
        title_y = (top_in + panel.height_in + 0.09) / total_in
        top_in -= _BELOW_IN
        title = wording.shortened(panel.title, 92 - len(panel.tag))
        figure.text(0.005, title_y, title, fontsize=8, fontweight="bold")
        colour = ink.warning if panel.tag.startswith("SIMULATED") else ink.muted
        figure.text(0.995, title_y, panel.tag, ha="right", fontsize=7, color=colour)
        panel.draw(axes, ink)
        axes.set_xlim(first - margin, last + margin)
        axes.set_xticks(*_calendar(first - margin, last + margin))


def _calendar(first: float, last: float) -> tuple[list[float], list[str]]:
    from matplotlib import dates

    locator: Any = dates.AutoDateLocator(minticks=3, maxticks=9)  # type: ignore[no-untyped-call]
    to_date: Any = dates.num2date
    ticks = [x for x in locator.tick_values(to_date(first), to_date(last)) if first <= x <= last]
    days = [to_date(x).date() for x in ticks]
    if all(day.day == 1 for day in days):
        return ticks, [f"{day:%b %Y}" for day in days]
    # A tick on the 29th would run into the next month's first.
    spaced = [i for i in range(len(days)) if days[i].day < 29 or last - first < 16]
    return [ticks[i] for i in spaced], [f"{days[i].day} {days[i]:%b}" for i in spaced]


def _draw_trend(findings: Findings, trend: Trend, axes: Axes, ink: Ink) -> None:
    x = _side_by_side([point.day for point in trend.points])
    value, low, high, chance = np.array([p.estimate for p in trend.points], dtype=float).T
    colour = ink.accent if trend.is_measured else ink.muted
    if len(x) <= _MOST_ERROR_BARS or trend.is_of_calibrations:
        axes.errorbar(
            x, value, [value - low, high - value], fmt="none", ecolor=colour, lw=0.8, capsize=2
        )
    else:
        axes.fill_between(x, low, high, color=colour, alpha=0.2, lw=0)
    axes.plot(
        x,
        value,
        color=colour,
        linestyle="none" if trend.is_of_calibrations else "-",
        marker="o" if trend.is_measured else "s",
        markersize=3.5 if len(x) <= _MOST_ERROR_BARS else 2,
        markerfacecolor=ink.surface if trend.is_simulated else colour,
        markeredgewidth=0.8,
        clip_on=False,
    )
    _scale(axes, trend.unit, value, high)
    for at, point in zip(x, trend.points, strict=True):
        if trend.in_use and trend.is_in_use(point):
            _mark_in_use(axes, at, point.estimate.value, _is_at_left(findings, at), ink)
    if np.nan_to_num(chance).any():
        edges = [x[0] - 1e5, *((x[1:] + x[:-1]) / 2), x[-1] + 1e5]
        axes.stairs(chance, edges, baseline=None, color=ink.text, lw=0.7, ls=(0, (4, 3)))
        _beside(axes, chance[np.isfinite(chance)][-1], "chance", ink.text)
    _mark_recalibrations(findings, trend.method, axes, ink)
    if fall := findings.fall_of(trend):
        axes.axvspan(_x(fall.since) - 0.5, x[-1] + 1e5, color=ink.bad, alpha=0.11, lw=0)
        word = "slower" if trend.is_time else "fallen"
        axes.text(1.01, 0.97, word, transform=axes.transAxes, va="top", color=ink.bad)


def _side_by_side(days: Sequence[date]) -> Any:
    """The points of one day share its width."""
    counts = Counter(days)
    return np.array(
        [
            _x(day) + 0.8 * ((n + 0.5) / count - 0.5)
            for day, count in counts.items()
            for n in range(count)
        ]
    )


def _is_at_left(findings: Findings, x: float) -> bool:
    first, last = (_x(findings.history.days[end]) for end in (0, -1))
    return last - first > 5 and x < first + (last - first) / 8


def _mark_in_use(axes: Axes, x: float, y: float, is_at_left: bool, ink: Ink) -> None:
    axes.plot(x, y, "o", markersize=8, mfc="none", mec=ink.good, clip_on=False)
    offset, side = ((7, -9), "left") if is_at_left else ((-7, -9), "right")
    axes.annotate("in use", (x, y), offset, textcoords="offset points", ha=side, color=ink.good)


def _scale(axes: Axes, unit: str, value: Any, high: Any) -> None:
    """From zero, so that no change looks larger than it is."""
    axes.grid(axis="y")
    if unit == "%":
        top = 1.0 if np.nanmax([*value, *high]) > 0.2 else 0.2
        axes.set_yticks([0, top / 2, top], ["0%", f"{top / 2:.0%}", f"{top:.0%}"])
        axes.set_ylim(0, top * 1.04)
        return
    # One wide interval, from a day with two trials, must not flatten the rest.
    top = 1.0 if not unit else min(np.nanmax([*value, *high]), 1.7 * value.max()) * 1.08
    axes.set_ylim(min(0, 1.1 * value.min()), top if top > 0 else 1)
    axes.locator_params(axis="y", nbins=4)
    axes.set_ylabel(_AXES.get(unit, unit))


def _beside(axes: Axes, y: float, text: str, colour: str) -> None:
    axes.text(1.01, y, text, transform=axes.get_yaxis_transform(), va="center", color=colour)


def _mark_recalibrations(findings: Findings, method: str, axes: Axes, ink: Ink) -> None:
    x = [
        _x(change.changed_at.astimezone().date())
        for change in findings.history.changes
        if (change.kind, change.name) == ("weights", method) and change.new in _RECALIBRATIONS
    ]
    upright = axes.get_xaxis_transform()
    if len(x) <= _MOST_LINES:
        axes.vlines(x, 0, 1, transform=upright, color=ink.good, lw=0.7, ls=":")
    axes.plot(x, [0.04] * len(x), "^", transform=upright, color=ink.good, markersize=4, mew=0)


def _bins(days: Sequence[date]) -> tuple[dict[date, list[date]], float]:
    """The days under the first day of their bin, and a bin's width."""
    step = step_for(days)
    bins = grouped(days, lambda day: start_of(day, step))
    usual_gap = float(np.median(np.diff([_x(start) for start in bins]))) if len(bins) > 2 else 0
    return bins, max(_STEP_DAYS[step], 0.6 * usual_gap)


def _draw_electrodes(findings: Findings, names: Sequence[str], axes: Axes, ink: Ink) -> None:
    electrodes = findings.electrodes
    bins, width = _bins(sorted({day for name in names for day in electrodes[name]}))
    width = max(width, (_x(findings.history.days[-1]) - _x(findings.history.days[0])) / 150)
    colours = ramp(PAPER.bad, "#e9a23b", "#c4dcc9")
    for row, name in enumerate(names):
        known = {
            start: np.mean(shares)
            for start, days in bins.items()
            if (shares := [electrodes[name][day] for day in days if day in electrodes[name]])
        }
        spans = [(_x(start) - 0.5, width) for start in known]
        axes.broken_barh(spans, (row - 0.42, 0.84), color=colours(list(known.values())), lw=0)
    axes.set_yticks(range(len(names)), [wording.shortened(name, 7) for name in names], fontsize=7)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    for text, name in zip(axes.get_yticklabels(), names, strict=True):
        if any(name == fallen.name for fallen in findings.fallen_electrodes):
            text.set(color=ink.bad, fontweight="bold")
    key = axes.inset_axes((1.012, 0.08, 0.014, 0.84))
    key.imshow(np.linspace(1, 0, 32)[:, None], cmap=colours, aspect="auto", extent=(0, 1, 0, 1))
    key.set(xticks=[], yticks=[0, 1], yticklabels=["0%", "100%"], frame_on=False)
    key.tick_params(labelleft=False, labelright=True, length=0, labelsize=6.5, pad=2)


def _draw_use(findings: Findings, axes: Axes, ink: Ink) -> None:
    by_day = grouped(findings.evidence.sessions, day_of)
    bins, width = _bins(list(by_day))
    states = {"awake": ink.accent, "paused": "#e9a23b", "asleep": ink.line}
    seconds = np.array(
        [
            [
                sum(getattr(s, f"{state}_s") for day in days for s in by_day[day]) / len(days)
                for days in bins.values()
            ]
            for state in states
        ]
    )
    unit, unit_s = ("hours", 3600) if seconds.sum(axis=0).max() > 5400 else ("minutes", 60)
    x = [_x(start) - 0.5 + width / 2 for start in bins]
    for row, (state, colour) in enumerate(states.items()):
        below = seconds[:row].sum(axis=0) / unit_s
        axes.bar(x, seconds[row] / unit_s, 0.85 * width, below, color=colour, label=state)
    axes.set_ylabel(unit)
    axes.grid(axis="y")
    axes.locator_params(axis="y", nbins=4)
    axes.legend(
        loc="center left", bbox_to_anchor=(0.995, 0.5), handlelength=0.7, handletextpad=0.3,
        borderpad=0, reverse=True, fontsize=6.5,
    )  # fmt: skip
