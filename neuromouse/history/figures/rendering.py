"""Reads the stored arrays that figures are drawn from, and turns a Picture into pixels."""

from __future__ import annotations

import logging
import threading
import warnings
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from neuromouse.arrays import Floats
from neuromouse.history import wording
from neuromouse.history.document import PAPER, PICTURE_WIDTH_IN, Ink, Picture

if TYPE_CHECKING:
    from matplotlib.colors import Colormap


MOST_CHANNELS = 512

_log = logging.getLogger(__name__)

MALFORMED = (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)
"""What stored figures of the wrong shape lead to. They may come from an imported file."""

# Okabe and Ito's set, which colour-blind readers can tell apart, without its pale yellow.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8c6d31", "#7f7f7f")
_WIDER_FONTS = (
    "Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic", "Nirmala UI", "Leelawadee UI",
    "Arial Unicode MS", "Noto Sans Devanagari", "Noto Sans Thai", "Droid Sans Fallback",
)  # fmt: skip
_one_at_a_time = threading.Lock()  # matplotlib's settings belong to the whole process


def names(values: Any, most: int) -> list[str]:
    if not isinstance(values, list | dict) or not 0 < len(values) <= most:
        raise ValueError("no list of names of a usual length")
    return [wording.printable(wording.label(value)) for value in values]


def numbers(values: Any, *shape: int | None) -> Floats:
    """None in `shape` is any length. A stored null becomes NaN."""
    array = np.array(values, dtype=float)
    fits = array.ndim == len(shape) and all(
        wanted in (None, side) for wanted, side in zip(shape, array.shape, strict=True)
    )
    if not fits or not array.size:
        raise ValueError(f"an array of shape {array.shape}, not {shape}")
    return array


def render(picture: Picture, dpi: float, ink: Ink = PAPER) -> NDArray[np.uint8]:
    """(height, width, 4): red, green, blue and opacity."""
    from matplotlib import rc_context
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    with _one_at_a_time, rc_context(_style(ink)), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure((PICTURE_WIDTH_IN, picture.height_in), dpi)
        canvas: Any = FigureCanvasAgg(figure)
        try:
            picture.draw(figure, ink)
            canvas.draw()
        except MALFORMED:
            _log.warning("A figure could not be drawn from what was stored.", exc_info=True)
            figure.clear()
            figure.text(0.5, 0.5, "This figure cannot be drawn from what was stored.", ha="center")
            canvas.draw()
    return np.array(canvas.buffer_rgba())


def ramp(*colours: str) -> Colormap:
    from matplotlib.colors import LinearSegmentedColormap

    return LinearSegmentedColormap.from_list("ramp", colours)


def _style(ink: Ink) -> Any:
    return {
        "font.family": _fonts(),
        "font.size": 7.5,
        "text.parse_math": False,  # a dollar sign in a label is only that
        "text.usetex": False,
        "text.color": ink.text,
        "figure.facecolor": ink.surface,
        "axes.facecolor": ink.surface,
        "axes.edgecolor": ink.muted,
        "axes.linewidth": 0.6,
        "axes.labelcolor": ink.muted,
        "axes.titlesize": 8,
        "axes.titleweight": "bold",
        "axes.titlelocation": "left",
        "axes.titley": 1.0,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "xtick.color": ink.muted,
        "ytick.color": ink.muted,
        "xtick.major.size": 2.5,
        "ytick.major.size": 2.5,
        "grid.color": ink.line,
        "grid.linewidth": 0.5,
        "legend.frameon": False,
        "legend.fontsize": 7,
        "lines.linewidth": 1.2,
    }


@cache
def _fonts() -> list[str]:
    from matplotlib.font_manager import fontManager

    # It complains of each fallback font that has no bold face.
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    installed = {font.name for font in fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _WIDER_FONTS if name in installed)]
