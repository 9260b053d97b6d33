"""What an engine keeps for yes and no, whatever else it is doing: the ear, the call and Talk."""

from __future__ import annotations

import math

from neuromouse.control.beacons import Beacons
from neuromouse.control.controller import Controller
from neuromouse.control.talk.call import Call
from neuromouse.control.talk.mode import Talk, TalkMemory
from neuromouse.control.talk.presses import switch_habits
from neuromouse.control.talk.prompter import Prompter
from neuromouse.control.talk.turns import ear_for
from neuromouse.control.user import User
from neuromouse.control.wake import Wake
from neuromouse.decoding.commands import Evidence
from neuromouse.events import Event, Offer, Rect
from neuromouse.language.prediction import Predictor
from neuromouse.settings import Settings

Activity = Wake | Controller | Talk

_STILL_TRYING_S = 60.0


class Attendant:
    def __init__(self, user: User, settings: Settings) -> None:
        self._settings, self._memory, self._tried_s = settings, TalkMemory(), -math.inf
        self._listen_to(user)

    def use(self, user: User, settings: Settings) -> None:
        paces = {(each.turn_s, each.switch_pace_s) for each in (self._settings, settings)}
        self._settings = settings
        if len(paces) > 1 or user is not self.ear.user:
            self._listen_to(user)

    def prompter(self, beacons: Beacons, command: str) -> Prompter:
        return Prompter(self.ear, beacons, command, self._settings.by_ear)

    def talk(self, prompter: Prompter, predictor: Predictor) -> Talk:
        self.call = Call(self.ear)  # its odds would go stale meanwhile
        return Talk(prompter, predictor, self._memory)

    def offers_call(self, activity: Activity) -> bool:
        """Beside whatever else is asked. Talk, and those with quick commands, have their own."""
        if isinstance(activity, Talk) or not self.ear.user.command_set.fades:
            return False
        return isinstance(activity, Wake) or not activity.is_occupied or self.call.has_begun

    def wakes_by_turns(self, activity: Activity) -> bool:
        is_asleep_in_talk = isinstance(activity, Wake) and self._settings.mode == "talk"
        return is_asleep_in_talk and self.offers_call(activity)

    def update(self, evidence: Evidence, activity: Activity) -> tuple[str | None, list[Event]]:
        """`call` or `wake`, once that is sure, and the cues for someone who sleeps."""
        if isinstance(activity, Talk) or not self.ear.user.command_set.fades:
            return None, []
        is_offered, wakes = self.offers_call(activity), self.wakes_by_turns(activity)
        chosen = self.call.update(evidence, is_offered, wakes)
        return chosen, self.call.cues(evidence.t) if isinstance(activity, Wake) else []

    def offer(self, t: float, activity: Activity, screen: Rect, whole: Rect) -> Offer:
        by_turns = self.wakes_by_turns(activity)
        offer = self.call.offer_to_wake(t, whole) if by_turns else activity.offer(t)
        return self.call.added_to(offer, screen) if self.offers_call(activity) else offer

    def may_sleep(self, t: float, idle_s: float, is_trying: bool) -> bool:
        """Nobody is put to sleep while they are trying."""
        after_s = self._settings.sleep_after_s
        if is_trying or self.call.is_tried:
            self._tried_s = t
        return idle_s >= after_s and t >= self._tried_s + min(_STILL_TRYING_S, after_s)

    def _listen_to(self, user: User) -> None:
        if user.command_set.is_switch:
            user.habits = switch_habits(self._settings)
        self.ear = ear_for(user, self._settings.turn_s)
        self.call = Call(self.ear)
