"""The figures of a calibration by watching: the decoded trace, maps by lag, and their sources."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.history.document import Ink, Paragraph, Picture
from neuromouse.history.figures import rendering, scalp
from neuromouse.history.figures.rendering import ramp
from neuromouse.history.figures.scalp import draw_head, draw_scalp, placed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_AXES = {"x": "horizontal", "y": "vertical"}
_MOST_LAGS = 6
# Title, the coordinates that run across and up the page, and where the nose points.
_VIEWS = (
    ("from above", 0, 1, np.pi / 2),
    ("from the right", 1, 2, -0.2),
    ("from behind", 0, 2, None),
)


def decoded_trace(details: dict[str, Any]) -> Picture | None:
    if not details.get("trace"):
        return None
    times_s = rendering.numbers(details["trace"]["t_s"], None)
    actual, decoded = (
        rendering.numbers(details["trace"][key], 2, len(times_s)) for key in ("actual", "decoded")
    )

    def draw(figure: Figure, ink: Ink) -> None:
        figure.set_layout_engine("constrained")
        pair = figure.subplots(2, sharex=True)
        for axes, name, seen, read in zip(pair, _AXES.values(), actual, decoded, strict=True):
            axes.plot(times_s, seen, color=ink.muted, lw=0.8, label="watched")
            axes.plot(times_s, read, color=ink.accent, label="decoded")
            axes.set(ylabel=name, yticks=[0], xlim=(times_s[0], times_s[-1]))
        pair[0].set_title("The cursor's velocity, watched and decoded")
        pair[0].legend(loc="lower right", bbox_to_anchor=(1, 0.95), ncols=2, borderpad=0)
        pair[1].set_xlabel("seconds")

    caption = "A stretch that the decoder was not fitted on."
    return Picture(draw, 2.0, "Watched and decoded velocity", caption)


def _patterns(details: dict[str, Any]) -> tuple[list[str], Floats, Floats]:
    """Channels with a known place, lags in seconds, and (axes, lags, channels) patterns."""
    channels = rendering.names(details["channels"], rendering.MOST_CHANNELS)
    lags_s = rendering.numbers(details["lags_s"], None)
    both = [details["patterns"][axis] for axis in _AXES]
    patterns = np.nan_to_num(rendering.numbers(both, 2, len(lags_s), len(channels)))
    kept = placed(channels)
    return [channels[index] for index in kept], lags_s, patterns[..., kept]


def maps_by_lag(details: dict[str, Any]) -> Picture | Paragraph | None:
    if not details.get("patterns"):
        return None
    channels, lags_s, patterns = _patterns(details)
    if not channels:
        return Paragraph("No scalp maps: the channels' names do not say where they sit.", True)
    shown = np.unique(np.linspace(0, len(lags_s) - 1, _MOST_LAGS).round().astype(int))
    limit = max(float(np.abs(patterns).max()), 1e-30)

    def draw(figure: Figure, ink: Ink) -> None:
        figure.text(0.005, 0.99, "Scalp maps by lag", va="top", fontsize=8, fontweight="bold")
        frame = {"left": 0.03, "right": 0.93, "top": 0.85, "bottom": 0, "wspace": 0, "hspace": 0}
        grid = figure.subplots(2, len(shown), squeeze=False, gridspec_kw=frame)
        for row, name in enumerate(_AXES.values()):
            figure.text(0.015, 0.64 - 0.43 * row, name, rotation=90, va="center", ha="center")
            for axes, lag in zip(grid[row], shown, strict=True):
                image = draw_scalp(axes, ink, channels, patterns[row, lag] / limit, (-1, 1))
                if not row:
                    axes.set_title(
                        f"{1000 * lags_s[lag]:.0f} ms", loc="center", fontweight="normal"
                    )
        figure.colorbar(image, figure.add_axes((0.945, 0.15, 0.012, 0.55)), ticks=[-1, 0, 1])

    return Picture(
        draw,
        2.5,
        "Scalp maps of the signal that follows the cursor, by lag",
        "Where the slow EEG moves with the cursor's velocity, at each lag, scaled to the "
        "strongest. Central or parietal maps are expected; a map at the forehead means the eyes.",
    )


def source_estimate(details: dict[str, Any]) -> Picture | Paragraph | None:
    if not details.get("patterns"):
        return None
    channels, _, patterns = _patterns(details)
    if len(channels) < scalp.FEWEST_CHANNELS:
        return Paragraph(
            f"No source estimate: it needs {scalp.FEWEST_CHANNELS} electrodes at known places, "
            f"and this calibration used {len(channels)}.",
            True,
        )

    def draw(figure: Figure, ink: Ink) -> None:
        points, strength = scalp.estimate_sources(channels, patterns.reshape(-1, len(channels)).T)
        figure.text(
            0.005, 0.99, "Source estimate (sLORETA)", va="top", fontsize=8, fontweight="bold"
        )
        frame = {"left": 0.08, "right": 0.88, "top": 0.82, "bottom": 0}
        colours = ramp(ink.surface, ink.line, "#e9a23b", "#b3261e")
        cells = np.rint(points * 1000 / scalp.GRID_MM).astype(int)
        reach = int(np.abs(cells).max())
        edge = (reach + 0.5) * scalp.GRID_MM / 1000
        for axes, (title, across, up, nose) in zip(
            figure.subplots(1, 3, gridspec_kw=frame), _VIEWS, strict=True
        ):
            seen = np.full((2 * reach + 1,) * 2, np.nan)
            np.fmax.at(seen, (cells[:, up] + reach, cells[:, across] + reach), strength)
            image = axes.imshow(
                seen, colours, vmin=0, vmax=1, origin="lower", extent=(-edge, edge, -edge, edge)
            )
            draw_head(axes, ink, scalp.HEAD_RADIUS_M, nose)
            axes.set_title(title, loc="center", fontweight="normal")
            for x, side in ((0, "L"), (1, "R")) if across == 0 else ():
                axes.text(x, 0.5, side, transform=axes.transAxes, ha="center", va="center")
        figure.colorbar(image, figure.add_axes((0.945, 0.15, 0.012, 0.55)), ticks=[0, 1])

    return Picture(
        draw,
        2.0,
        "A coarse estimate of the sources, seen from three sides",
        "The strongest source along each line of sight, over both axes and all lags. The head is a "
        "sphere and the electrodes are at their standard places, so this is coarse: good to a few "
        "centimetres at best, and no ground for a diagnosis.",
    )
