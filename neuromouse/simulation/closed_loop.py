"""An engine and a simulated user, run against each other as fast as they can go."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from neuromouse.engine import Engine
from neuromouse.events import Click, Event, Move, Press, Rect, Scroll
from neuromouse.simulation.answers import random_targets
from neuromouse.simulation.person import KeepsTime
from neuromouse.simulation.user import Goal, SimulatedUser

__all__ = ["ClosedLoop", "Score", "is_action", "random_targets"]

TICK_S = 0.125


@dataclass(frozen=True)
class Score:
    """Targets that are neither right nor wrong ran out of time. Seconds are those of the EEG."""

    targets: int = 0
    right: int = 0
    wrong: int = 0
    seconds: float = 0.0

    def __add__(self, other: Score) -> Score:
        return Score(
            self.targets + other.targets,
            self.right + other.right,
            self.wrong + other.wrong,
            self.seconds + other.seconds,
        )

    def bit_rate(self, screen: Rect, size_px: int) -> float:
        """Bits a second, where putting a wrong click right uses up a right one."""
        places = screen.width * screen.height / size_px**2
        net = max(self.right - self.wrong, 0)
        return math.log2(places - 1) * net / self.seconds if net else 0.0


class ClosedLoop:
    """No event reaches a desktop, unless `on_event` takes it there."""

    def __init__(
        self,
        engine: Engine,
        user: SimulatedUser,
        on_event: Callable[[Event], object] | None = None,
    ) -> None:
        self.engine, self.user, self._on_event = engine, user, on_event
        self._tick_samples = round(TICK_S * user.person.rate_hz)
        self.seconds = 0.0
        if isinstance(user.person, KeepsTime) and engine.t == 0:  # they may have had another engine
            user.person.start_cycles(user.person.t)
        user.see(Move(engine.t, *engine.pointer))
        if engine.offer is not None:
            user.see(engine.offer)

    def tick(self) -> list[Event]:
        events = list(self.engine.step(self.user.generate(self._tick_samples)))
        if self.user.take_switch_press():
            events += self.engine.press_switch()
        self.seconds += self._tick_samples / self.user.person.rate_hz
        return self.show(events)

    def show(self, events: list[Event]) -> list[Event]:
        """Pass on the events of a direct call to the engine, such as `pause` or `set_mode`."""
        for event in events:
            self.user.see(event)
            if self._on_event:
                self._on_event(event)
        return events

    def run_for(self, seconds: float) -> list[Event]:
        return self._run(seconds, lambda _: False)

    def run_until(self, is_awaited: Callable[[Event], bool], timeout_s: float) -> list[Event]:
        return self._run(timeout_s, lambda new: any(map(is_awaited, new)))

    def pursue(self, *goals: Goal, timeout_s: float = 120.0) -> list[Event]:
        """Run until the user has done all these. `user.goal` is then None, unless time ran out."""
        self.user.want(*goals)
        return self._run(timeout_s, lambda _: self.user.goal is None)

    def click_targets(self, targets: Iterable[Rect], timeout_s: float = 180.0) -> Score:
        """One try at each. Anything but a single left click inside the target is wrong."""
        return sum((self._click(target, timeout_s) for target in targets), Score())

    def _click(self, target: Rect, timeout_s: float) -> Score:
        began_s = self.seconds
        self.user.want(target)
        events = self._run(timeout_s, lambda new: any(map(is_action, new)))
        self.user.want()
        actions = [event for event in events if is_action(event)]
        right = any(_is_left_click_in(target, action) for action in actions)
        return Score(1, int(right), len(actions) - right, self.seconds - began_s)

    def _run(self, timeout_s: float, is_done: Callable[[list[Event]], bool]) -> list[Event]:
        events: list[Event] = []
        deadline_s = self.seconds + timeout_s
        while self.seconds < deadline_s:
            new = self.tick()
            events += new
            if is_done(new):
                break
        return events


def is_action(event: Event) -> bool:
    """Whether the program under the pointer would react."""
    return isinstance(event, Click | Press | Scroll)


def _is_left_click_in(target: Rect, event: Event) -> bool:
    return (
        isinstance(event, Click)
        and (event.button, event.count) == ("left", 1)
        and target.holds(event.x, event.y)
    )
