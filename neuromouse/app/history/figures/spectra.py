"""Where in frequency, and where on the head, the control is."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from neuromouse.app.history.document import Ink, Picture
from neuromouse.app.history.figures import stored
from neuromouse.app.history.figures.rendering import SERIES, ramp
from neuromouse.app.history.figures.scalp import draw_scalp, placed
from neuromouse.arrays import Floats
from neuromouse.eeg.electrodes import SENSORIMOTOR, pick

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_RHYTHM_BAND_HZ = (7.0, 35.0)
_MOST_CONTRASTS = 6


def beacon_spectra(details: dict[str, Any]) -> Picture | None:
    if not details.get("spectra"):
        return None
    hertz = stored.numbers(details["spectra"]["frequencies_hz"], None)
    by_label = details["spectra"]["power_db"]
    power_db = {
        name: stored.numbers(values, len(hertz))
        for name, values in zip(stored.names(by_label, 13), by_label.values(), strict=True)
    }
    rest_db = power_db.pop("rest", None)
    columns = min(len(power_db), 4 if len(power_db) not in (5, 6) else 3)
    rows = math.ceil(len(power_db) / columns)

    def draw(figure: Figure, ink: Ink) -> None:
        figure.set_layout_engine("constrained")
        figure.suptitle("Beacon spectra", x=0.005, ha="left", fontsize=8, fontweight="bold")
        grid = figure.subplots(rows, columns, sharey=True, squeeze=False)
        for axes, (name, looking_db) in zip(grid.flat, power_db.items(), strict=False):
            if rest_db is not None:
                axes.plot(hertz, rest_db, color=ink.muted, lw=0.8, label="rest")
            axes.plot(hertz, looking_db, color=ink.accent, label="looking")
            if beacon := re.fullmatch(r"([\d.]+) Hz", name):
                for harmonic in (1, 2):
                    axes.axvline(harmonic * float(beacon[1]), color=ink.good, lw=0.7, ls=":")
            axes.set(xlim=(hertz[0], hertz[-1]), xlabel="Hz")
            axes.set_title(name, fontweight="normal")
        for axes in grid.flat[len(power_db) :]:
            axes.set_visible(False)
        grid[0, 0].set_ylabel("power (dB)")
        grid[0, -1].legend(loc="upper right", handlelength=1, borderaxespad=0)

    return Picture(
        draw,
        0.25 + 1.4 * rows,
        "EEG spectra while looking at each beacon, and at rest",
        "A beacon that works raises peaks above rest at the dotted lines: its frequency, and twice "
        "that.",
    )


def electrode_strengths(details: dict[str, Any]) -> Picture | None:
    if not details.get("electrodes"):
        return None
    channels = stored.names(details["electrodes"], stored.MOST_CHANNELS)
    values = np.nan_to_num(stored.numbers(list(details["electrodes"].values()), len(channels)))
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


def r_squared(details: dict[str, Any]) -> Picture | None:
    screening = details.get("screening")
    if not screening or not screening.get("r2"):
        return None
    channels = stored.names(screening["channels"], stored.MOST_CHANNELS)
    hertz = stored.numbers(screening["frequencies_hz"], None)
    maps = {
        name: np.nan_to_num(stored.numbers(values, len(channels), len(hertz)))
        for name, values in zip(
            stored.names(screening["r2"], 200), screening["r2"].values(), strict=True
        )
    }
    total = len(maps)
    maps = dict(list(maps.items())[:_MOST_CONTRASTS])
    columns = min(len(maps), 3) if len(maps) != 4 else 4
    rows = math.ceil(len(maps) / columns)
    limit = max(0.1, *(float(np.abs(r2).max()) for r2 in maps.values()))

    def draw(figure: Figure, ink: Ink) -> None:
        figure.text(0.005, 1, "r² spectra and scalp maps", va="top", fontsize=8, fontweight="bold")
        height_in = figure.get_figheight()
        for index, (name, r2) in enumerate(maps.items()):
            row, column = divmod(index, columns)
            left, width = 0.08 + 0.83 * column / max(columns, 2), 0.83 / max(columns, 2) - 0.045
            base_in = height_in - 0.15 - 2.55 * (row + 1)
            axes = figure.add_axes((left, (base_in + 1.5) / height_in, width, 0.8 / height_in))
            peak = _draw_spectrum(axes, ink, channels, hertz, r2, limit)
            axes.set_title(name, fontweight="normal")
            axes.set_ylabel("" if column else "r²")
            if placed(channels):
                side = 1.15 / figure.get_figwidth()
                box = (
                    left + (width - side) / 2,
                    (base_in + 0.05) / height_in,
                    side,
                    1.15 / height_in,
                )
                head = figure.add_axes(box)
                shown = draw_scalp(head, ink, channels, r2[:, peak], (-limit, limit))
                head.text(0.92, 0.02, f"{hertz[peak]:g} Hz", transform=head.transAxes)
        if placed(channels):
            bar = figure.add_axes((0.915, 0.15 / height_in, 0.012, 0.95 / height_in))
            figure.colorbar(shown, bar, ticks=[-limit, 0, limit], format="%.2f")

    return Picture(
        draw,
        0.15 + 2.55 * rows,
        "r² by frequency and over the scalp",
        "How much of the EEG's power each contrast explains. The line is the best electrode over "
        "the motor cortex, and the map is at its peak. Below 0 (blue), the first state has less "
        "power. A true rhythm is a narrow peak near 10 or 20 Hz over the centre of the head; "
        "muscle is broad, and at the edges."
        + (f" The first {len(maps)} of {total} contrasts." if total > len(maps) else ""),
    )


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
    note = f"{channels[best]}: {abs(r2[best, peak]):.2f}"
    axes.text(*corner, note, transform=axes.transAxes, ha="right", va="top")
    axes.set(xlim=(hertz[0], hertz[-1]), ylim=(-1.05 * limit, 1.05 * limit))
    axes.set_xlabel("Hz", labelpad=-7, x=1.07)
    return int(peak)
