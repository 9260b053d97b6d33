"""Where in frequency, and where on the head, the control is."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.electrodes import SENSORIMOTOR, pick
from neuromouse.history.document import Ink, Picture
from neuromouse.history.figures import rendering
from neuromouse.history.figures.rendering import SERIES, ramp
from neuromouse.history.figures.scalp import draw_scalp

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_RHYTHM_BAND_HZ = (7.0, 35.0)
_MOST_CONTRASTS = 6


def beacon_spectra(details: dict[str, Any]) -> Picture | None:
    if not details.get("spectra"):
        return None
    hertz = rendering.numbers(details["spectra"]["frequencies_hz"], None)
    by_label = details["spectra"]["power_db"]
    power_db = {
        name: rendering.numbers(values, len(hertz))
        for name, values in zip(rendering.names(by_label, 13), by_label.values(), strict=True)
    }
    rest_db = power_db.pop("rest", None)
    if rest_db is None:
        rest_db = np.nanmedian(list(power_db.values()), axis=0)
    columns = min(len(power_db), 4 if len(power_db) not in (5, 6) else 3)
    rows = math.ceil(len(power_db) / columns)

    def draw(figure: Figure, ink: Ink) -> None:
        figure.set_layout_engine("constrained")
        grid = figure.add_gridspec(1 + rows, columns, height_ratios=[1.3] + [1] * rows)
        whole = figure.add_subplot(grid[0, :], xlim=(hertz[0], hertz[-1]), ylabel="power (dB)")
        whole.set_title("Beacon spectra")
        most_db = max(3.0, *(1.1 * np.nanmax(db - rest_db) for db in power_db.values()))
        for index, (name, looking_db) in enumerate(power_db.items()):
            colour = SERIES[index % len(SERIES)]
            whole.plot(hertz, looking_db, color=colour, lw=0.9, label=name)
            row, column = divmod(index, columns)
            axes = figure.add_subplot(grid[1 + row, column], ylim=(-most_db / 2, most_db))
            axes.fill_between(hertz, looking_db - rest_db, color=colour, lw=0)
            if beacon := re.fullmatch(r"([\d.]+) Hz", name):
                for harmonic in (1, 2):
                    axes.axvline(harmonic * float(beacon[1]), color=ink.text, lw=0.5, ls=":")
            axes.text(1, 1, name, transform=axes.transAxes, ha="right", va="top")
            axes.set(xlim=(hertz[0], hertz[-1]), xlabel="Hz", ylabel="dB over rest" * (not column))
        whole.plot(hertz, rest_db, color=ink.text, lw=1.2, label="rest")
        whole.legend(loc="upper right", ncols=5, handlelength=1, borderaxespad=0)

    return Picture(
        draw,
        1.4 + 1.15 * rows,
        "EEG spectra while looking at each beacon, and at rest",
        "Above, the EEG while looking at each beacon; below, how far that stands over rest. A "
        "beacon that works raises peaks at the dotted lines: its frequency, and twice that.",
    )


def electrode_strengths(details: dict[str, Any]) -> Picture | None:
    if not details.get("electrodes"):
        return None
    channels = rendering.names(details["electrodes"], rendering.MOST_CHANNELS)
    values = np.nan_to_num(rendering.numbers(list(details["electrodes"].values()), len(channels)))
    strongest = np.argsort(-values)[:16]

    def draw(figure: Figure, ink: Ink) -> None:
        figure.set_layout_engine("constrained")
        bars, head = figure.subplots(1, 2, width_ratios=[3.3, 1])
        bars.bar(range(len(strongest)), values[strongest], 0.6, color=ink.accent)
        bars.set_xticks(range(len(strongest)), [channels[index] for index in strongest])
        bars.set(title="Response by electrode", ylabel="relative strength")
        bars.grid(axis="y")
        limits = (0, max(values.max(), 1e-9))
        draw_scalp(head, ink, channels, values, limits, ramp(ink.surface, ink.accent))

    return Picture(
        draw,
        1.55,
        "The beacon response at each electrode",
        "The strongest electrodes are the ones whose contact matters most.",
    )


def r_squared(details: dict[str, Any]) -> list[Picture]:
    """One picture for each row of contrasts."""
    screening = details.get("screening")
    if not screening or not screening.get("r2"):
        return []
    channels = rendering.names(screening["channels"], rendering.MOST_CHANNELS)
    hertz = rendering.numbers(screening["frequencies_hz"], None)
    names = rendering.names(screening["r2"], 200)
    maps = [
        (name, np.nan_to_num(rendering.numbers(values, len(channels), len(hertz))))
        for name, values in zip(names[:_MOST_CONTRASTS], screening["r2"].values(), strict=False)
    ]
    limit = max(0.1, *(float(np.abs(r2).max()) for _, r2 in maps))
    caption = (
        "r² spectra and scalp maps: how much of the EEG's power each contrast explains. The line "
        "is the best electrode over the motor cortex, and the map is at its peak. Below 0 (blue), "
        "the first state has less power. A true rhythm is a narrow peak near 10 or 20 Hz over the "
        "centre of the head; muscle is broad, and at the edges."
    ) + f" The first {len(maps)} of {len(names)} contrasts." * (len(names) > len(maps))
    rows = [maps[first : first + 3] for first in range(0, len(maps), 3)]
    return [
        Picture(
            partial(_draw_contrasts, channels, hertz, row, limit),
            2.5,
            f"r² by frequency and over the scalp: {', '.join(name for name, _ in row)}",
            caption if row is rows[-1] else "",
        )
        for row in rows
    ]


def _draw_contrasts(
    channels: Sequence[str],
    hertz: Floats,
    maps: Sequence[tuple[str, Floats]],
    limit: float,
    figure: Figure,
    ink: Ink,
) -> None:
    pitch, side = 0.85 / max(len(maps), 2), 1.2 / figure.get_figwidth()
    for column, (name, r2) in enumerate(maps):
        left, width = 0.08 + column * pitch, pitch - 0.04
        axes = figure.add_axes((left, 0.6, width, 0.31), title=f"r²: {name}")
        peak = _draw_spectrum(axes, ink, channels, hertz, r2, limit)
        axes.tick_params(labelleft=not column)
        head = figure.add_axes((left + (width - side) / 2, 0.01, side, 0.48))
        shown = draw_scalp(head, ink, channels, r2[:, peak], (-limit, limit))
        head.text(0.92, 0.04, f"{hertz[peak]:g} Hz", transform=head.transAxes)
    bar = figure.add_axes((0.915, 0.06, 0.012, 0.38))
    figure.colorbar(shown, bar, ticks=[-limit, 0, limit], format="%.2f")


def _draw_spectrum(
    axes: Axes, ink: Ink, channels: Sequence[str], hertz: Floats, r2: Floats, limit: float
) -> int:
    """Returns the index of the peak's frequency."""
    allowed = np.zeros_like(r2)
    allowed[pick(SENSORIMOTOR, channels) or slice(None)] = 1
    allowed *= (hertz >= _RHYTHM_BAND_HZ[0]) & (hertz <= _RHYTHM_BAND_HZ[1])
    best, peak = np.unravel_index(np.argmax(np.abs(r2) * allowed), r2.shape)
    axes.fill_between(hertz, r2.min(axis=0), r2.max(axis=0), color=ink.line, lw=0)
    axes.axhline(0, color=ink.muted, lw=0.5)
    axes.plot(hertz, r2[best], color=SERIES[0])
    corner = (0.99, 0.98) if r2[best, peak] < 0 else (0.99, 0.18)
    note = f"{channels[int(best)]}: {abs(r2[best, peak]):.2f}"
    axes.text(*corner, note, transform=axes.transAxes, ha="right", va="top")
    axes.set(xlim=(hertz[0], hertz[-1]), ylim=(-1.05 * limit, 1.05 * limit))
    axes.set_xlabel("Hz", labelpad=-7, x=1.07)
    return int(peak)
