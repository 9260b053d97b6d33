"""Scalp maps, nose at the top, and sLORETA's coarse estimate of a pattern's source."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.electrodes import position
from neuromouse.history.document import Ink

if TYPE_CHECKING:
    from matplotlib.axes import Axes


SIGNED_COLOURS = "RdBu_r"
_HEAD_RADIUS_M = 0.095
_FEWEST_TO_INTERPOLATE = 12

FEWEST_CHANNELS = 19
HEAD_RADIUS_M = 0.09
GRID_MM = 12.0
_SIGNAL_TO_NOISE = 3.0


def placed(channels: Sequence[str]) -> list[int]:
    """Those whose name says where they sit, each place once."""
    places = {place: index for index, name in enumerate(channels) if (place := position(name))}
    return sorted(places.values())


def draw_scalp(
    axes: Axes,
    ink: Ink,
    channels: Sequence[str],
    values: Floats,
    limits: tuple[float, float],
    colours: Any = SIGNED_COLOURS,
) -> Any:
    """Returns what a colour bar needs. A few electrodes stay dots: a smooth map would invent."""
    kept = placed(channels)
    places = [position(channels[index]) for index in kept]
    xy = _HEAD_RADIUS_M * np.array([place.flat for place in places if place]).reshape(-1, 2)
    values = np.nan_to_num(values[kept])
    if len(kept) >= _FEWEST_TO_INTERPOLATE and np.linalg.matrix_rank(xy - xy[0], 1e-3) == 2:
        from matplotlib.patches import Circle
        from mne.viz import plot_topomap

        shown, _ = plot_topomap(
            values, xy, axes=axes, sphere=_HEAD_RADIUS_M, outlines=None, sensors=False, contours=0,
            extrapolate="local", cmap=colours, vlim=limits, res=48, show=False,
        )  # fmt: skip
        shown.set_clip_path(Circle((0, 0), 1.03 * _HEAD_RADIUS_M, transform=axes.transData))
        axes.plot(*xy.T, ".", color="#17202c", markersize=1.2, markeredgewidth=0)
    else:
        side_pt = axes.get_position().width * axes.get_figure().bbox.width * 72  # type: ignore[union-attr]
        size = (0.085 * side_pt / axes.figure.dpi) ** 2
        shown = axes.scatter(
            xy[:, 0], xy[:, 1], size, values, cmap=colours, vmin=limits[0], vmax=limits[1],
            edgecolors=ink.muted, linewidths=0.4, zorder=3,
        )  # fmt: skip
    draw_head(axes, ink, _HEAD_RADIUS_M)
    return shown


def draw_head(axes: Axes, ink: Ink, radius: float, nose_turn: float | None = np.pi / 2) -> None:
    turns = np.linspace(0, 2 * np.pi, 90)
    axes.plot(radius * np.cos(turns), radius * np.sin(turns), color=ink.muted, lw=0.7)
    if nose_turn is not None:
        nose = (
            radius * np.array([1, 1.14, 1]) * np.exp(1j * (nose_turn + np.array([-0.15, 0, 0.15])))
        )
        axes.plot(nose.real, nose.imag, color=ink.muted, lw=0.7)
    reach = (-1.17 * radius, 1.17 * radius)
    axes.set(xlim=reach, ylim=reach, aspect="equal")
    axes.set_axis_off()


def estimate_sources(channels: Sequence[str], patterns: Floats) -> tuple[Floats, Floats]:
    """Grid points (n, 3) in metres, and each one's strength from 0 to 1.

    `patterns` is (channels, any): signed potentials. Every channel must have a known position.
    """
    import mne
    from mne.minimum_norm import apply_inverse, make_inverse_operator

    places = {name: HEAD_RADIUS_M * np.array(position(name)) for name in channels}
    with mne.use_log_level("error"):
        info = mne.create_info(list(channels), 1.0, "eeg")
        info.set_montage(mne.channels.make_dig_montage(places, coord_frame="head"))
        evoked = mne.EvokedArray(patterns, info).set_eeg_reference(projection=True)
        head = mne.make_sphere_model((0.0, 0.0, 0.0), HEAD_RADIUS_M)
        grid = mne.setup_volume_source_space(sphere=head, pos=GRID_MM, exclude=25.0)
        forward = mne.make_forward_solution(evoked.info, None, grid, head, meg=False)
        noise = mne.make_ad_hoc_cov(evoked.info)
        inverse = make_inverse_operator(evoked.info, forward, noise, loose=1.0, depth=None)
        estimate = apply_inverse(evoked, inverse, 1 / _SIGNAL_TO_NOISE**2, "sLORETA")
    power = (estimate.data**2).sum(axis=1)
    return forward["source_rr"], power / max(power.max(), np.finfo(float).tiny)
