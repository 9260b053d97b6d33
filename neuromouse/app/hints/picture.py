"""Finds text and icons in a picture of the screen. The picture is never kept."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from neuromouse.arrays import Bools
from neuromouse.control.hints import CELL_PX
from neuromouse.desktop import session
from neuromouse.events import Rect, bounds_of

Bytes = NDArray[np.uint8]

EDGE_CONTRAST = 24
"""Grey levels. Shadows, gradients and the overlay's tints stay under it."""
FULL_AT_EDGES = 8
SPILL = 0.25
CROWD_CELLS = 9
CROWD_ALLOWANCE = 0.2


def grab_screen(screens: Sequence[Rect]) -> tuple[Bytes, Rect] | None:
    """The screen in grey, and the part of the desktop that it shows. None where it is hidden."""
    from PIL import ImageGrab

    if session.capture_problem():
        return None
    try:
        picture = ImageGrab.grab(all_screens=True).convert("L")
    except OSError:
        return None
    kind = session.session_type()
    if kind == "x11":
        return np.asarray(picture), Rect(0, 0, *picture.size)
    area = screens[0] if kind == "macos" else bounds_of(screens)  # macOS gives its main screen.
    return np.asarray(picture.resize((area.width, area.height))), area


def detail_of(grey: Bytes, hidden: Bools | None = None) -> Bytes:
    """For each cell, 0 to 255: how much it looks like part of a word or an icon.

    No edge counts that touches a `hidden` pixel.
    """
    levels = grey.astype(np.int16)
    hidden = np.zeros(grey.shape, dtype=bool) if hidden is None else hidden
    across, down = _cell_sums(_edges(levels.T, hidden.T).T), _cell_sums(_edges(levels, hidden))
    # Letters have edges both ways. Rules, borders and Zoom's own outlines have them one way only.
    marks = np.minimum(np.minimum(across, down) / FULL_AT_EDGES, 1.0)
    # A cell of a photograph or a page of text is less likely to be wanted than one of a lone icon.
    marks /= np.maximum(_mean_around(marks, CROWD_CELLS) / CROWD_ALLOWANCE, 1.0)
    detail = np.maximum(marks, SPILL * np.minimum(3 * _mean_around(marks, 3), 1.0))
    return np.asarray(np.round(255 * detail), dtype=np.uint8)


def mostly_hidden_cells(hidden: Bools) -> Bools:
    return _cell_sums(hidden) > CELL_PX**2 / 4


def _edges(levels: NDArray[np.int16], hidden: Bools) -> Bools:
    """Between each row and the next."""
    edges = np.zeros_like(hidden)
    edges[:-1] = (np.abs(levels[1:] - levels[:-1]) > EDGE_CONTRAST) & ~(hidden[1:] | hidden[:-1])
    return edges


def _cell_sums(edges: Bools) -> NDArray[np.float64]:
    rows = np.add.reduceat(edges, range(0, edges.shape[0], CELL_PX), axis=0, dtype=np.uint8)
    return np.add.reduceat(rows, range(0, edges.shape[1], CELL_PX), axis=1, dtype=np.float64)


def _mean_around(image: NDArray[np.float64], side: int) -> NDArray[np.float64]:
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(image, side // 2), (side, side))
    return np.asarray(windows.mean(axis=(2, 3)))
