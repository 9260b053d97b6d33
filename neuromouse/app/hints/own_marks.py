"""Finds the overlay's own marks, which a picture of the screen shows but nobody wants to click."""

from __future__ import annotations

from contextlib import closing, suppress
from typing import Any

import numpy as np

from neuromouse.arrays import Bools
from neuromouse.desktop import session, x11

TINT_ALPHA = 64
"""Up to this, the program beneath can still be read."""
ALPHA_DEPTH = 32
STRIP_ROWS = 64


def own_marks(height: int, width: int) -> Bools | None:
    """Which pixels of the screen a click-through window hides. None where that cannot be known."""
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

    if not x11.is_click_through(window):
        return
    place = window.get_geometry()
    parts = window.shape_get_rectangles(shape.SK.Bounding).rectangles
    hidden = np.zeros((place.height, place.width), dtype=bool)
    for part in parts:
        hidden[part.y : part.y + part.height, part.x : part.x + part.width] = True
    if place.depth == ALPHA_DEPTH and hidden.all():  # Not cut to shape, so a compositor blends it.
        hidden = _alpha_of(window, place.width, place.height) > TINT_ALPHA
    on_screen = marks[max(place.y, 0) :, max(place.x, 0) :]
    shown = hidden[max(-place.y, 0) :, max(-place.x, 0) :][: len(on_screen), : on_screen.shape[1]]
    on_screen[: len(shown), : shown.shape[1]] |= shown


def _alpha_of(window: Any, width: int, height: int) -> Any:
    """In strips, so that no reply keeps the X server from the beacons for long."""
    from Xlib import X

    strips = [
        window.get_image(0, top, width, min(STRIP_ROWS, height - top), X.ZPixmap, 0xFFFFFFFF).data
        for top in range(0, height, STRIP_ROWS)
    ]
    return np.frombuffer(b"".join(strips), np.uint8).reshape(height, width, 4)[:, :, 3]
