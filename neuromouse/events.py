"""What the engine and the live loop say. Coordinates are desktop pixels, y downward."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, ClassVar, Literal, NamedTuple

REST = "rest"

MouseButton = Literal["left", "right", "middle"]
StateName = Literal["asleep", "awake", "paused"]


class Rect(NamedTuple):
    """Holds its left and top edges, but not its right and bottom ones."""

    x: int
    y: int
    width: int
    height: int

    @property
    def centre(self) -> tuple[float, float]:
        return self.x + self.width / 2, self.y + self.height / 2

    def holds(self, x: float, y: float) -> bool:
        return self.x <= x < self.x + self.width and self.y <= y < self.y + self.height


def bounds_of(rects: Sequence[Rect]) -> Rect:
    left, top = min(r.x for r in rects), min(r.y for r in rects)
    right, bottom = max(r.x + r.width for r in rects), max(r.y + r.height for r in rects)
    return Rect(left, top, right - left, bottom - top)


@dataclass(frozen=True)
class Choice:
    """Something other than a place that can be chosen: a palette entry, a key or a Zoom's tab.

    `label` is the command that answers for it now, or None while no command does. Tabs (`menu`,
    `again`, `cancel`) have no `rect`: they hide no pixel from Zoom, and the overlay places them.
    """

    name: str
    label: str | None
    rect: Rect | None = None


@dataclass(frozen=True)
class Event:
    type: ClassVar[str]
    t: float

    def as_dict(self) -> dict[str, Any]:
        """The event as plain JSON values."""
        return {"type": self.type, **_plain(self)}


@dataclass(frozen=True)
class Belief(Event):
    type = "belief"
    p: dict[str, float]


@dataclass(frozen=True)
class RegionOffer(Event):
    """Give the command whose region holds your target.

    `focus` bounds the places still likely, for the magnifier. `action` is what a finished Zoom
    will do. `progress` runs from 0 to 1 over a Zoom or the sequence that wakes.
    """

    type = "offer"
    regions: dict[str, list[Rect]]
    kind: Literal["zoom", "palette", "keyboard", "wake"] = "zoom"
    choices: tuple[Choice, ...] = ()
    focus: Rect | None = None
    action: str = "left"
    locked: bool = False
    progress: float = 0.0


@dataclass(frozen=True)
class DirectionOffer(Event):
    """Steer with these commands. Selecting at the top edge of a screen opens the palette."""

    type = "offer"
    directions: dict[str, tuple[float, float]]
    select: str | None
    action: str = "left"
    locked: bool = False


Offer = RegionOffer | DirectionOffer


@dataclass(frozen=True)
class Move(Event):
    type = "move"
    x: int
    y: int


@dataclass(frozen=True)
class Click(Event):
    type = "click"
    x: int
    y: int
    button: MouseButton = "left"
    count: int = 1


@dataclass(frozen=True)
class Press(Event):
    type = "press"
    x: int
    y: int
    button: MouseButton = "left"


@dataclass(frozen=True)
class Release(Event):
    type = "release"
    x: int
    y: int
    button: MouseButton = "left"


@dataclass(frozen=True)
class Scroll(Event):
    """Wheel notches: positive `dy` scrolls up, positive `dx` to the right."""

    type = "scroll"
    x: int
    y: int
    dx: int
    dy: int


@dataclass(frozen=True)
class Key(Event):
    """One character, or `space`, `enter`, `backspace`, `tab`, `left` or `right`. Never log it."""

    type = "key"
    key: str


@dataclass(frozen=True)
class State(Event):
    """`reason` is a short code; `detail` is a sentence for the caregiver."""

    type = "state"
    state: StateName
    reason: str
    detail: str = ""


@dataclass(frozen=True)
class Chosen(Event):
    """A palette entry or a tab was chosen. Keys are not reported this way."""

    type = "chosen"
    name: str


@dataclass(frozen=True)
class SettingChanged(Event):
    """The user changed one of their settings from the palette."""

    type = "setting"
    name: str
    value: str | float


@dataclass(frozen=True)
class Alarm(Event):
    """The caregiver is needed: the user called, or a fault has lasted."""

    type = "alarm"
    reason: Literal["call", "long_pause"]


@dataclass(frozen=True)
class Contact(Event):
    """Each electrode as `good`, `noisy`, `flat` or `railed`, whenever one changes."""

    type = "contact"
    electrodes: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class ZoomFinished(Event):
    """What a Zoom on the desktop cost. An estimate: nobody knows the true target."""

    type = "zoom_finished"
    duration_s: float
    answers: int
    bits: float
    agreement: float


@dataclass(frozen=True)
class Adapted(Event):
    """The weights of `method` changed in use, and are worth storing."""

    type = "adapted"
    method: str
    change: Literal["updated", "rolled_back"]


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {item.name: _plain(getattr(value, item.name)) for item in fields(value)}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value


@dataclass(frozen=True)
class Connected(Event):
    """An engine is running. Each command's place in `commands` gives it its symbol and colour."""

    type = "connected"
    commands: tuple[str, ...]


@dataclass(frozen=True)
class Notice(Event):
    """A sentence for the caregiver. It stands until the next one on its topic, which may be ""."""

    type = "notice"
    topic: str
    text: str
