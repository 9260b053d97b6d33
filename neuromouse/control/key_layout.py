"""Where each key of each page lies. A key keeps its place, whatever is likely."""

from __future__ import annotations

from typing import NamedTuple

from neuromouse.control.beacons import FRAME_PX, LEAST_SIDE_CM, Beacons
from neuromouse.control.board import ENOUGH_FOR_ROWS
from neuromouse.control.panel import laid_out
from neuromouse.events import Rect
from neuromouse.language.languages import Language

PAGES = ("letters", "signs", "accents", "keys")
WORD_SLOTS = 5

_LAST_ROW = (*PAGES[1:], "private", "move", "space", "backspace", "enter", "speak", "close")
_SIGNS = ("1234567890€", "@#$%&*-+=/°", "?!,.:;'\"()_", "<>[]{}\\|^`~")
_ACCENTS = "éèêëáàâäãåæíìîïóòôöõøœúùûüçñßÿýčšžł¿¡«»£§–…"
_KEYS = (
    "escape f1 f2 f3 f4 f5 f6 home up end page_up",
    "tab f7 f8 f9 f10 f11 f12 left down right page_down",
    "ctrl alt super insert delete",
    "shift voice_only save phrases",
)
_ROWS, _MOST_COLUMNS = 5, 11
_PLAIN_KEY_PX = (120, 80)  # with no beacon to carry, on a screen 1080 high
_LETTER_PX, _LINE_SHARE = 24, 0.46


class Frame(NamedTuple):
    line: Rect
    """For the text."""
    keys: Rect


def fitted(beacons: Beacons, wanted: int) -> Beacons:
    """Small enough, if they may be, for a letter beside each and the keys in half of the screen."""
    screen, px_per_cm = beacons.screen, beacons.limit.px_per_cm
    framed_px = min(
        screen.width / _MOST_COLUMNS - 2 * _LETTER_PX, screen.height / 2 / (_ROWS + _LINE_SHARE)
    )
    side_px = max(framed_px - 2 * FRAME_PX, LEAST_SIDE_CM * px_per_cm)
    return Beacons(beacons.limit, min(side_px, beacons.side_px + 0.5) / px_per_cm, wanted)


def frame_on(beacons: Beacons, by_gaze: bool, at_top: bool) -> Frame:
    screen, framed_px = beacons.screen, beacons.framed_px
    key_px, row_px = (round(px * max(screen.height / 1080, 0.8)) for px in _PLAIN_KEY_PX)
    if by_gaze:
        is_narrow = screen.width / _MOST_COLUMNS < framed_px + _LETTER_PX  # so letters go below
        key_px, row_px = max(beacons.pitch_px, 2 * framed_px), framed_px + _LETTER_PX * is_narrow
    row_px = min(row_px, int(screen.height / (_ROWS + _LINE_SHARE)))
    width, line_px = min(key_px * _MOST_COLUMNS, screen.width), int(_LINE_SHARE * row_px)
    left = screen.x + (screen.width - width) // 2
    top = screen.y + (0 if at_top else screen.height - line_px - _ROWS * row_px)
    return Frame(Rect(left, top, width, line_px), Rect(left, top + line_px, width, _ROWS * row_px))


def word_slots(beacons: Beacons) -> int:
    """Words that have beacons of their own take about half of those that the rows leave."""
    has_own = beacons.most >= ENOUGH_FOR_ROWS
    return min((beacons.most - (_ROWS - 1) + 1) // 2, WORD_SLOTS) if has_own else WORD_SLOTS


def page_of(key: str) -> str:
    """The first page after the letters that has this key, or else the letters."""
    held = {"signs": "".join(_SIGNS), "accents": _ACCENTS, "keys": " ".join(_KEYS).split()}
    return next((page for page, keys in held.items() if key.lower() in list(keys)), "letters")


def keys_of(page: str, language: Language, words: list[str], area: Rect) -> dict[str, Rect]:
    """`words` are the names of the suggestions. The key to this page leads back to the letters."""
    rows: list[list[str]]
    if page == "letters":
        slots = [*words, *(f"unused {slot}" for slot in range(len(words), WORD_SLOTS))]
        rows = [slots, *map(list, language.rows)]
    elif page == "accents":
        signs = list(dict.fromkeys(language.accents + _ACCENTS))[: 4 * _MOST_COLUMNS - 1]
        rows = [signs[at : at + _MOST_COLUMNS] for at in range(0, len(signs), _MOST_COLUMNS)]
    else:
        rows = [list(row) for row in _SIGNS] if page == "signs" else [row.split() for row in _KEYS]
    if page in ("letters", "accents"):
        rows[-1].insert(0, "shift")
    rows.append(["letters" if name == page else name for name in _LAST_ROW])
    return {k: rect for k, rect in laid_out(rows, area).items() if not k.startswith("unused ")}
