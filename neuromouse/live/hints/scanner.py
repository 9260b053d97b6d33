"""Looks at the screen when asked, in a process of its own.

A look takes tenths of a second of Python, which in the main process would make beacons miss
frames. One JSON line comes in for each look, and one goes out.
"""

from __future__ import annotations

import base64
import json
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.hints import ScreenHints
from neuromouse.desktop.controls import open_control_reader
from neuromouse.desktop.errors import DesktopError
from neuromouse.events import Rect
from neuromouse.live.hints.picture import detail_of, grab_screen, mostly_hidden_cells, own_marks

TREE_BUDGET_S = 1.0
CHANGED_SHARE = 0.15
"""Of all detail. Less is a clock, a caret or a tooltip, and not worth a walk of the tree."""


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
        seen = None if hidden is None else np.where(mostly_hidden_cells(hidden), np.nan, detail)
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


def _has_changed(before: Floats | None, now: Floats | None) -> bool:
    """The overlay's marks move with each offer, which must not pass for a change."""
    if now is None:
        return False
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
