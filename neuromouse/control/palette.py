"""The palette of actions, and the keyboard."""

from __future__ import annotations

from collections.abc import Sequence

from neuromouse.control.beacons import Beacons
from neuromouse.control.panel import Panel, laid_out
from neuromouse.events import Rect
from neuromouse.settings import RANGES, Settings

ACTIONS = ("left", "right", "double", "middle", "hover", "drag", "scroll_up", "scroll_down")

_PALETTE_ROWS = (
    ("left", "right", "double", "middle", "hover"),
    ("drag", "scroll_up", "scroll_down", "again", "lock"),
    ("keyboard", "mode", "slower", "faster", "practice"),
    ("pan", "flicker_rest", "sleep", "call", "close"),
)
_PALETTE_WEIGHTS = {"double": 3, "right": 2, "scroll_down": 3, "keyboard": 3, "call": 3, "close": 2}

_NEED_BEACONS = ("pan", "flicker_rest")
_AGAIN_WEIGHT = 6
_HARMLESS = ("close", "keyboard", "shift")
_MARGIN_SHARE = 0.02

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


def palette(beacons: Beacons, by_gaze: bool, can_repeat: bool) -> Panel:
    rows = [[name for name in row if by_gaze or name not in _NEED_BEACONS] for row in _PALETTE_ROWS]
    card = (1.1 * beacons.pitch_px, beacons.pitch_px) if by_gaze else (180, 110)
    area = _area(beacons.screen, rows, card, None if by_gaze else beacons.screen.height / 1080)
    weights = _PALETTE_WEIGHTS | {"again": _AGAIN_WEIGHT if can_repeat else 0.2}
    return Panel(laid_out(rows, area), weights, beacons if by_gaze else None, _HARMLESS)


def keyboard(beacons: Beacons, by_gaze: bool, pointer_y: int, shifted: bool) -> Panel:
    """It keeps clear of the pointer, which is where the text was last clicked."""
    screen, rows = beacons.screen, [*map(tuple, _SHIFTED_ROWS if shifted else _KEY_ROWS), _LAST_ROW]
    key = (beacons.framed_px + 70, beacons.framed_px) if by_gaze else (100, 76)
    area = _area(screen, rows, key, None if by_gaze else screen.height / 1080)
    room_px = screen.height - area.height
    margin_px = min(round(_MARGIN_SHARE * screen.height), room_px)
    top = margin_px if pointer_y > screen.centre[1] else room_px - margin_px
    buttons = laid_out(rows, area._replace(y=screen.y + top))
    return Panel(buttons, _KEY_WEIGHTS, beacons if by_gaze else None, _HARMLESS)


def _area(
    screen: Rect, rows: Sequence[Sequence[str]], card: tuple[float, float], scale: float | None
) -> Rect:
    """In the middle of the screen. Cards that carry beacons have their size from those."""
    scale = 1.0 if scale is None else max(scale, 0.8)
    width = min(round(scale * card[0] * len(rows[0])), screen.width)
    height = min(round(scale * card[1]) * len(rows), screen.height)
    left, top = (screen.width - width) // 2, (screen.height - height) // 2
    return Rect(screen.x + left, screen.y + top, width, height)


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
