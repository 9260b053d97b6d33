"""The targets of the Zoom tutorial, and how long this person will need for them."""

from __future__ import annotations

import random
from typing import NamedTuple

from neuromouse.decoding.decoder import Model
from neuromouse.decoding.forecast import seconds_per_click
from neuromouse.events import Click, Event, Rect, RegionOffer
from neuromouse.methods.registry import kind_named
from neuromouse.settings import Settings
from neuromouse.storage.home import open_store
from neuromouse.training.practice.schedule import DAILY_S
from profiles.records import TrialRecord

LEAST_PATIENCE_S = 120.0

_SIZES = (0.3, 0.22, 0.15, 0.1, 0.07)
"""Of the targets, as shares of the screen's height."""
_TIMEOUTS_THAT_END_IT = 2
_SWITCH_CLICK_S = 25.0
_PATIENCE_IN_CLICKS = 3
"""The estimate is of a usual click, and a beginner's slow ones take far longer."""


class Pace(NamedTuple):
    click_s: float

    @classmethod
    def of(cls, model: Model | None, settings: Settings) -> Pace:
        """By the estimate that the calibration's verdict gives. A switch has no model."""
        if model is None:
            return cls(_SWITCH_CLICK_S)
        return cls(seconds_per_click(model, kind_named(model.kind), settings))

    @property
    def targets(self) -> int:
        """As many as fit into a day's practice."""
        return min(max(int(DAILY_S / self.click_s), 1), len(_SIZES))

    @property
    def patience_s(self) -> float:
        return max(_PATIENCE_IN_CLICKS * self.click_s, LEAST_PATIENCE_S)


class ZoomTargets:
    """The Zoom tutorial: a few targets, each smaller than the last."""

    def __init__(self, width: int, height: int, count: int, seed: int | None = None) -> None:
        rng = random.Random(seed)
        self.trials: list[TrialRecord] = []
        self.answer: str | None = None
        """The command whose region holds the target now."""
        self._area = width * height
        self._targets = []
        for number, share in enumerate(_SIZES[:count]):
            # On alternate sides, and clear of the beacons and the words along the edges.
            across = rng.uniform(0.22, 0.4) if number % 2 else rng.uniform(0.6, 0.78)
            side, down = round(share * height), rng.uniform(0.38, 0.62)
            corner = round(across * width - side / 2), round(down * height - side / 2)
            self._targets.append(Rect(*corner, side, side))
        self._offer: RegionOffer | None = None
        self._now_s = self._began_s = 0.0

    @property
    def target(self) -> Rect | None:
        """None once the tutorial is over."""
        latest = [trial.outcome for trial in self.trials[-_TIMEOUTS_THAT_END_IT:]]
        if len(self.trials) == len(self._targets) or latest == ["timeout"] * _TIMEOUTS_THAT_END_IT:
            return None
        return self._targets[len(self.trials)]

    @property
    def hits(self) -> list[TrialRecord]:
        return [trial for trial in self.trials if trial.outcome == "hit"]

    def see(self, event: Event) -> None:
        self._now_s = event.t
        if isinstance(event, RegionOffer):
            self._offer = event
        elif isinstance(event, Click) and self.target:
            outcome = "hit" if self.target.holds(event.x, event.y) else "wrong"
            self._end_trial(self.target, outcome, event.t - self._began_s)
        self._find_answer()

    def time_out(self, waited_s: float) -> None:
        if self.target:
            self._now_s = max(self._now_s, self._began_s + waited_s)
            self._end_trial(self.target, "timeout", waited_s)
            self._find_answer()

    def keep(self, name: str, method: str, *, simulated: bool) -> None:
        if not self.trials:
            return
        played = self._targets[: len(self.trials)]
        chance = sum(target.width * target.height for target in played) / len(played) / self._area
        with open_store() as store, store.atomic():
            runs = store.profile(name).runs
            run_id = runs.start("zoom_tutorial", method=method, chance=chance, simulated=simulated)
            for trial in self.trials:
                runs.add_trial(run_id, trial)

    def _end_trial(self, target: Rect, outcome: str, time_s: float) -> None:
        name = f"target {len(self.trials) + 1}"
        self.trials.append(TrialRecord(name, outcome, time_s, target_xy=target.centre))
        self._began_s = self._now_s

    def _find_answer(self) -> None:
        self.answer = None
        if self.target and self._offer and self._offer.kind == "zoom":
            for label, rects in self._offer.regions.items():
                if any(rect.holds(*self.target.centre) for rect in rects):
                    self.answer = label
