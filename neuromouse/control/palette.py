"""The palette of actions, and the keyboard."""

from __future__ import annotations

from neuromouse.control.panel import Panel, panel_area
from neuromouse.events import Rect
from neuromouse.settings import RANGES, Settings

ACTIONS = ("left", "right", "double", "middle", "drag", "scroll_up", "scroll_down")

_PALETTE_ROWS = (
    ("left", "right", "double", "middle"),
    ("drag", "scroll_up", "scroll_down", "lock"),
    ("keyboard", "mode", "slower", "faster"),
    ("flicker_rest", "practice", "sleep", "call", "close"),
)
_PALETTE_WEIGHTS = {"double": 3, "right": 2, "scroll_down": 3, "keyboard": 3, "call": 3, "close": 2}

_SPEED_FACTOR, _CAUTION_STEP = 1.3, 0.25

_KEY_ROWS = ("1234567890", "qwertyuiop", "asdfghjkl'", "zxcvbnm,.?")
_SHIFTED_ROWS = ("!@#$%&-+()", "QWERTYUIOP", 'ASDFGHJKL"', "ZXCVBNM_:/")
_LAST_ROW = ("shift", "tab", "left", "right", "space", "backspace", "enter", "close")
# Common keys take fewer answers. The order is English; no key is ever far in any language.
_COMMON_FIRST = "etaoinshrdlucmwfgypbvk"
_KEY_WEIGHTS = {
    **{letter: 9 - 8 * rank / len(_COMMON_FIRST) for rank, letter in enumerate(_COMMON_FIRST)},
    **{"space": 14, "backspace": 5, "close": 4, "enter": 3, "shift": 3, ".": 2},
}


def palette(screen: Rect, flickers: bool) -> Panel:
    rows = [[name for name in row if flickers or name != "flicker_rest"] for row in _PALETTE_ROWS]
    return Panel(rows, _PALETTE_WEIGHTS, panel_area(screen, 880, 440))


def keyboard(screen: Rect, pointer_y: int, shifted: bool) -> Panel:
    """It keeps clear of the pointer, which is where the text was last clicked."""
    rows = [*map(tuple, _SHIFTED_ROWS if shifted else _KEY_ROWS), _LAST_ROW]
    return Panel(rows, _KEY_WEIGHTS, panel_area(screen, 1000, 380, away_from_y=pointer_y))


def changed_settings(entry: str, settings: Settings) -> dict[str, str | float]:
    """What a palette entry changes. Speed is the pointer's in Steer, and boldness in Zoom."""
    if entry == "mode":
        return {"mode": "steer" if settings.mode == "zoom" else "zoom"}
    if entry not in ("faster", "slower"):
        return {}
    sign = 1 if entry == "faster" else -1
    if settings.mode == "steer":
        name, value = "steer_speed_px_s", settings.steer_speed_px_s * _SPEED_FACTOR**sign
    else:
        name, value = "caution", settings.caution - _CAUTION_STEP * sign
    low, high = RANGES[name]
    return {name: round(min(max(value, low), high), 2)}
