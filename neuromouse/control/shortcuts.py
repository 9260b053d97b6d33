"""The keys behind each shortcut, on each system."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import NamedTuple

from neuromouse.errors import NeuroMouseError
from neuromouse.events import MODIFIERS, NAMED_KEYS
from neuromouse.language.translation import tr

MOST_OWN = 6
OPEN_KEYBOARD = ("address", "find")
REPEATED = ("louder", "quieter", "larger", "smaller")

# On Windows and Linux, and on macOS.
_USUAL = {
    "back": ("alt+left", "super+["),
    "forward": ("alt+right", "super+]"),
    "new_tab": ("ctrl+t", "super+t"),
    "close_tab": ("ctrl+w", "super+w"),
    "address": ("ctrl+l", "super+l"),
    "find": ("ctrl+f", "super+f"),
    "switch_window": ("alt+tab", "super+tab"),
    "copy": ("ctrl+c", "super+c"),
    "paste": ("ctrl+v", "super+v"),
    "undo": ("ctrl+z", "super+z"),
    "larger": ("ctrl++", "super++"),
    "smaller": ("ctrl+-", "super+-"),
    "play": ("play", "play"),
    "louder": ("volume_up", "volume_up"),
    "quieter": ("volume_down", "volume_down"),
    "mute": ("mute", "mute"),
}
_OTHER_NAMES = {
    "control": "ctrl", "option": "alt", "cmd": "super", "command": "super", "win": "super",
    "esc": "escape", "del": "delete", "return": "enter",
}  # fmt: skip


class Shortcut(NamedTuple):
    key: str
    modifiers: tuple[str, ...]
    title: str = ""
    """Only the caregiver's own have one: the overlay names the others."""


def parse(keys: str, title: str = "") -> Shortcut:
    text = keys.strip().lower()
    parts = [*text[:-1].split("+")[:-1], "+"] if text.endswith("++") else text.split("+")
    names = [part.strip().replace(" ", "_") for part in parts]
    *held, key = (_OTHER_NAMES.get(name, name) for name in names)
    is_key = key in NAMED_KEYS or (len(key) == 1 and key.isprintable())
    if not is_key or set(held) - set(MODIFIERS):
        problem = tr(
            "“{keys}” is not a shortcut: write any of Ctrl, Alt, Shift and Super, then one key, "
            "such as Ctrl+Shift+T or F5."
        )
        raise NeuroMouseError(problem.format(keys=keys))
    return Shortcut(key, tuple(name for name in MODIFIERS if name in held), title)


def shortcuts(own: Mapping[str, str], system: str = sys.platform) -> dict[str, Shortcut]:
    """By the names of their choices. Any of the caregiver's that cannot be read is left out."""
    found = {name: parse(keys[system == "darwin"]) for name, keys in _USUAL.items()}
    for number, (title, keys) in enumerate(list(own.items())[:MOST_OWN]):
        try:
            found[f"shortcut:{number}"] = parse(str(keys), title[:40])
        except NeuroMouseError:
            continue
    return found
