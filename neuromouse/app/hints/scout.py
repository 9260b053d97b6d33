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

from neuromouse.app.hints.picture import Bytes, detail_of, grab_screen
from neuromouse.control.hints import ScreenHints
from neuromouse.desktop.controls import open_control_reader
from neuromouse.desktop.errors import DesktopError
from neuromouse.events import Rect

TREE_BUDGET_S = 1.0
CHANGED_SHARE = 0.15
"""Of all detail. Less is a clock, a caret or Zoom's own marks, and not worth a new question."""


class Scout:
    def __init__(self) -> None:
        self._reader = open_control_reader()
        self._reported: Bytes | None = None

    def look(self, screens: Sequence[Rect], only_if_changed: bool) -> dict[str, Any] | None:
        """What `hints_from` reads, or None if there is nothing to tell."""
        if (grabbed := grab_screen(screens)) is None:
            return None
        detail = detail_of(grabbed[0])
        if only_if_changed and not self._has_changed(detail):
            return None
        self._reported = detail
        controls: list[Rect] = []
        with suppress(DesktopError):  # Many desktops have no tree; the picture still helps.
            controls = self._reader.read(TREE_BUDGET_S) if self._reader else []
        return {
            "area": grabbed[1],
            "shape": detail.shape,
            "detail": base64.b64encode(detail.tobytes()).decode(),
            "controls": controls,
        }

    def _has_changed(self, detail: Bytes) -> bool:
        before = self._reported
        if before is None or before.shape != detail.shape:
            return True
        difference = np.abs(detail.astype(int) - before).sum()
        return bool(difference > CHANGED_SHARE * np.maximum(detail, before).sum())


def hints_from(report: dict[str, Any]) -> ScreenHints:
    detail = np.frombuffer(base64.b64decode(report["detail"]), np.uint8).reshape(report["shape"])
    controls = tuple(Rect(*control) for control in report["controls"])
    return ScreenHints(Rect(*report["area"]), detail / 255, controls)


def _serve() -> None:
    answers, sys.stdout = sys.stdout, sys.stderr  # A library's warning must not pass for an answer.
    scout = Scout()
    for line in sys.stdin:  # Ends when the parent does, however it does.
        screens, only_if_changed = json.loads(line)
        report = scout.look([Rect(*screen) for screen in screens], only_if_changed)
        print(json.dumps(report), file=answers, flush=True)


if __name__ == "__main__":
    _serve()
