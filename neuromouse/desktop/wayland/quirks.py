"""Where GNOME and KDE read the RemoteDesktop portal's calls in their own ways."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import NamedTuple

from neuromouse.desktop.bus import Bus, BusError, Remote

MUTTER_SCREENS = Remote(
    "org.gnome.Mutter.DisplayConfig",
    "/org/gnome/Mutter/DisplayConfig",
    "org.gnome.Mutter.DisplayConfig",
)
KWIN = Remote("org.kde.KWin", "/KWin", "org.kde.KWin")

LOGICAL_LAYOUT = 1
KWIN_UNITS_A_NOTCH = 10
"""As an X program under KWin 5.27 counted them."""
FIRST_KWIN_WITH_NOTCHES = (6, 8, 80)
"""On the way to 6.9, its portal changed to libei. Earlier ones pass a step on as one unit."""


class Quirks(NamedTuple):
    divisors: dict[tuple[int, int], float] | None = None
    """By each screen's corner. With fractional scaling on, mutter divides places by its scale."""
    wants_one_stream: bool = False
    """Before 6.6, KDE does not say where each screen lies. One stream is its whole desktop."""
    steps_a_notch: int = 1


def find_quirks(bus: Bus) -> Quirks:
    with suppress(BusError):
        _, _, screens, about = bus.call(MUTTER_SCREENS, "GetCurrentState")
        _, layout = about.get("layout-mode", ("u", LOGICAL_LAYOUT))
        scales = {(x, y): scale for x, y, scale, *_ in screens}
        is_divided = layout == LOGICAL_LAYOUT and set(scales.values()) != {1}
        return Quirks(divisors=scales if is_divided else None)
    with suppress(BusError):
        (report,) = bus.call(KWIN, "supportInformation")
        version = re.search(r"KWin version: (\d+)\.(\d+)\.(\d+)", report)
        has_notches = version and tuple(map(int, version.groups())) >= FIRST_KWIN_WITH_NOTCHES
        return Quirks(wants_one_stream=True, steps_a_notch=1 if has_notches else KWIN_UNITS_A_NOTCH)
    return Quirks()
