"""Real programs on a private desktop, and the hints that NeuroMouse draws from them."""

from __future__ import annotations

import os
import time
from collections.abc import Sequence
from contextlib import ExitStack, closing
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from neuromouse.app.hints.watcher import HintWatcher
from neuromouse.bench.private_desktop import PACKAGES, private_desktop, require_programs, running
from neuromouse.control.hints import ScreenHints
from neuromouse.desktop import x11
from neuromouse.desktop.bus import Bus
from neuromouse.desktop.controls.atspi import LAUNCHER
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Rect

PROGRAMS = {
    "gtk3-widget-factory": "gtk-3-examples",
    "mousepad": "mousepad",
    "galculator": "galculator",
    "pcmanfm": "pcmanfm",
}
_BLANK_FORM = '<ui version="4.0"><widget class="QWidget" name="Form"/></ui>'
_STEADY_FOR_S = 3.0
_START_TIMEOUT_S = 90.0


class Scene(NamedTuple):
    name: str
    hints: ScreenHints
    look_s: float
    """From asking for the hints to having them, by the clock."""


def look_at_scenes(screen: Rect) -> list[Scene]:
    require_programs(PACKAGES | PROGRAMS)
    qt = find_spec("PySide6")
    designer = Path(qt.origin or "").with_name("designer") if qt else Path()
    scenes = {
        "GTK widget gallery": [["gtk3-widget-factory"]],
        "Qt Designer": [[str(designer), "form.ui"]],
        "Editor, files, calculator": [
            ["mousepad", os.__file__],
            ["pcmanfm", "/usr"],
            ["galculator"],
        ],
    }
    return [_look_at(name, commands, screen) for name, commands in scenes.items()]


def _look_at(name: str, commands: Sequence[Sequence[str]], screen: Rect) -> Scene:
    with ExitStack() as stack:
        home = stack.enter_context(private_desktop(screen))
        (home / "form.ui").write_text(
            '<ui version="4.0"><widget class="QWidget" name="Form"/></ui>'
        )
        with Bus() as session:  # A desktop starts the accessibility bus before its programs.
            session.call(LAUNCHER, "GetAddress", timeout_s=30)
        for command in commands:
            words = [str(home / word) if word == "form.ui" else word for word in command]
            stack.enter_context(running(words))
        watcher = stack.enter_context(closing(HintWatcher()))
        deadline_s = time.monotonic() + _START_TIMEOUT_S
        controls, changed_at_s = None, time.monotonic()
        while time.monotonic() < deadline_s:
            if len(commands) == 1:
                _maximise_windows()
            asked_at_s = time.monotonic()
            hints = look(watcher, screen)
            if not hints or not hints.controls or hints.controls != controls:
                controls, changed_at_s = hints and hints.controls, time.monotonic()
            elif asked_at_s - changed_at_s > _STEADY_FOR_S:
                return Scene(name, hints, time.monotonic() - asked_at_s)
            time.sleep(0.5)
    raise NeuroMouseError(f"“{name}” showed no controls. Check that at-spi2-core is installed.")


def look(watcher: HintWatcher, screen: Rect) -> ScreenHints | None:
    watcher.ask([screen])
    while watcher.is_looking:
        time.sleep(0.005)
    return watcher.take()


def _maximise_windows() -> None:
    """An empty desktop around a small window would flatter the hints."""
    from Xlib import X
    from Xlib.protocol.event import ClientMessage

    with closing(x11.connect()) as display:
        root, atom = display.screen().root, display.get_atom
        both_ways = [atom(f"_NET_WM_STATE_MAXIMIZED_{way}") for way in ("VERT", "HORZ")]
        clients = root.get_full_property(atom("_NET_CLIENT_LIST"), 0)
        for window in clients.value if clients else ():
            wish = ClientMessage(
                window=window, client_type=atom("_NET_WM_STATE"), data=(32, [1, *both_ways, 1, 0])
            )
            root.send_event(wish, event_mask=X.SubstructureRedirectMask)
        display.sync()
