"""What the engine and the live loop say. Coordinates are desktop pixels, y downward."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, ClassVar, Literal, NamedTuple

REST = "rest"
PRACTICE_CALL = "practice_call"
"""What is `Chosen` in place of an alarm, when the tutorial has asked for a call."""

MODIFIERS = ("ctrl", "alt", "super", "shift")
"""`super` is the Windows key, or Command."""
NAMED_KEYS = (
    *("space", "enter", "backspace", "tab", "escape", "insert", "delete"),
    *("left", "right", "up", "down", "home", "end", "page_up", "page_down"),
    *("play", "volume_up", "volume_down", "mute", *(f"f{number}" for number in range(1, 13))),
)

MouseButton = Literal["left", "right", "middle"]
OfferKind = Literal["reading", "zoom", "palette", "keyboard", "wake", "talk", "question"]
YesOrNo = Literal["yes", "no"]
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

    def overlaps(self, other: Rect, gap_px: int = 0) -> bool:
        return (
            self.x - gap_px < other.x + other.width
            and other.x - gap_px < self.x + self.width
            and self.y - gap_px < other.y + other.height
            and other.y - gap_px < self.y + self.height
        )

    def within(self, other: Rect) -> Rect:
        """The part that lies in the other. It is empty if none does."""
        left, top = max(self.x, other.x), max(self.y, other.y)
        right = min(self.x + self.width, other.x + other.width)
        bottom = min(self.y + self.height, other.y + other.height)
        return Rect(left, top, max(right - left, 0), max(bottom - top, 0))


def bounds_of(rects: Sequence[Rect]) -> Rect:
    left, top = min(r.x for r in rects), min(r.y for r in rects)
    right, bottom = max(r.x + r.width for r in rects), max(r.y + r.height for r in rects)
    return Rect(left, top, right - left, bottom - top)


@dataclass(frozen=True)
class Choice:
    """Something other than a place that can be chosen: an entry of the dock or palette, or a key.

    `label` is the command that answers for it now, or None while no command does.
    """

    name: str
    label: str | None
    rect: Rect
    text: str = ""
    """What it shows, where its name does not tell. It may be the user's own words."""
    is_on: bool = False


@dataclass(frozen=True)
class Typing:
    """The line above the keys. Never log it."""

    rect: Rect
    text: str
    is_private: bool = False
    is_voice_only: bool = False


class ByTurns(Choice):
    """It is chosen by giving its command whenever it has one, and by resting in between."""


@dataclass(frozen=True)
class Magnifier:
    """The desktop's rectangle `source` is drawn in the screen's rectangle `shown`."""

    source: Rect
    shown: Rect

    def carry(self, rect: Rect) -> Rect:
        """Where the part of a desktop rectangle that lies in `source` is drawn."""
        source, shown, part = self.source, self.shown, rect.within(self.source)
        left, right = (
            shown.x + round((x - source.x) * shown.width / source.width)
            for x in (part.x, part.x + part.width)
        )
        top, bottom = (
            shown.y + round((y - source.y) * shown.height / source.height)
            for y in (part.y, part.y + part.height)
        )
        return Rect(left, top, right - left, bottom - top)


@dataclass(frozen=True)
class Asked:
    """What a yes or a no is about. It betrays what the user says."""

    words: str
    rect: Rect
    instruction: str
    titles: dict[str, str]
    """Of the entries of a board, by name."""
    names: tuple[str, ...]
    """Those that a yes would choose among."""


@dataclass(frozen=True)
class Event:
    type: ClassVar[str]
    t: float

    def as_dict(self) -> dict[str, Any]:
        """The event as plain JSON values."""
        plain = {"type": self.type, **_plain(self)}
        if call := plain.pop("call", None):
            plain["choices"] = [*plain.get("choices", ()), call]
        return plain


@dataclass(frozen=True)
class Belief(Event):
    type = "belief"
    p: dict[str, float]


@dataclass(frozen=True)
class RegionOffer(Event):
    """Give the command whose region holds your target.

    `beacons` has every patch that flickers, where it is drawn. `focus` bounds the places still
    likely. `action` is what a finished Zoom will do. `progress` runs from 0 to 1 over a Zoom or the
    sequence that wakes. `call` is a call for help beside what is asked; `as_dict` lists it among
    the choices.
    """

    type = "offer"
    regions: dict[str, list[Rect]]
    kind: OfferKind = "zoom"
    choices: tuple[Choice, ...] = ()
    focus: Rect | None = None
    action: str = "left"
    locked: bool = False
    progress: float = 0.0
    beacons: dict[str, Rect] = field(default_factory=dict)
    magnifier: Magnifier | None = None
    typing: Typing | None = None
    modifiers: tuple[str, ...] = ()
    """Those that the next key or click will have."""
    asked: Asked | None = None
    call: Choice | None = None


@dataclass(frozen=True)
class DirectionOffer(Event):
    """Steer with these commands. Selecting at the top edge of a screen opens the palette."""

    type = "offer"
    directions: dict[str, tuple[float, float]]
    select: str | None
    action: str = "left"
    locked: bool = False
    beacons: dict[str, Rect] = field(default_factory=dict)
    modifiers: tuple[str, ...] = ()
    armed: bool = True
    """False while resting would not click, because no deliberate movement has led up to it."""
    call: Choice | None = None


Offer = RegionOffer | DirectionOffer


@dataclass(frozen=True)
class Answered(Event):
    """The offer that stood has been answered with this command. Like offers, it betrays keys."""

    type = "answered"
    label: str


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
    modifiers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Press(Event):
    type = "press"
    x: int
    y: int
    button: MouseButton = "left"
    modifiers: tuple[str, ...] = ()
    """They stay down until the release."""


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
    modifiers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Key(Event):
    """One character, or one of `NAMED_KEYS`. Never log it."""

    type = "key"
    key: str
    modifiers: tuple[str, ...] = ()
    is_sent: bool = True
    """False while the user writes only to speak: then no program gets it."""


@dataclass(frozen=True)
class Wrote(Event):
    """Words for the person's own store, each after the word before it. Never log it."""

    type = "wrote"
    pairs: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Saved(Event):
    """The user has added a phrase to their saved ones. Never log it."""

    type = "saved"
    text: str


@dataclass(frozen=True)
class Said(Event):
    """Words to speak aloud for the user, and the choice that said them. Never log it."""

    type = "said"
    text: str
    name: str


@dataclass(frozen=True)
class Prompt(Event):
    """A sound, and any words to follow it, for a user who goes by ear. Never log it."""

    type = "prompt"
    sound: str
    words: str = ""


@dataclass(frozen=True)
class Answer(Event):
    """A caregiver's question has ended. The history must not keep the answer."""

    type = "answer"
    answer: YesOrNo | None
    odds: float = 0.0
    """How much better the signal fits this answer than the other one or none."""
    cause: str = ""
    """The reason of the pause or change that cut it short."""
    known: YesOrNo | None = None
    """The right answer, where the question was a check."""


@dataclass(frozen=True)
class State(Event):
    """`reason` is a short code; `detail` is a sentence for the caregiver."""

    type = "state"
    state: StateName
    reason: str
    detail: str = ""


@dataclass(frozen=True)
class Chosen(Event):
    """An entry of the dock or the palette was chosen. Keys are not reported this way."""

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
    cause: str = ""
    """For `long_pause`: a short code for what has kept the user from acting."""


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
