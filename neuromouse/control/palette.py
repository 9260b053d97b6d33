"""The palette of actions, and its pages of shortcuts, phrases and corners."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from neuromouse.control.beacons import Beacons
from neuromouse.control.board import Board
from neuromouse.control.panel import Panel, laid_out
from neuromouse.control.watching import CORNERS
from neuromouse.events import Rect
from neuromouse.settings import RANGES, Settings

ACTIONS = ("left", "right", "double", "middle", "hover", "drag", "scroll_up", "scroll_down")

_PALETTE_ROWS = (
    ("left", "right", "double", "middle", "hover", "drag"),
    ("scroll_up", "scroll_down", "pan", "again", "lock", "shortcuts"),
    ("keyboard", "phrases", "watch", "mode", "slower", "faster"),
    ("practice", "flicker_rest", "sleep", "call", "close"),
)
_PALETTE_WEIGHTS = {
    **{"double": 3, "right": 2, "scroll_down": 3, "keyboard": 3, "call": 3, "close": 2},
    **{"shortcuts": 3, "phrases": 3, "watch": 0.5},
}
_SHORTCUT_WEIGHTS = {"back": 5, "address": 3, "new_tab": 2, "play": 2, "paste": 2, "close": 3}

_AGAIN_WEIGHT = 6
_HARMLESS = ("close", "keyboard", "shortcuts", "phrases", "watch")
_COLUMNS, _PHRASE_COLUMNS = 6, 4
_RISK = 5.0  # neither a word spoken nor a tab closed is taken back as easily as a letter

_SPEED_FACTOR, _CAUTION_STEP = 1.3, 0.25


def palette(beacons: Beacons, by_gaze: bool, flickers: bool, can_repeat: bool) -> Panel:
    """Something `flickers` also where beacons only click."""
    is_useful = {"pan": by_gaze, "flicker_rest": flickers}
    rows = [[name for name in row if is_useful.get(name, True)] for row in _PALETTE_ROWS]
    weights = _PALETTE_WEIGHTS | {"again": _AGAIN_WEIGHT if can_repeat else 0.2}
    return Panel(_cards(rows, beacons, by_gaze), weights, beacons if by_gaze else None, _HARMLESS)


def shortcut_page(names: list[str], beacons: Beacons, by_gaze: bool, is_proven: bool) -> Board:
    rows = _in_rows([*names, "menu", "close"], _COLUMNS)
    return _board(_cards(rows, beacons, by_gaze), _SHORTCUT_WEIGHTS, beacons, by_gaze, is_proven)


def phrase_page(names: list[str], beacons: Beacons, by_gaze: bool, is_proven: bool) -> Board:
    cards = _cards(_in_rows([*names, "keyboard", "close"], _PHRASE_COLUMNS), beacons, by_gaze, 1.6)
    return _board(cards, {}, beacons, by_gaze, is_proven)


def corner_page(beacons: Beacons, by_gaze: bool, is_proven: bool) -> Board:
    rows = [*_in_rows(list(CORNERS), 2), ["stop_watching", "close"]]
    return _board(_cards(rows, beacons, by_gaze, 1.6), {}, beacons, by_gaze, is_proven)


def call_page(beacons: Beacons) -> Board:
    return _board(_cards([["call", "close"]], beacons, True, 1.6), {}, beacons, True, False)


def _board(
    cards: dict[str, Rect],
    weights: dict[str, int],
    beacons: Beacons,
    by_gaze: bool,
    is_proven: bool,
) -> Board:
    risks = {name: _RISK for name in cards if name not in _HARMLESS}
    return Board(cards, weights, beacons if by_gaze else None, risks, is_proven)


def _in_rows(names: list[str], columns: int) -> list[list[str]]:
    return [row.tolist() for row in np.array_split(names, math.ceil(len(names) / columns))]


def _cards(
    rows: Sequence[Sequence[str]], beacons: Beacons, by_gaze: bool, stretch: float = 1.0
) -> dict[str, Rect]:
    """In the middle of the screen. Cards that carry beacons have their size from those."""
    screen, scale = beacons.screen, max(beacons.screen.height / 1080, 0.8)
    card = (1.1 * beacons.pitch_px, beacons.pitch_px) if by_gaze else (180 * scale, 110 * scale)
    width = min(round(stretch * card[0] * max(map(len, rows))), screen.width)
    height = min(round(card[1]) * len(rows), screen.height)
    left, top = (screen.width - width) // 2, (screen.height - height) // 2
    return laid_out(rows, Rect(screen.x + left, screen.y + top, width, height))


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
