"""What is taken for what: the confusion matrix, cross-talk, and the shares of eye and muscle."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.history.document import Ink, Picture
from neuromouse.history.figures import rendering
from neuromouse.history.figures.rendering import SERIES, ramp

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_WRITTEN = 9  # labels: with more, neither the numbers nor the names fit side by side


def confusion(details: dict[str, Any]) -> Picture | None:
    if not details.get("confusion"):
        return None
    labels = rendering.names(details["labels"], 64)
    shares = rendering.numbers(details["confusion"], len(labels), len(labels))

    is_large = len(labels) > _MOST_WRITTEN
    shading = " The darker a cell, the larger its share." * is_large

    def draw(figure: Figure, ink: Ink) -> None:
        axes = _matrix(figure, ink, shares, labels, labels, "" if is_large else "{:.0%}")
        if is_large:
            axes.tick_params(labelsize="small" if len(labels) <= 24 else "x-small")
            axes.tick_params(axis="x", labelrotation=90)
            figure.colorbar(axes.images[0], ax=axes, format="{x:.0%}", fraction=0.03, pad=0.02)
        axes.set(xlabel="taken for", ylabel="asked for", title="Confusion matrix")

    return Picture(
        draw,
        min(1.8 + 0.1 * len(labels), 6.0) if is_large else 0.75 + 0.26 * len(labels),
        f"Confusion matrix of {', '.join(labels)}",
        "Each row is what was asked for, and sums to 100%. Good control is a strong diagonal; "
        f"guessing gives {1 / len(labels):.0%} everywhere.{shading}",
    )


def cross_talk(details: dict[str, Any]) -> Picture | None:
    found = details.get("cross_talk") or (details.get("screening") or {}).get("cross_talk")
    if not found:
        return None
    signals, targets = rendering.names(found["signals"], 6), rendering.names(found["targets"], 6)
    r2 = rendering.numbers(found["r2"], len(signals), len(targets))

    def draw(figure: Figure, ink: Ink) -> None:
        axes = _matrix(figure, ink, r2, signals, targets, "{:.2f}")
        axes.set(xlabel="target", ylabel="control signal", title="Cross-talk between axes (r²)")

    return Picture(
        draw,
        0.75 + 0.26 * len(signals),
        "Cross-talk between axes",
        "Each control signal should follow its own target and no other: high on the diagonal, and "
        "near 0 elsewhere.",
    )


def artifact_shares(details: dict[str, Any]) -> Picture | None:
    if not details.get("shares"):
        return None
    rows = rendering.names(details["shares"], 6)
    shares = rendering.numbers(
        [[row.get("eye"), row.get("muscle")] for row in details["shares"].values()], len(rows), 2
    )
    axis_names = {"x": "horizontal", "y": "vertical"}
    names = [
        source if row == "all" else f"{source}, {axis_names.get(row, row)}"
        for row in rows
        for source in ("eyes", "muscle")
    ]

    def draw(figure: Figure, ink: Ink) -> None:
        figure.set_layout_engine("constrained")
        axes = figure.subplots()
        bars = axes.barh(range(len(names)), np.nan_to_num(shares.ravel()), 0.6, color=SERIES[:2])
        texts = ["could not be checked" if np.isnan(s) else f"{s:.0%}" for s in shares.ravel()]
        axes.bar_label(bars, texts, padding=3)
        axes.set_yticks(range(len(names)), names)
        axes.set_xticks([0, 0.5, 1], ["0%", "50%", "100%"])
        axes.set(xlim=(0, 1.08), ylim=(len(names) - 0.4, -0.6), title="Shares of eye and muscle")
        axes.grid(axis="x")

    return Picture(
        draw,
        0.55 + 0.2 * len(names),
        "The shares of eye and muscle in the control",
        "How much of the control the eyes or the scalp's muscles could account for. Low is good: "
        "control by eye or muscle may not last.",
    )


def _matrix(
    figure: Figure, ink: Ink, values: Floats, rows: Sequence[str], columns: Sequence[str], form: str
) -> Axes:
    figure.set_layout_engine("constrained")
    share = min(0.22 + 0.1 * len(columns), 1.0)
    axes = figure.add_subplot(figure.add_gridspec(1, 2, width_ratios=[share, 1.001 - share])[0])
    axes.imshow(values, cmap=ramp("#f1f5fb", "#0b3f8c"), vmin=0, vmax=1, aspect="auto")
    for (row, column), value in np.ndenumerate(values) if form else ():
        text = "–" if np.isnan(value) else form.format(value)
        colour = ink.text if np.isnan(value) else "#ffffff" if value > 0.55 else "#17202c"
        axes.text(column, row, text, ha="center", va="center", color=colour)
    axes.set_xticks(range(len(columns)), columns)
    axes.set_yticks(range(len(rows)), rows)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    return axes
