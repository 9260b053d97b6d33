"""What the overlay and the tray call things."""

from __future__ import annotations

import sys

from neuromouse.events import MODIFIERS, Click, Press, Release, Scroll, State
from neuromouse.language.translation import tr
from neuromouse.training.wizard.wording import label_name


def entry_name(name: str) -> str:
    """An entry of the dock or the palette, or an action."""
    names = {
        "left": tr("Click"),
        "right": tr("Right click"),
        "double": tr("Double click"),
        "middle": tr("Middle click"),
        "hover": tr("Hover"),
        "drag": tr("Drag"),
        "drop": tr("Drop"),
        "scroll_up": tr("Scroll up"),
        "scroll_down": tr("Scroll down"),
        "pan": tr("Pan"),
        "pan_up": tr("Up"),
        "pan_down": tr("Down"),
        "pan_left": tr("Left"),
        "pan_right": tr("Right"),
        "lock": tr("Lock action"),
        "keyboard": tr("Keyboard"),
        "mode": tr("Zoom / Steer"),
        "faster": tr("Faster"),
        "slower": tr("Slower"),
        "flicker_rest": tr("Rest from flicker"),
        "call": tr("Call for help"),
        "practice": tr("Practice"),
        "sleep": tr("Sleep"),
        "close": tr("Close"),
        "menu": tr("Menu"),
        "again": tr("Again"),
        "cancel": tr("Cancel"),
        "point": tr("Point"),
        "dock": tr("Show dock"),
        "elsewhere": tr("Not here"),
        "phrases": tr("Phrases"),
        "shortcuts": tr("Shortcuts"),
        "watch": tr("Watch a film"),
        "stop_watching": tr("Stop watching"),
        "top_left": tr("Beacon at top left"),
        "top_right": tr("Beacon at top right"),
        "bottom_left": tr("Beacon at bottom left"),
        "bottom_right": tr("Beacon at bottom right"),
        "back": tr("Back"),
        "forward": tr("Forward"),
        "new_tab": tr("New tab"),
        "close_tab": tr("Close tab"),
        "address": tr("Address bar"),
        "find": tr("Find"),
        "switch_window": tr("Switch window"),
        "copy": tr("Copy"),
        "paste": tr("Paste"),
        "undo": tr("Undo"),
        "larger": tr("Larger text"),
        "smaller": tr("Smaller text"),
        "play": tr("Play or pause"),
        "louder": tr("Louder"),
        "quieter": tr("Quieter"),
        "mute": tr("Mute"),
    }
    return names.get(name) or name.replace("_", " ").capitalize()


def deed_name(event: Click | Press | Release | Scroll) -> str:
    if isinstance(event, Click):
        return entry_name("double" if event.count > 1 else event.button)
    if isinstance(event, Scroll):
        return entry_name("scroll_up" if event.dy > 0 else "scroll_down")
    return tr("Picked up") if isinstance(event, Press) else tr("Dropped")


def key_name(name: str) -> str:
    names = {
        "space": tr("Space"),
        "enter": tr("Enter"),
        "backspace": "⌫",
        "delete": tr("Del"),
        "insert": tr("Ins"),
        "escape": tr("Esc"),
        "home": tr("Home"),
        "end": tr("End"),
        "page_up": tr("Page up"),
        "page_down": tr("Page down"),
        "up": "↑",
        "down": "↓",
        "letters": "abc",
        "signs": "123?",
        "accents": "éüñç",
        "keys": tr("More keys"),
        "private": tr("Private"),
        "move": tr("Move"),
        "speak": tr("Speak"),
        "save": tr("Save as a phrase"),
        "phrases": tr("Phrases"),
        "voice_only": tr("Voice only"),
        "tab": tr("Tab"),
        "left": "←",
        "right": "→",
        "close": tr("Close"),
    }
    return modifier_name(name) if name in MODIFIERS else names.get(name, name.upper())


def modifier_name(name: str) -> str:
    alt, system = {"darwin": ("Option", "Command"), "win32": (tr("Alt"), "Windows")}.get(
        sys.platform, (tr("Alt"), "Super")
    )
    return {"ctrl": tr("Ctrl"), "shift": tr("Shift"), "alt": alt, "super": system}[name]


def command_name(label: str) -> str:
    """What the user does to give this command, where it is not to look at a beacon."""
    names = {
        "switch": tr("switch"),
        "blink": tr("three quick blinks"),
        "jaw": tr("jaw clench"),
    }
    return names.get(label) or label_name(label).lower()


def state_name(state: State) -> str:
    if state.state != "paused":
        return tr("Awake") if state.state == "awake" else tr("Asleep")
    names = {
        "caregiver": tr("Paused"),
        "signal_lost": tr("Paused: no signal"),
        "flicker_stopped": tr("Paused: flicker stopped"),
        "flicker_not_cleared": tr("Paused: flicker is off"),
        "flicker_rest": tr("Resting from flicker"),
        "covered": tr("Paused: hidden by the desktop"),
        "no_pointer": tr("Paused: no pointer"),
    }
    return names.get(state.reason) or tr("Paused: poor signal")
