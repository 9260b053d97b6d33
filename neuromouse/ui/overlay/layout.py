"""What an offer implies for drawing: where each answer is, and which must wear a symbol."""

from __future__ import annotations

from neuromouse.control.beacons import FRAME_PX
from neuromouse.control.geometry import grown
from neuromouse.events import Offer, Rect, RegionOffer


def drawn_rects(offer: RegionOffer, label: str) -> list[Rect]:
    """Where the user sees what this command stands for."""
    if cards := [choice.rect for choice in offer.choices if choice.label == label]:
        return cards
    rects, magnifier = offer.regions.get(label, []), offer.magnifier
    if magnifier is None:
        return rects
    return [magnifier.carry(rect) for rect in rects if rect.overlaps(magnifier.source)]


def place_of_answer(offer: Offer | None, label: str) -> Rect | None:
    """Where the eyes are while this command is given."""
    if offer is not None and label in offer.beacons:
        return offer.beacons[label]
    rects = drawn_rects(offer, label) if isinstance(offer, RegionOffer) else []
    return max(rects, key=lambda rect: rect.width * rect.height, default=None)


def is_bare(offer: RegionOffer) -> bool:
    """Whether its one card is no more than the frame of its beacon, as during a film."""
    cards, beacons = [choice.rect for choice in offer.choices], list(offer.beacons.values())
    return len(cards) == len(beacons) == 1 and cards[0] == grown(beacons[0], FRAME_PX)


def needs_symbols(offer: RegionOffer) -> bool:
    """Whether some region of a Zoom has no beacon of its own standing in it."""
    return any(
        label not in offer.beacons
        or not any(rect.holds(*offer.beacons[label].centre) for rect in drawn_rects(offer, label))
        for label in offer.regions
    )


def cards_cut_off(offer: RegionOffer, label: str) -> list[Rect]:
    """This command's cards from which no path through its other cards leads to its beacon."""
    cards, beacon = drawn_rects(offer, label), offer.beacons.get(label)
    joined = [card for card in cards if beacon and card.holds(*beacon.centre)]
    for reached in joined:  # which grows as it is read
        joined += [card for card in cards if card not in joined and _adjoin(card, reached)]
    return [card for card in cards if card not in joined]


def _adjoin(one: Rect, other: Rect) -> bool:
    """Along enough of a side to look joined: corners do not count."""
    shared = Rect(one.x - 1, one.y - 1, one.width + 2, one.height + 2).within(other)
    return min(shared[2:]) > 0 and max(shared[2:]) > min(one[2:]) / 3
