"""A caregiver's question. It ends in yes, no, or honestly in neither."""

from __future__ import annotations

import math

from neuromouse.control.talk.prompter import Prompter
from neuromouse.control.talk.turns import Turns
from neuromouse.decoding.commands import Evidence
from neuromouse.events import Answer, Event, RegionOffer, YesOrNo
from neuromouse.language.translation import tr

LONGEST_S = 118.0
SURE_ODDS = 48.0  # so luck answers under 5% of silences, whatever the noise. At 32 it answered 6%.
# Most begin at once. The remainder of the odds is kept for those who need a while to think.
_AT_ONCE, _LATER_PER_S = 0.9, 0.002
_DRIFT_SHARE = 0.05  # it looks like an answer only while the turns happen to keep one order
_SHORTEST_S = 30.0


class Asking:
    def __init__(self, prompter: Prompter, t: float, known: YesOrNo | None) -> None:
        self._prompter, self._began_s, self._known = prompter, t, known
        prompter.put(tr("Yes or no?"), with_instruction=True, reading_s=0.0)
        self._turns = Turns(prompter.ear, {"yes": 1.0, "no": 1.0}, _AT_ONCE, _LATER_PER_S)

    def offer(self, t: float) -> RegionOffer:
        return self._prompter.offer(t, "question", {}, ())

    def is_overdue(self, t: float) -> bool:
        return t - self._began_s >= LONGEST_S

    def unanswered(self, t: float, cause: str = "") -> Answer:
        return Answer(t, None, cause=cause, known=self._known)

    def update(self, evidence: Evidence) -> list[Event]:
        """An `Answer` among them ends it."""
        t, turns = evidence.t, self._turns
        turns.update(evidence, is_strict=True)
        (least, _), (most, name) = sorted((odds, name) for name, odds in turns.odds.items())
        odds = most / (1 + least + _DRIFT_SHARE * turns.ear.drift_odds)
        if odds >= SURE_ODDS:
            turns.settle(name)
            answer: YesOrNo = "yes" if name == "yes" else "no"
            return [Answer(t, answer, round(odds, 1), known=self._known)]
        waited_s = t - self._began_s
        hoped = most * math.exp(turns.ear.hoped_nats_per_s * (LONGEST_S - waited_s))
        if waited_s > _SHORTEST_S and hoped < SURE_ODDS:
            return [self.unanswered(t)]
        return self._prompter.prompts(t)
