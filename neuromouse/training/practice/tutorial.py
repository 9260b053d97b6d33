"""One go through the tutorial: which step stands, what it wants next, and how each one went."""

from __future__ import annotations

import random
from collections.abc import Sequence

from neuromouse import events
from neuromouse.engine import Engine
from neuromouse.events import PRACTICE_CALL, Event, Offer, Rect, RegionOffer
from neuromouse.simulation.answers import Goal
from neuromouse.storage.home import open_store
from neuromouse.training.practice.tutorial_steps import Step
from profiles.records import TrialRecord

_SIZES = (0.3, 0.16, 0.08)
"""Of the targets, as shares of the page's height."""
_TIMEOUTS_THAT_END_IT = 2
_OUR_DOING = ("stopped", "caregiver")
"""A question that ends for these reasons is put again, or was the last step's."""


class Course:
    """`page` is the screen that the engine is given."""

    def __init__(self, steps: Sequence[Step], page: Rect, seed: int | None = None) -> None:
        self.steps, self._page = steps, page
        self.outcomes: list[str] = []
        """Of the steps so far: `hit`, `wrong`, `timeout` or `skipped`."""
        self.clicks: list[TrialRecord] = []
        self.offer: Offer | None = None
        self.typed, self.scrolled = "", 0
        self.has_called = self.is_left = self._is_awake = False
        self._targets, self._clicked = _targets_on(page, random.Random(seed)), list[Rect]()
        self._spelling: set[float] = set()
        self._now_s = self._began_s = 0.0

    @property
    def step(self) -> Step | None:
        """None once it is over."""
        is_stuck = self.outcomes[-_TIMEOUTS_THAT_END_IT:] == ["timeout"] * _TIMEOUTS_THAT_END_IT
        is_over = self.is_left or is_stuck or len(self.outcomes) == len(self.steps)
        return None if is_over else self.steps[len(self.outcomes)]

    @property
    def target(self) -> Rect | None:
        if self.step is None or self.step.name != "click":
            return None
        return self._targets[self.steps[: len(self.outcomes)].count(self.step)]

    @property
    def goal(self) -> Goal | None:
        """The next thing to choose, as a simulated user takes it."""
        if (step := self.step) is None:
            return None
        if step.name == "scroll":
            is_chosen = self.offer is not None and self.offer.action == "scroll_down"
            return self._targets[0] if is_chosen else "scroll_down"
        if step.name == "type":
            is_right = step.word.startswith(self.typed.lower())
            return step.word[len(self.typed)] if is_right else "backspace"
        if step.name == "spell":
            spelt = max(len(self._spelling) - 1, 0)
            return step.word[spelt] if spelt < len(step.word) else "say"
        return self.target or {"say": "fine"}.get(step.name, step.name)

    @staticmethod
    def prepare(step: Step, engine: Engine, is_for_sleepers: bool) -> list[Event]:
        """Put the engine where this step begins, however the last one ended."""
        done = engine.stop_asking()
        done += [] if step.name == "wake" or is_for_sleepers else engine.wake("caregiver")
        return done + (engine.ask() if step.name in ("yes", "no") else [])

    def see(self, event: Event) -> None:
        self._now_s = event.t or self._now_s
        was_awake = self._is_awake
        self._follow(event)
        if self.step is None:
            return
        if (is_right := self._judge(self.step, event)) is not None:
            self.end_step("hit" if is_right else "wrong")
        elif was_awake and not self._is_awake:  # Sleep is the user's own way out.
            self.is_left = True

    def end_step(self, outcome: str) -> None:
        if (target := self.target) and outcome != "skipped":
            name, time_s = f"target {len(self.clicks) + 1}", self._now_s - self._began_s
            self.clicks.append(TrialRecord(name, outcome, time_s, target_xy=target.centre))
            self._clicked.append(target)
        self.outcomes.append(outcome)
        self._began_s = self._now_s
        if self.step and self.step.word:
            self.typed = ""

    def keep(self, name: str, method: str, *, simulated: bool) -> None:
        """The history takes the clicks alone, as only they have a chance level."""
        if not self.clicks:
            return
        area = sum(target.width * target.height for target in self._clicked) / len(self._clicked)
        chance = area / (self._page.width * self._page.height)
        with open_store() as store, store.atomic():
            runs = store.profile(name).runs
            run_id = runs.start("zoom_tutorial", method=method, chance=chance, simulated=simulated)
            for trial in self.clicks:
                runs.add_trial(run_id, trial)

    def _follow(self, event: Event) -> None:
        match event:
            case events.State(state="awake" | "asleep"):
                self._is_awake = event.state == "awake"
            case RegionOffer() | events.DirectionOffer():
                self.offer = event
                if isinstance(event, RegionOffer) and event.asked and "space" in event.asked.titles:
                    self._spelling.add(event.progress)  # which rises with each letter
            case events.Scroll():
                self.scrolled = max(self.scrolled + (1 if event.dy < 0 else -1), 0)
            case events.Key(key="backspace"):
                self.typed = self.typed[:-1]
            case events.Key():
                self.typed += " " if event.key == "space" else event.key * (len(event.key) == 1)
            case events.Chosen(name=name) if name == PRACTICE_CALL:
                self.has_called = True

    def _judge(self, step: Step, event: Event) -> bool | None:
        """Whether the event ends the step well or badly. None if it goes on."""
        match step.name, event:
            case "click", events.Click(x=x, y=y):
                return self.target is not None and self.target.holds(x, y)
            case (("yes" | "no"), events.Answer(answer=answer, cause=cause)) if (
                cause not in _OUR_DOING
            ):
                return answer == step.name
            case (
                ("wake", events.State(state="awake"))
                | ("sleep", events.State(state="asleep", reason="user"))
                | ("say", events.Said(name="fine"))
                | ("spell", events.Said(name="say"))
            ):
                return True
        is_done = {
            "scroll": self.scrolled > 0,
            "type": step.word in self.typed.lower(),
            "call": self.has_called,
        }
        return is_done.get(step.name) or None


def _targets_on(page: Rect, rng: random.Random) -> list[Rect]:
    """On alternate sides, and clear of the dock and the beacons along the edges."""
    targets = []
    for number, share in enumerate(_SIZES):
        across = rng.uniform(0.22, 0.4) if number % 2 else rng.uniform(0.6, 0.74)
        side, down = round(share * page.height), rng.uniform(0.38, 0.62)
        x, y = round(across * page.width - side / 2), round(down * page.height - side / 2)
        targets.append(Rect(x, y, side, side))
    return targets
