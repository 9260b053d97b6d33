"""The behaviour of a simulated user: they read the screen, and answer late and imperfectly."""

from __future__ import annotations

import math
import threading
from collections import deque
from dataclasses import replace

import numpy as np

from neuromouse import events
from neuromouse.arrays import Floats
from neuromouse.control.talk.call import CALL
from neuromouse.events import REST, DirectionOffer, Offer, Rect, RegionOffer
from neuromouse.simulation import answers
from neuromouse.simulation.answers import RESTING, WAKE, Answer, Goal
from neuromouse.simulation.gaze import Gaze, Point
from neuromouse.simulation.goals import Goals
from neuromouse.simulation.person import Person, SimulatedPerson
from neuromouse.simulation.turns import answer_turns

__all__ = ["SCREEN", "WAKE", "Goal", "SimulatedUser"]

SCREEN = Rect(0, 0, 1920, 1080)

# All are assumptions, measured on nobody. The times are at a pace of 1 and the usual reaction.
_USUAL_REACTION_S, _REACTION_SPREAD = 0.7, 0.3
_LINGER_S = 0.3  # to notice a new offer, and start a saccade
_FIND_AGAIN_S, _FIND_ANEW_S = 0.3, 0.75  # the target: in the same picture, and in a new one
_REACH_S, _MATCH_S = 0.2, 0.5  # from the target to its beacon, and more if only a symbol ties them
_GAZE_SPREAD = 0.25  # of the logarithm of each of those
_PATIENCE_S = 8.0  # of staring to no effect, before they look at the target again
_RESULT_S = 1.5  # to see what a scroll or a repeat has done
_AIM_SPREAD, _WIDEST_AIM = 0.17, 0.45  # of the target's side, from its middle
_SLIP_S = 3.0
_DOCK_SLIPS = 0.1  # as a share of the usual: the eyes know the dock's places by heart
_GESTURE_RETRY_S = 4.0
_MOTION_MEMORY_S = 0.5
_DECODING_LAG_S = 0.6


class SimulatedUser:
    """Sees the engine's events, and reaches it through EEG alone (or a switch, if offered one).

    Where an offer has beacons, the EEG follows whichever one the gaze is on, wanted or not.
    On `slip_share` of the offers they hold a command picked at random, for three seconds.
    `pace` stretches all their times: 2 is someone twice as slow. They let `miss_share` of the
    offers pass as if they had not seen them.
    """

    def __init__(
        self,
        person: Person,
        reaction_s: float = _USUAL_REACTION_S,
        slip_share: float = 0.03,
        seed: int = 0,
        screen: Rect = SCREEN,
        pace: float = 1.0,
        miss_share: float = 0.0,
    ) -> None:
        self.person, self.screen = person, screen
        self._usual_reaction_s = self._reaction_s = reaction_s * pace
        self._slowness = self._usual_reaction_s / _USUAL_REACTION_S
        self._slip_share, self._miss_share = slip_share, miss_share
        self._rng = np.random.default_rng(seed)
        self._goals = Goals()
        self._gaze = Gaze(np.random.default_rng([seed, 1]), screen, slip_share)
        self._offer: Offer | None = None
        self._pointer: Point = screen.centre
        self._trail: deque[tuple[float, Point]] = deque()
        self._aim: Point = (0.5, 0.5)
        self._slip: tuple[float, Answer] = (0.0, RESTING)
        self._pending: deque[tuple[int, Answer]] = deque()
        self._willed = self._held = RESTING
        """What they do apart from looking, and all that the person has been told to hold."""
        self._sought: tuple[Answer, Goal | None] | None = None
        self._picture: object = None
        self._looks_again_s = math.inf
        self._next_gesture_s = self._busy_until_s = 0.0
        self._switch_pressed = False
        self._samples = 0
        self._lock = threading.RLock()  # a window sets goals while the live loop runs

    @property
    def goal(self) -> Goal | None:
        with self._lock:
            return self._goals.first

    @property
    def gaze(self) -> Point:
        """Where on the screen they are looking. It has a meaning only while beacons show."""
        return self._gaze.place

    def want(self, *goals: Goal | None) -> None:
        """Pursue these in turn, waking the mouse and opening its menus as need be.

        A place is done with at the next click, press, release, scroll or hover, wherever that
        lands. A scroll happens at the place that follows it, or else where the pointer is.
        """
        with self._lock:
            self._goals.replace(goal for goal in goals if goal is not None)

    def see(self, event: events.Event) -> None:
        with self._lock:
            self._goals.see(event)
            match event:
                case RegionOffer() | DirectionOffer():
                    self._read(event)
                case events.Move():
                    self._pointer = (event.x, event.y)
                case events.Answered():
                    self._sought = None
                case events.Chosen() if event.t == self._goals.acted_at_s:
                    self._busy_until_s = self._now_s + _RESULT_S * self._slowness

    def generate(self, count: int) -> Floats:
        """The next `count` samples of EEG, given all that they have seen."""
        with self._lock:
            self._decide()
        parts: list[Floats] = []
        stop, rate_hz = self._samples + count, self.person.rate_hz
        while True:
            while self._pending and self._pending[0][0] <= self._samples:
                self._willed = self._pending.popleft()[1]
            self._gaze.move_until(self._now_s + 0.5 / rate_hz, self.screen)
            self._hold()
            due = self._pending[0][0] if self._pending else stop
            due = max(round(min(due, self._gaze.next_move_s * rate_hz, stop)), self._samples + 1)
            if due >= stop:
                self._gesture()
                return np.hstack([*parts, self._pass(stop - self._samples)])
            parts.append(self._pass(due - self._samples))

    def take_switch_press(self) -> bool:
        """Whether they have pressed their switch since the last call."""
        pressed, self._switch_pressed = self._switch_pressed, False
        return pressed

    @property
    def _now_s(self) -> float:
        return self._samples / self.person.rate_hz

    def _read(self, offer: Offer) -> None:
        heeds_call = self.goal == CALL
        before = self._offer and _question(self._offer, heeds_call)
        is_same = before == _question(offer, heeds_call)
        self._offer = offer
        self._gaze.show(offer.beacons, have_glided=is_same)
        if is_same:
            return
        self._pending.clear()
        self._sought = None
        spread = self._rng.uniform(-_REACTION_SPREAD, _REACTION_SPREAD)
        self._reaction_s = self._usual_reaction_s * (1 + spread)
        self._next_gesture_s = self._now_s + self._reaction_s
        x, y = 0.5 + self._rng.normal(0, _AIM_SPREAD, 2).clip(-_WIDEST_AIM, _WIDEST_AIM)
        self._aim, self._slip = (x, y), (0.0, RESTING)
        commands = answers.commands_of(offer)
        is_known = offer.beacons and isinstance(offer, RegionOffer) and offer.kind == "reading"
        if commands and self._rng.random() < self._slip_share * (_DOCK_SLIPS if is_known else 1):
            self._slip = (self._now_s + _SLIP_S, {str(self._rng.choice(commands)): 1.0})
        if self._miss_share and self._rng.random() < self._miss_share:
            self._slip = (self._now_s + self._reaction_s + _SLIP_S, RESTING)

    def _decide(self) -> None:
        answer, offer = self._answer(), self._offer
        beacon = next((label for label in answer if offer and label in offer.beacons), None)
        willed = RESTING if beacon else answer
        if willed != (self._pending[-1][1] if self._pending else self._willed):
            delay = round(self._reaction_s * self.person.rate_hz)
            self._pending.append((self._samples + delay, willed))
        sought = ({beacon: 1.0} if beacon else RESTING, self.goal)
        if offer and (sought != self._sought or self._now_s >= self._looks_again_s):
            self._sought, self._looks_again_s = sought, math.inf
            self._look_for(beacon, offer)

    def _look_for(self, beacon: str | None, offer: Offer) -> None:
        goal, leaves_s = self.goal, self._now_s + self._about(_LINGER_S)
        if isinstance(offer, DirectionOffer) and goal is not None:
            # They follow the pointer out of the corner of the eye, so there is nothing to find.
            resting = goal.centre if isinstance(goal, Rect) else self._pointer
            self._gaze.go(beacon or resting, self._now_s + self._reaction_s, in_turn=True)
        elif beacon is None or goal is None or isinstance(offer, DirectionOffer):
            self._gaze.read(leaves_s, shuns_beacons=goal is not None)
        elif offer.kind == "wake":
            self._gaze.go(beacon, leaves_s + self._about(_REACH_S))
        else:
            picture = (goal, offer.magnifier, offer.kind in ("reading", "zoom") or offer.kind)
            is_new, self._picture = picture != self._picture, picture
            found_s = leaves_s + self._about(_FIND_ANEW_S if is_new else _FIND_AGAIN_S)
            target, is_beside = answers.sight_of(offer, goal, beacon)
            there_s = found_s + self._about(_REACH_S + (0.0 if is_beside else _MATCH_S))
            self._gaze.search(target or self.screen.centre, leaves_s, found_s, beacon, there_s)
            self._looks_again_s = there_s + _PATIENCE_S * max(self._slowness, 1.0)

    def _about(self, usual_s: float) -> float:
        return usual_s * self._slowness * self._rng.lognormal(0, _GAZE_SPREAD)

    def _answer(self) -> Answer:
        goal, offer = self.goal, self._offer
        is_held = self._goals.state == "paused" and not (goal == CALL and offer and offer.call)
        is_busy = is_held or self._now_s < self._busy_until_s
        if goal is None or offer is None or is_busy:
            return RESTING
        if self._now_s < self._slip[0]:
            return self._slip[1]
        if (answer := answer_turns(offer, goal)) is not None:
            return answer
        if isinstance(offer, RegionOffer):
            return answers.answer_regions(offer, goal, self._aim, self._goals.is_for_a_place)
        expected = self._expected_pointer()
        return answers.answer_directions(offer, goal, self._pointer, expected, self.screen)

    def _expected_pointer(self) -> Point:
        """People learn how late the pointer obeys, and let go before it arrives."""
        self._trail.append((self._now_s, self._pointer))
        while self._trail[0][0] < self._now_s - _MOTION_MEMORY_S:
            self._trail.popleft()
        (x, y), (old_x, old_y) = self._pointer, self._trail[0][1]
        ahead = (self._usual_reaction_s + _DECODING_LAG_S) / _MOTION_MEMORY_S
        return x + ahead * (x - old_x), y + ahead * (y - old_y)

    def _hold(self) -> None:
        answer = self._willed
        if label := self._gaze.label:
            answer = {label: 1.0} | {k: effort for k, effort in answer.items() if k != REST}
        if answer == self._held:
            return
        self._held = answer
        if isinstance(self.person, SimulatedPerson):
            self.person.intend_blend(answer)
        else:
            self.person.intend(max(answer, key=answer.__getitem__))

    def _gesture(self) -> None:
        if self._pending or self._now_s < self._next_gesture_s:
            return
        if "switch" in self._held:
            self._switch_pressed = True
        elif "blink" in self._held and isinstance(self.person, SimulatedPerson):
            self.person.blink(deliberate=True)
        elif "jaw" in self._held and isinstance(self.person, SimulatedPerson):
            self.person.clench()
        else:
            return
        self._next_gesture_s = self._now_s + max(_GESTURE_RETRY_S, 2 * self._reaction_s)

    def _pass(self, count: int) -> Floats:
        self._samples += count
        return self.person.generate(count)


def _question(offer: Offer, heeds_call: bool) -> Offer:
    """An offer without the parts that can change while it still asks the same."""
    offer = offer if heeds_call else replace(offer, call=None)
    if isinstance(offer, RegionOffer):
        return replace(offer, t=0.0, progress=0.0, focus=None)
    return replace(offer, t=0.0, beacons={}, armed=True)
