"""The call for help by turns, for weak efforts and for a pause. It needs no mouse and no menu."""

from __future__ import annotations

from collections import deque
from dataclasses import replace

from neuromouse.control.talk.ear import NO, YES, Ear
from neuromouse.control.talk.turns import RESTING_ODDS, Turns
from neuromouse.decoding.commands import Evidence
from neuromouse.events import ByTurns, Event, Offer, Prompt, Rect, RegionOffer

CALL, WAKE = "call", "wake"
# In seconds between false ones, at the very least. On replayed rest they come ten times as seldom.
CALL_ODDS, _WAKE_ODDS = 2600.0, 400.0
# Replayed rest stands above these for a twentieth, a tenth and a third of the time.
TRYING_ODDS, _SUSPECTED_ODDS, _BEGUN_ODDS = 150.0, 75.0, 25.0
_CARD = (0.11, 0.1)  # of the screen: it stays clear of the page


class Call:
    """The command in the call's turns, and rest in the others, calls. The reverse can wake."""

    def __init__(self, ear: Ear) -> None:
        self._ear = ear
        self._turns = self._afresh()
        self._cued, self._shown = ear.turns, (ear.turn, False)
        self._lately: deque[bool] = deque()
        self.has_changed = False
        """Whether the last update has changed what is offered."""

    @property
    def has_begun(self) -> bool:
        """Its efforts may have opened something else, which must not take the call away."""
        return self._turns.odds[CALL] >= _BEGUN_ODDS

    @property
    def is_suspected(self) -> bool:
        """Enough to keep a click waiting."""
        return self._turns.odds[CALL] >= _SUSPECTED_ODDS

    @property
    def is_tried(self) -> bool:
        return self._turns.odds[CALL] >= TRYING_ODDS

    @property
    def shows_effort(self) -> bool:
        """Whether the evidence would now show an effort, if they were calling."""
        return bool(self._lately) and self._lately[0]

    def update(self, evidence: Evidence, is_offered: bool, wakes: bool) -> str | None:
        """`call` or `wake`, once that is sure."""
        self._turns.update(evidence)
        user = self._ear.user
        self._lately.append(self._ear.turn == YES)
        lag_s = user.habits.typical_s + user.command_set.window_s / 2
        while (len(self._lately) - 1) * evidence.elapsed_s > lag_s:
            self._lately.popleft()
        before, self._shown = self._shown, (self._ear.turn, is_offered)
        self.has_changed = before != self._shown
        if not is_offered:
            self._turns = self._afresh()
            return None
        odds = self._turns.odds
        if odds[CALL] < CALL_ODDS and odds[WAKE] < _WAKE_ODDS:
            return None
        name = CALL if odds[CALL] >= CALL_ODDS else WAKE
        if name == CALL or wakes:
            self._turns.settle(name)
        self._turns = self._afresh()
        return name if name == CALL or wakes else None

    def cues(self, t: float) -> list[Event]:
        """Tones without words, since they go on for as long as the user sleeps."""
        is_new, self._cued = self._ear.turns != self._cued, self._ear.turns
        if not is_new or self._ear.turn is None:
            return []
        return [Prompt(t, "soft_yes" if self._ear.turn == YES else "soft_no")]

    def added_to(self, offer: Offer, screen: Rect) -> Offer:
        width, height = round(_CARD[0] * screen.width), round(_CARD[1] * screen.height)
        card = Rect(screen.x, screen.y + screen.height - height, width, height)
        return replace(offer, call=ByTurns(CALL, self._ear.labels[YES], card))

    def offer_to_wake(self, t: float, whole: Rect) -> RegionOffer:
        label = self._ear.labels[NO]
        return RegionOffer(t, {label: [whole]} if label else {}, "wake")

    def _afresh(self) -> Turns:
        return Turns(self._ear, {CALL: 1.0, WAKE: 1.0}, RESTING_ODDS)
