"""What an engine keeps for yes and no, whatever else it does: a question, the call and Talk."""

from __future__ import annotations

import math
from collections.abc import Mapping

from neuromouse.arrays import Floats
from neuromouse.control.beacons import Beacons
from neuromouse.control.controller import Controller
from neuromouse.control.talk.asking import Asking
from neuromouse.control.talk.call import Call
from neuromouse.control.talk.mode import Talk, TalkMemory
from neuromouse.control.talk.presses import switch_habits
from neuromouse.control.talk.prompter import Prompter
from neuromouse.control.talk.turns import ear_for
from neuromouse.control.user import User
from neuromouse.control.wake import Wake
from neuromouse.decoding.commands import Evidence
from neuromouse.events import Answer, Event, Offer, Rect, RegionOffer, YesOrNo
from neuromouse.language.prediction import Predictor
from neuromouse.settings import Settings

Activity = Wake | Controller | Talk

SIGNAL_FAULTS = ("bad_signal", "muscle")

_STILL_TRYING_S = 60.0


class Attendant:
    def __init__(self, user: User, settings: Settings, holds: Mapping[str, str]) -> None:
        """`holds` is the engine's own record of why it is paused, which is only read here."""
        self._settings, self._memory, self._tried_s = settings, TalkMemory(), -math.inf
        self._holds = holds
        self._asking: Asking | None = None
        self._listen_to(user)

    def use(self, user: User, settings: Settings) -> None:
        paces = {(each.turn_s, each.switch_pace_s) for each in (self._settings, settings)}
        self._settings = settings
        if len(paces) > 1 or user is not self.ear.user:
            self._listen_to(user)

    def prompter(self, beacons: Beacons, command: str) -> Prompter:
        return Prompter(self.ear, beacons, command, self._settings.by_ear)

    def talk(self, prompter: Prompter, predictor: Predictor) -> Talk:
        return Talk(prompter, predictor, self._memory)

    @property
    def is_asking(self) -> bool:
        return self._asking is not None

    def ask(self, prompter: Prompter, t: float, known: YesOrNo | None) -> None:
        self._asking = Asking(prompter, t, known)

    def hear_answer(self, evidence: Evidence) -> list[Event]:
        events = self._asking.update(evidence) if self._asking else []
        if any(isinstance(event, Answer) for event in events):
            self._asking = None
        return events

    def stop_asking(self, t: float, cause: str) -> list[Event]:
        asking, self._asking = self._asking, None
        return [asking.unanswered(t, cause)] if asking else []

    def end_if_hopeless(self, t: float) -> list[Event]:
        """A question waits only for a bad signal to pass."""
        if self._asking is None:
            return []
        causes = sorted(self.stops, key=SIGNAL_FAULTS.__contains__)
        is_held = causes and causes[0] not in SIGNAL_FAULTS
        if is_held or self._asking.is_overdue(t):
            return self.stop_asking(t, causes[0] if causes else "")
        return []

    @property
    def stops(self) -> dict[str, str]:
        """The holds that count. The hand that asks a question does not hold that up."""
        return {k: v for k, v in self._holds.items() if k != "hand" or not self._asking}

    def offers_call(self, activity: Activity) -> bool:
        """Beside whatever else is asked. Talk, and those with quick commands, have their own.

        A pause leaves only this call, to whoever has a signal and needs no flicker. A hand alone
        is no such pause: it is over in seconds, and its owner is at the bedside.
        """
        command_set = self.ear.user.command_set
        if self._asking:
            return False
        if self._holds:
            has_signal = self._holds.keys().isdisjoint((*SIGNAL_FAULTS, "signal_lost"))
            return has_signal and not command_set.by_gaze and self._holds.keys() != {"hand"}
        if isinstance(activity, Talk) or not command_set.fades:
            return False
        return isinstance(activity, Wake) or not activity.is_occupied or self.call.has_begun

    def wakes_by_turns(self, activity: Activity) -> bool:
        is_asleep_in_talk = isinstance(activity, Wake) and self._settings.mode == "talk"
        return is_asleep_in_talk and not self._holds and self.offers_call(activity)

    def expected(self, activity: Activity) -> Floats:
        """How likely each answer is, if whatever is asked is being answered."""
        only_calls = self._holds and self.offers_call(activity)
        by_turns = self._asking or only_calls or self.wakes_by_turns(activity)
        return (self.ear if by_turns else activity).expected

    def hear_call(self, evidence: Evidence, activity: Activity) -> tuple[str | None, list[Event]]:
        """`call` or `wake`, once that is sure, and the cues for someone who goes by ear."""
        is_offered = self.offers_call(activity)
        is_beside_mouse = isinstance(activity, Controller) and self.ear.user.command_set.fades
        if not is_offered and (self._holds or not is_beside_mouse):
            return None, []
        chosen = self.call.update(evidence, is_offered, self.wakes_by_turns(activity))
        self._tried_s = evidence.t if self.call.is_tried else self._tried_s
        return chosen, self.call.cues(evidence.t) if is_offered else []

    def offer(self, t: float, activity: Activity, screen: Rect, whole: Rect) -> Offer:
        offer: Offer
        if self.stops:
            offer = RegionOffer(t, {})
        elif self._asking:
            offer = self._asking.offer(t)
        elif self.wakes_by_turns(activity):
            offer = self.call.offer_to_wake(t, whole)
        else:
            offer = activity.offer(t)
        return self.call.added_to(offer, screen) if self.offers_call(activity) else offer

    def may_sleep(self, t: float, idle_s: float, is_trying: bool) -> bool:
        """Nobody is put to sleep while they are trying."""
        after_s = self._settings.sleep_after_s
        self._tried_s = t if is_trying else self._tried_s
        return idle_s >= after_s and t >= self._tried_s + min(_STILL_TRYING_S, after_s)

    def _listen_to(self, user: User) -> None:
        if user.command_set.is_switch:
            user.habits = switch_habits(self._settings)
        self.ear = ear_for(user, self._settings.turn_s)
        self.call = Call(self.ear)
