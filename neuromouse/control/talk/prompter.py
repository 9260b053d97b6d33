"""How a yes or a no is asked for: where its cards stand, and what is said and sounded."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

from neuromouse.control.beacons import Beacons
from neuromouse.control.panel import laid_out
from neuromouse.control.talk.ear import PLACES, YES, Ear
from neuromouse.events import Answered, Asked, Choice, Event, OfferKind, Prompt, Rect, RegionOffer
from neuromouse.language.translation import tr

_SPOKEN_PER_S, _BREATH_S = 12.0, 1.0  # characters
_READING_S = 1.0
_MARGIN = 0.04
# Shares of the screen's height. A question leaves the top to the caregiver's window.
_ENTRIES, _WORDS, _CARDS = (0.04, 0.36), (0.38, 0.6), (0.62, 0.995)
_FOOT = (0.5, 1.0)  # of a card: at the edge of the screen, where idle eyes seldom pass
_FEW, _MANY_IN_A_ROW = 12, 10


class Prompter:
    def __init__(self, ear: Ear, beacons: Beacons, command: str, is_spoken: bool) -> None:
        """`command` is how the one command is given, in words."""
        self.ear, self._beacons, self._is_spoken = ear, beacons, is_spoken
        self._has_turns = ear.commands.count(None) > 0
        self._instruction = (
            tr("In your answer's turn: {command}. In the other turn, relax.").format(
                command=command[:1].lower() + command[1:]
            )
            if self._has_turns
            else tr("Look at the beacon on your answer, and follow it when it moves.")
        )
        self._words = self._unsaid = ""
        self._turns = ear.turns
        self._offers: dict[object, RegionOffer] = {}
        """Of the words that stand."""

    def put(
        self,
        words: str,
        with_instruction: bool = False,
        after: str = "",
        reading_s: float = _READING_S,
    ) -> None:
        """The turns wait until the words are taken in, `after` what is still being spoken."""
        self._words, self._turns, self._offers = words, self.ear.turns, {}
        self._unsaid = f"{self._instruction} {words}" if with_instruction else words
        spoken_s = _BREATH_S + len(after + self._unsaid) / _SPOKEN_PER_S
        self.ear.begin(spoken_s if self._is_spoken else reading_s)

    def prompts(self, t: float) -> list[Event]:
        """Whatever is new to tell."""
        ear = self.ear
        events: list[Event] = [Prompt(t, "ask", self._unsaid)] if self._unsaid else []
        if ear.turns != self._turns and not self._has_turns:
            events.append(Answered(t, ear.user.command_set.commands[ear.user.held]))
        elif ear.turns != self._turns:
            events.append(
                Prompt(t, "yes", tr("Yes")) if ear.turn == YES else Prompt(t, "no", tr("No"))
            )
        self._unsaid, self._turns = "", ear.turns
        return events

    def offer(
        self, t: float, kind: OfferKind, titles: Mapping[str, str], asked: tuple[str, ...]
    ) -> RegionOffer:
        shown = (self.ear.commands, self.ear.places)
        if shown not in self._offers:
            self._offers[shown] = self._laid_out(kind, titles, asked)
        return replace(self._offers[shown], t=t)

    def _laid_out(
        self, kind: OfferKind, titles: Mapping[str, str], asked: tuple[str, ...]
    ) -> RegionOffer:
        ear, names = self.ear, list(titles)
        places = laid_out([list(map(str, range(PLACES)))], self._band(_CARDS))
        # Turns share one card: eyes that only followed it from side to side would seem to answer.
        rects = [self._band(_CARDS) if self._has_turns else places[str(n)] for n in ear.places]
        cards = [
            Choice(name, label, rect)
            for name, label, rect in zip(("yes", "no"), ear.labels, rects, strict=True)
        ]
        width = _MANY_IN_A_ROW if len(names) > _FEW else math.ceil(len(names) / 2) or 1
        rows = [names[start : start + width] for start in range(0, len(names), width)]
        entries = [
            Choice(name, cards[name not in asked].label, rect)
            for name, rect in (laid_out(rows, self._band(_ENTRIES)) if rows else {}).items()
        ]
        beacons = {
            card.label: self._beacons.anchored(_FOOT, card.rect)
            for card in cards
            if card.label and ear.user.command_set.by_gaze
        }
        told = Asked(self._words, self._band(_WORDS), self._instruction, dict(titles), asked)
        return RegionOffer(0.0, {}, kind, (*entries, *cards), beacons=beacons, asked=told)

    def _band(self, shares: tuple[float, float]) -> Rect:
        screen = self._beacons.screen
        margin, (top, bottom) = round(_MARGIN * screen.width), shares
        height = round((bottom - top) * screen.height)
        return Rect(
            screen.x + margin,
            screen.y + round(top * screen.height),
            screen.width - 2 * margin,
            height,
        )
