"""How a simulated user follows a question, Talk, or the call that stands beside an offer."""

from __future__ import annotations

from neuromouse.control.talk.call import CALL
from neuromouse.events import Offer, RegionOffer
from neuromouse.language.phrases import NEEDS
from neuromouse.simulation.answers import RESTING, Answer, Goal


def answer_turns(offer: Offer, goal: Goal) -> Answer | None:
    """None where the offer is an ordinary one for this goal."""
    if goal == CALL and offer.call:
        label = offer.call.label
    elif isinstance(offer, RegionOffer) and offer.asked:
        labels = {choice.name: choice.label for choice in offer.choices}
        is_key = isinstance(goal, str) and len(goal) == 1
        onward = ("close",) if goal in NEEDS else ("keyboard",) if is_key else ()
        ways = (goal, *onward, "menu", "close") if isinstance(goal, str) else ("mouse", "menu")
        label = next((labels[way] for way in ways if way in labels), None)
    else:
        return None
    return {label: 1.0} if label else RESTING
