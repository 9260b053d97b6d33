"""One entry out of several, by asking about the likeliest few until one alone is confirmed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from neuromouse.control.talk.call import CALL, CALL_ODDS, TRYING_ODDS
from neuromouse.control.talk.prompter import Prompter
from neuromouse.control.talk.turns import Turns
from neuromouse.decoding.commands import Evidence
from neuromouse.events import RegionOffer
from neuromouse.language.translation import tr

_SURE_ODDS = 900.0  # as `CALL_ODDS`, for all the entries together
_ATTENDED_ODDS, _LEFT_ODDS = 30.0, 15.0  # so that rest seldom changes the question
_MOST_ASKED = 4  # more cannot be kept in mind by ear
_HALF = 0.42
_ANSWERED_NATS = 1.5
_CONFIRMED_NATS = 0.5


class Entry(NamedTuple):
    name: str
    title: str
    weight: float
    doubt: float = 0.02
    """The chance that another was meant, which is put up with."""


class Ballot:
    def __init__(
        self, prompter: Prompter, entries: Sequence[Entry], first: float, heading: str = ""
    ) -> None:
        """`first` is the odds that the user is there already. Nothing is asked until `ask`."""
        total = sum(entry.weight for entry in entries)
        self._prompter, self._heading = prompter, heading
        self._entries = {e.name: e._replace(weight=e.weight / total) for e in entries}
        self._weights = {name: entry.weight for name, entry in self._entries.items()}
        self._turns = Turns(prompter.ear, self._weights, first)
        self._opening = _likeliest(self._weights)
        self._asked_nats = 0.0

    @property
    def is_tried(self) -> bool:
        return sum(self._turns.odds.values()) >= TRYING_ODDS

    def offer(self, t: float) -> RegionOffer:
        titles = {name: entry.title for name, entry in self._entries.items()}
        return self._prompter.offer(t, "talk", titles, self._turns.asked)

    def ask(self, with_instruction: bool = False, after: str = "") -> None:
        """Put the question that stands, as at first or after a pause."""
        is_attended = sum(self._turns.odds.values()) >= _LEFT_ODDS
        self._turns.ask(_likeliest(self._turns.odds) if is_attended else self._opening)
        self._asked_nats = self._nats
        titles = [self._entries[name].title for name in self._turns.asked]
        words = (
            tr("Is it one of these: {entries}?") if len(titles) > 1 else tr("Is it: {entries}?")
        ).format(entries=", ".join(title.rstrip(".?!") for title in titles))
        self._prompter.put(f"{self._heading} {words}".strip(), with_instruction, after)

    def update(self, evidence: Evidence) -> str | None:
        """The entry that is confirmed."""
        turns = self._turns
        if not turns.update(evidence):
            return None
        odds, moved_nats = turns.odds, self._nats - self._asked_nats
        total, leader = sum(odds.values()), self._entries[max(odds, key=odds.__getitem__)]
        needed = max(_SURE_ODDS, CALL_ODDS * leader.weight * (leader.name == CALL))
        is_confirmed = turns.asked == (leader.name,) and moved_nats >= _CONFIRMED_NATS
        if is_confirmed and odds[leader.name] >= max(needed, (1 - leader.doubt) * total):
            turns.settle(leader.name)
            return leader.name
        is_answered = total >= _ATTENDED_ODDS and abs(moved_nats) >= _ANSWERED_NATS
        if is_answered and set(_likeliest(odds)) != set(turns.asked):
            self.ask()
        elif total < _LEFT_ODDS and turns.asked != self._opening:
            self._turns = Turns(turns.ear, self._weights, total)
            self.ask()
        return None

    @property
    def _nats(self) -> float:
        """For yes over no."""
        odds, asked = self._turns.odds, self._turns.asked
        yes, no = (sum(odds[n] for n in odds if (n in asked) == side) for side in (True, False))
        return math.log(yes / no)


def _likeliest(odds: dict[str, float]) -> tuple[str, ...]:
    """As many as hold about half of the probability."""
    names, left = [], _HALF * sum(odds.values())
    for name in sorted(odds, key=lambda name: -odds[name])[:_MOST_ASKED]:
        if left > 0:
            names.append(name)
            left -= odds[name]
    return tuple(names)
