"""One person's settings, with their defaults and limits."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Settings:
    mode: str = "zoom"
    point_by: str = "auto"
    """The method that points; `auto` takes the first that is calibrated."""
    click_by: str = "command"
    """What clicks in Steer. A method's name gives that job to a second decoder."""
    switch_key: str = "f8"
    switch_pace_s: float = 1.0
    """From a prompt to the press: measured in the wizard, and followed in use."""
    switch_hold_s: float = 0.0
    switch_repeat_s: float = 0.1
    turn_s: float = 0.0
    """At 0, a turn follows the user's pace."""
    by_ear: bool = False
    caution: float = 0.5
    spot_px: int = 12
    """The side of the smallest target that Zoom must hit."""
    dock_edge: str = "right"
    steer_speed_px_s: float = 110.0
    dwell_s: float = 2.0
    sleep_after_s: float = 180.0
    flicker_rest_s: float = 120.0
    learn: bool = True
    use_screen_hints: bool = True
    photosensitivity: str = "unanswered"
    """Beacons flicker only while this is `cleared`."""
    gaze: str = "unanswered"
    beacon_size_cm: float = 3.0
    """An upper bound: they are smaller where safety or room demands it."""
    beacon_place: str = "edges"
    """In Steer, and in Zoom where the screen cannot be captured."""
    beacon_contrast: float = 1.0
    beacon_pattern: str = "plain"
    viewing_distance_cm: float = 60.0
    sounds: bool = True
    language: str = "en"
    """Of the keyboard, its suggestions and the voice."""
    learn_words: bool = False
    shortcuts: dict[str, str] = field(default_factory=dict)
    """The caregiver's own: each title, with keys such as `ctrl+shift+t`."""
    practice_electrodes: str = ""
    """The layout of a screening, where the pointer needs another."""
    source: str = ""
    """The last headset, as `--source` takes it."""
    source_options: dict[str, str] = field(default_factory=dict)

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> Settings:
        """Unknown names and unusable values give way to the defaults: the mouse must start."""
        defaults = cls()
        usable = {
            item.name: _within_limits(item.name, stored[item.name], getattr(defaults, item.name))
            for item in fields(cls)
            if item.name in stored
        }
        return cls(**usable)

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)


_LANGUAGES = Path(__file__).parent / "language" / "data"

CHOICES: dict[str, tuple[str, ...]] = {
    "mode": ("zoom", "steer", "talk"),
    "point_by": ("auto", "switch"),
    "click_by": ("command", "dwell", "blink", "jaw", "switch"),
    "photosensitivity": ("unanswered", "cleared", "at_risk"),
    "gaze": ("unanswered", "moves", "fixed"),
    "beacon_place": ("edges", "corners", "top", "bottom", "pointer"),
    "dock_edge": ("right", "left", "top", "bottom"),
    "beacon_pattern": ("plain", "checkerboard"),
    "language": tuple(sorted(path.stem for path in _LANGUAGES.glob("*.json"))),
}

RANGES = {
    "switch_pace_s": (0.3, 7.0),
    "switch_hold_s": (0.0, 3.0),
    "switch_repeat_s": (0.0, 5.0),
    "turn_s": (0.0, 15.0),
    "caution": (0.0, 1.0),
    "spot_px": (1, 48),
    "steer_speed_px_s": (20.0, 600.0),
    "dwell_s": (0.5, 10.0),
    "sleep_after_s": (30.0, 3600.0),
    "flicker_rest_s": (10.0, 3600.0),
    "beacon_size_cm": (1.0, 4.5),
    "beacon_contrast": (0.1, 1.0),
    "viewing_distance_cm": (30.0, 200.0),
}


def allow_method(name: str) -> None:
    """Called for each method that is registered."""
    for role in ("point_by", "click_by"):
        if name not in CHOICES[role]:
            CHOICES[role] += (name,)


def _within_limits(name: str, value: Any, default: Any) -> Any:
    if name in RANGES:
        if type(value) not in (int, float) or value != value:
            return default
        low, high = RANGES[name]
        return type(default)(min(max(value, low), high))
    if type(value) is not type(default) or value not in CHOICES.get(name, (value,)):
        return default
    return value
