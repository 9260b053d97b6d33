"""Finds text, icons and controls on the screen when asked, in a process of its own.

A scan takes tenths of a second of Python, which in the main process would hold up the
pointer. One JSON line comes in for each scan, and one goes out.
"""

from __future__ import annotations

import base64
import json
import sys
from collections.abc import Sequence
from contextlib import closing, suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from neuromouse.arrays import Bools, Floats
from neuromouse.control.desktop import CELL_PX, ScreenHints
from neuromouse.desktop import session, x11
from neuromouse.desktop.controls import open_control_reader
from neuromouse.errors import DesktopError
from neuromouse.events import Rect, bounds_of

Bytes = NDArray[np.uint8]

EDGE_CONTRAST = 24
"""Grey levels. Shadows and gradients stay under it."""
FULL_AT_EDGES = 8
SPILL = 0.25
CROWD_CELLS = 9
CROWD_ALLOWANCE = 0.2

TREE_BUDGET_S = 1.0
CHANGED_SHARE = 0.15
"""Of all detail. Less is a clock, a caret or a tooltip, and not worth a walk of the tree."""


def own_marks(height: int, width: int) -> Bools | None:
    """Which pixels the overlay or the caregiver's panel hides. None where that cannot be known."""
    if session.session_type() != "x11":
        return None
    from Xlib import X
    from Xlib.error import XError

    marks = np.zeros((height, width), dtype=bool)
    with closing(x11.connect()) as display:
        for window in display.screen().root.query_tree().children:
            with suppress(XError):  # It may close while we look.
                if window.get_attributes().map_state == X.IsViewable:
                    _add(marks, window)
    return marks


def _add(marks: Bools, window: Any) -> None:
    from Xlib.ext import shape

    if not (x11.is_click_through(window) or _is_control_panel(window)):
        return
    place = window.get_geometry()
    parts = window.shape_get_rectangles(shape.SK.Bounding).rectangles
    hidden = np.zeros((place.height, place.width), dtype=bool)
    for part in parts:
        hidden[part.y : part.y + part.height, part.x : part.x + part.width] = True
    on_screen = marks[max(place.y, 0) :, max(place.x, 0) :]
    shown = hidden[max(-place.y, 0) :, max(-place.x, 0) :][: len(on_screen), : on_screen.shape[1]]
    on_screen[: len(shown), : shown.shape[1]] |= shown


def _is_control_panel(frame: Any) -> bool:
    """It is seldom the user's target, yet on a bare desktop it would be all that there is."""
    return any(each.get_wm_name() == "NeuroMouse" for each in (frame, *frame.query_tree().children))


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
    """Where the grey level changes sharply from one row to the next."""
    edges = np.zeros_like(hidden)
    edges[:-1] = (np.abs(levels[1:] - levels[:-1]) > EDGE_CONTRAST) & ~(hidden[1:] | hidden[:-1])
    return edges


def _cell_sums(edges: Bools) -> NDArray[np.float64]:
    rows = np.add.reduceat(edges, range(0, edges.shape[0], CELL_PX), axis=0, dtype=np.uint8)
    return np.add.reduceat(rows, range(0, edges.shape[1], CELL_PX), axis=1, dtype=np.float64)


def _mean_around(image: NDArray[np.float64], side: int) -> NDArray[np.float64]:
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(image, side // 2), (side, side))
    return np.asarray(windows.mean(axis=(2, 3)))


class Scanner:
    def __init__(self) -> None:
        self._reader = open_control_reader()
        self._reported: Floats | None = None
        """The detail last reported, with NaN where the overlay hid it."""

    def look(self, screens: Sequence[Rect], only_if_changed: bool) -> dict[str, Any] | None:
        """What `hints_from` reads, or None if there is nothing to tell."""
        if (grabbed := grab_screen(screens)) is None:
            return None
        hidden = own_marks(*grabbed[0].shape)
        detail = detail_of(grabbed[0], hidden)
        seen = np.where(hidden is not None and mostly_hidden_cells(hidden), np.nan, detail)
        if only_if_changed and not _has_changed(self._reported, seen):
            return None
        self._reported = seen
        controls: list[Rect] = []
        with suppress(DesktopError):  # Many desktops have no tree; the picture still helps.
            controls = self._reader.read(TREE_BUDGET_S) if self._reader else []
        return {
            "area": grabbed[1],
            "shape": detail.shape,
            "detail": base64.b64encode(detail.tobytes()).decode(),
            "controls": controls,
        }


def _has_changed(before: Floats | None, now: Floats) -> bool:
    """The overlay's marks move with each offer, which must not pass for a change."""
    if before is None or before.shape != now.shape:
        return True
    return bool(
        np.nansum(np.abs(now - before)) > CHANGED_SHARE * np.nansum(np.maximum(now, before))
    )


def hints_from(report: dict[str, Any]) -> ScreenHints:
    detail = np.frombuffer(base64.b64decode(report["detail"]), np.uint8).reshape(report["shape"])
    controls = tuple(Rect(*control) for control in report["controls"])
    return ScreenHints(Rect(*report["area"]), detail / 255, controls)


def _serve() -> None:
    answers, sys.stdout = sys.stdout, sys.stderr  # A library's warning must not pass for an answer.
    scanner = Scanner()
    for line in sys.stdin:  # Ends when the parent does, however it does.
        screens, only_if_changed = json.loads(line)
        try:
            report = scanner.look([Rect(*screen) for screen in screens], only_if_changed)
        except Exception as error:  # noqa: BLE001 - the parent logs it; the next look may work
            report = {"failure": type(error).__name__}
        print(json.dumps(report), file=answers, flush=True)


if __name__ == "__main__":
    _serve()
