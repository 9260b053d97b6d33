"""What the events so far add up to, and how the bar puts it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeGuard

from neuromouse.events import Connected, DirectionOffer, Event, Notice, Offer, RegionOffer, State
from neuromouse.language.translation import tr
from neuromouse.methods.registry import stimulus_of
from neuromouse.ui.overlay.bar import Chip, Status
from neuromouse.ui.overlay.words import command_name, entry_name, modifier_name, state_name

_QUIET_PAUSES = ("hand", "caregiver", "flicker_rest")


def is_beacon(label: str) -> bool:
    return stimulus_of(label) is not None


def is_zoom(offer: Offer | None) -> TypeGuard[RegionOffer]:
    """Whether it divides the desktop."""
    return isinstance(offer, RegionOffer) and offer.kind == "zoom" and bool(offer.regions)


@dataclass
class Situation:
    dwells: bool = False
    """Whether resting clicks in Steer."""
    commands: list[str] = field(default_factory=list)
    state: State | None = None
    """None until an engine has spoken."""
    is_awake: bool = False
    """Beneath any pause."""
    notices: dict[str, str] = field(default_factory=dict)
    _offer: Offer | None = None

    def take(self, event: Event) -> bool:
        """Say whether the event changed anything."""
        match event:
            case Connected():
                self.commands, self._offer = list(event.commands), None
            case State():
                self.state = event
                self.is_awake = self.is_awake if event.state == "paused" else event.state == "awake"
            case RegionOffer() | DirectionOffer():
                self._offer = event
            case Notice():
                self.notices[event.topic] = event.text
            case _:
                return False
        return True

    @property
    def offer(self) -> Offer | None:
        """Nothing is asked during a pause."""
        return None if self.state is None or self.state.state == "paused" else self._offer

    @property
    def standing(self) -> Offer | None:
        """The same, but for a call for help, which may stand in a pause."""
        return self._offer if self.state and self._offer and self._offer.call else self.offer

    @property
    def offered(self) -> list[str]:
        """The commands that would mean something now."""
        offer = self.offer
        if offer is None:
            return []
        if isinstance(offer, DirectionOffer):
            labels = [*offer.directions, offer.select]
        else:
            labels = [label for label, rects in offer.regions.items() if rects]
            labels += [choice.label for choice in offer.choices]
        return sorted({label for label in labels if label}, key=self.index_of)

    def index_of(self, label: str) -> int:
        """A gesture that only clicks is not among the engine's commands, and comes after them."""
        if label not in self.commands:
            self.commands.append(label)
        return self.commands.index(label)

    @property
    def messages(self) -> tuple[str, ...]:
        detail = self.state.detail if self.state and self.state.state == "paused" else ""
        return tuple(text for text in (detail, *self.notices.values()) if text)

    @property
    def icon(self) -> str:
        if self.notices.get("pointer") or self.notices.get("alarm"):
            return "fault"
        if self.state is None:
            return "paused"
        is_fault = self.state.state == "paused" and self.state.reason not in _QUIET_PAUSES
        return "fault" if is_fault else self.state.state

    @property
    def headline(self) -> str:
        if self.state is None:
            return tr("Not connected")
        if self.state.reason == "hand":
            # Whoever reads this has their hand on the mouse, and wants to know what comes after.
            return tr("Awake, giving way") if self.is_awake else tr("Asleep")
        return state_name(self.state)

    def status(self, notes: Sequence[str] = ()) -> Status | None:
        """None while there is nothing to tell, since the bar lies over the page."""
        offer = self.offer
        plain = Status(self.icon, self.headline, messages=(*self.messages, *notes))
        if offer is None:
            # Someone who is using the real mouse needs no telling.
            is_hand = self.state is not None and self.state.reason == "hand"
            return plain._replace(title="") if is_hand else plain
        if isinstance(offer, DirectionOffer):
            chips = (*self._legend(), *self._steering_chips(offer))
            return plain._replace(title=_action_name(offer), chips=chips)
        if offer.asked:
            return plain._replace(title="") if plain.messages else None
        if offer.kind == "wake":
            return plain._replace(chips=self._waking_chips(offer), progress=offer.progress)
        legend = () if offer.kind == "reading" else tuple(self._legend())
        if offer.action != "left" or offer.locked or (offer.modifiers and not offer.typing):
            return plain._replace(title=_action_name(offer), chips=legend)
        return plain._replace(title="", chips=legend) if legend or plain.messages else None

    def _legend(self) -> list[Chip]:
        """A beacon shows itself. Any other command has to be named."""
        named = [label for label in self.offered if not is_beacon(label)]
        return [Chip(command_name(label), self.index_of(label)) for label in named]

    def _steering_chips(self, offer: DirectionOffer) -> list[Chip]:
        menu = Chip(tr("Menu: click at the top edge"), None)
        if not offer.armed:
            return [Chip(tr("move first, then rest to click"), None), menu]
        if offer.select is None:
            return [Chip(tr("rest to click") if self.dwells else tr("rest to stop"), None), menu]
        if is_beacon(offer.select):
            return [menu]
        return [Chip(tr("clicks"), self.index_of(offer.select)), menu]

    def _waking_chips(self, offer: RegionOffer) -> tuple[Chip, ...]:
        if not self.offered:
            if offer.beacons:
                return (Chip(tr("keep looking to call"), None),)
            is_calling = offer.call is not None and offer.call.label is not None
            return (Chip(tr("now relax"), None),) if offer.progress and not is_calling else ()
        label = self.offered[0]
        if is_beacon(label):
            return (
                Chip(tr("keep looking") if offer.progress else tr("look to wake or call"), None),
            )
        how = tr("{command} to wake").format(command=command_name(label))
        return (Chip(how, self.index_of(label)),)


def _action_name(offer: Offer) -> str:
    name = " + ".join([*map(modifier_name, offer.modifiers), entry_name(offer.action)])
    return tr("{action} (locked)").format(action=name) if offer.locked else name
