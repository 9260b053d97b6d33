"""The behaviour of a simulated user: they read the screen, and answer late and imperfectly."""

from __future__ import annotations

import threading
from collections import deque
from dataclasses import replace

import numpy as np

from neuromouse import events
from neuromouse.arrays import Floats
from neuromouse.events import DirectionOffer, Offer, Rect, RegionOffer
from neuromouse.simulation import answers
from neuromouse.simulation.answers import RESTING, WAKE, Answer, Goal, Point
from neuromouse.simulation.person import Person, SimulatedPerson

__all__ = ["SCREEN", "WAKE", "Goal", "SimulatedUser"]

SCREEN = Rect(0, 0, 1920, 1080)

_REACTION_SPREAD = 0.3
_SLIP_S = 3.0
_GESTURE_RETRY_S = 4.0
_MOTION_MEMORY_S = 0.5
_DECODING_LAG_S = 0.6


class SimulatedUser:
    """Sees the engine's events, and reaches it through EEG alone (or a switch, if offered one).

    On `slip_share` of the offers they hold a command picked at random, for three seconds.
    """

    def __init__(
        self,
        person: Person,
        reaction_s: float = 0.7,
        slip_share: float = 0.03,
        seed: int = 0,
        screen: Rect = SCREEN,
    ) -> None:
        self.person, self.screen = person, screen
        self._usual_reaction_s = self._reaction_s = reaction_s
        self._slip_share = slip_share
        self._rng = np.random.default_rng(seed)
        self._goals: deque[Goal] = deque()
        self._offer: Offer | None = None
        self._state: str | None = None
        self._pointer: Point = screen.centre
        self._trail: deque[tuple[float, Point]] = deque()
        self._slip: tuple[float, Answer] = (0.0, RESTING)
        self._pending: deque[tuple[int, Answer]] = deque()
        self._held = RESTING
        self._next_gesture_s = 0.0
        self._switch_pressed = False
        self._samples = 0
        self._lock = threading.RLock()  # a window sets goals while the live loop runs

    @property
    def goal(self) -> Goal | None:
        with self._lock:
            return self._goals[0] if self._goals else None

    def want(self, *goals: Goal | None) -> None:
        """Pursue these in turn, waking the mouse and opening its menus as need be.

        A place is done with at the next click, press, release or scroll, wherever that lands.
        """
        with self._lock:
            self._goals = deque(goal for goal in goals if goal is not None)
            self._drop_goals_already_met()

    def see(self, event: events.Event) -> None:
        with self._lock:
            self._take_in(event)
            self._drop_goals_already_met()

    def generate(self, count: int) -> Floats:
        """The next `count` samples of EEG, given all that they have seen."""
        self._decide()
        parts, stop = [], self._samples + count
        while self._pending and self._pending[0][0] < stop:
            due, answer = self._pending.popleft()
            parts.append(self._pass(max(due - self._samples, 0)))
            self._hold(answer)
        self._gesture()
        parts.append(self._pass(stop - self._samples))
        return np.hstack(parts)

    def take_switch_press(self) -> bool:
        """Whether they have pressed their switch since the last call."""
        pressed, self._switch_pressed = self._switch_pressed, False
        return pressed

    @property
    def _now_s(self) -> float:
        return self._samples / self.person.rate_hz

    def _take_in(self, event: events.Event) -> None:
        match event:
            case RegionOffer() | DirectionOffer():
                self._read(event)
            case events.Move():
                self._pointer = (event.x, event.y)
            case events.State():
                self._state = event.state
            case events.Click() | events.Press() | events.Release() | events.Scroll():
                if isinstance(self.goal, Rect):
                    self._goals.popleft()
            case events.Chosen(name=name) | events.Key(key=name) if name == self.goal:
                self._goals.popleft()
            case events.Key() if self._goals and event.key != "backspace":
                self._goals.appendleft("backspace")

    def _drop_goals_already_met(self) -> None:
        while (self.goal, self._state) in ((WAKE, "awake"), ("sleep", "asleep")):
            self._goals.popleft()

    def _read(self, offer: Offer) -> None:
        if self._offer and _question(self._offer) == _question(offer):
            return
        self._offer = offer
        self._pending.clear()
        spread = self._rng.uniform(-_REACTION_SPREAD, _REACTION_SPREAD)
        self._reaction_s = self._usual_reaction_s * (1 + spread)
        self._next_gesture_s = self._now_s + self._reaction_s
        self._slip = (0.0, RESTING)
        commands = answers.commands_of(offer)
        if commands and self._rng.random() < self._slip_share:
            self._slip = (self._now_s + _SLIP_S, {str(self._rng.choice(commands)): 1.0})

    def _decide(self) -> None:
        answer = self._answer()
        if answer != (self._pending[-1][1] if self._pending else self._held):
            delay = round(self._reaction_s * self.person.rate_hz)
            self._pending.append((self._samples + delay, answer))

    def _answer(self) -> Answer:
        goal, offer = self.goal, self._offer
        if goal is None or offer is None or self._state == "paused":
            return RESTING
        if self._now_s < self._slip[0]:
            return self._slip[1]
        if isinstance(offer, RegionOffer):
            return answers.answer_regions(offer, goal)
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

    def _hold(self, answer: Answer) -> None:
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
        self._next_gesture_s = self._now_s + _GESTURE_RETRY_S

    def _pass(self, count: int) -> Floats:
        self._samples += count
        return self.person.generate(count)


def _question(offer: Offer) -> Offer:
    """An offer without the parts that can change while it still asks the same."""
    if isinstance(offer, RegionOffer):
        return replace(offer, t=0.0, progress=0.0, focus=None)
    return replace(offer, t=0.0)
