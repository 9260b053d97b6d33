"""One run of practice: samples in; a scene, trial results and better weights out."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from calibration.tasks.base import Task
from calibration.tasks.cued import Cued
from calibration.tasks.scene import STILL, Control, Demand, Point, Scene, TrialResult
from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Goal, Model, Reading
from neuromouse.errors import NeuroMouseError
from neuromouse.events import REST
from neuromouse.training.practice.control import TaskController, tick_samples
from neuromouse.training.practice.judging import PracticeOutcome, judge
from neuromouse.training.practice.log import REACTION_S, Episode, Log
from neuromouse.training.practice.stages import TEST, kind_and_labels, ladder

_WARM_UP_REPEATS = 4
_TEST_TRIALS = 40
_FEWEST_TEST_REPEATS = 6
_TOP_UP_REPEATS = 3
_GRASP_REPEATS = 8


class Practice:
    """A run opens with a few cued trials that are not scored, and then plays the stage's task.

    Time is the count of samples. In the test for the desktop the weights stand still, so that its
    trials are held out.
    """

    def __init__(
        self,
        start: Model | str,
        stage: str,
        *,
        channels: Sequence[str],
        rate_hz: float,
        carry: Mapping[str, float] | None = None,
        seed: int | None = None,
        trials: int | None = None,
        learn: bool = True,
    ) -> None:
        self.kind, self._labels = kind_and_labels(start)
        stages = {each.name: each for each in ladder(start)}
        if stage not in stages:
            raise NeuroMouseError(
                f"This decoder has no practice stage {stage!r}: choose from {', '.join(stages)}."
            )
        self.stage = stages[stage]
        self._channels, self._rate_hz, self._learn = tuple(channels), rate_hz, learn
        self._select = self.kind.select_label or REST
        self._task = self._make_task(trials, seed, carry or {})
        self._openings: list[Task] = []
        self._controller: TaskController | None = None
        self._warm_up_directions: dict[str, Point] = {}
        if isinstance(start, Model):
            self._controller = TaskController(start, channels, rate_hz, self.stage)
        elif fresh := self.kind.fresh_start:
            self.kind.require_electrodes(channels)
            self._warm_up_directions = fresh.directions
            self._openings.append(Cued(fresh.warm_up_labels, _WARM_UP_REPEATS, seed, False))
        if stage == TEST and learn:
            self._openings.append(Cued(self._labels, _TOP_UP_REPEATS, seed and seed + 1, False))
        elif stage == "select" and learn:
            # A good user seldom touches a wrong target, and so gives few examples of rejecting.
            self._openings.append(Cued([REST, self._select], _GRASP_REPEATS, seed, False))
        elif self._controller:
            self._openings.append(Cued([REST], 1, feedback=False))
        self._log = Log(channels, rate_hz)
        self._waiting: Floats = np.zeros((len(channels), 0))
        self._waiting_extras: dict[str, Floats] = {}
        self.time_s = 0.0
        """Of the next sample, in the beacons' time. A live headset sets it before each step."""
        self._asked: tuple[str | None, float] = (None, 0.0)

    def _make_task(self, trials: int | None, seed: int | None, carry: Mapping[str, float]) -> Task:
        if self.stage.make_task:
            return self.stage.make_task(trials or self.stage.trials, seed, carry)
        repeats = math.ceil((trials or _TEST_TRIALS) / len(self._labels))
        return Cued(self._labels, max(repeats, _FEWEST_TEST_REPEATS), seed)

    @property
    def _playing(self) -> Task:
        return self._openings[0] if self._openings else self._task

    @property
    def scene(self) -> Scene:
        """During the opening, `trial` is 0."""
        if self._openings:
            return replace(self._playing.scene, trial=0, trials=self._task.trials, hits=0)
        return self._task.scene

    @property
    def demand(self) -> Demand:
        return self._playing.demand

    @property
    def finished(self) -> bool:
        return self._task.finished

    @property
    def hold(self) -> str:
        """Why the cursor, the clock and the learning stand still, or nothing if they do not."""
        return self._controller.hold if self._controller else ""

    @property
    def directions(self) -> dict[str, Point]:
        return self._controller.directions if self._controller else self._warm_up_directions

    @property
    def label(self) -> str | None:
        """The command that serves best just now."""
        demand = self.demand
        if demand.label or demand.select is not None:
            return demand.label or (self._select if demand.select else REST)
        if demand.push == STILL:
            return REST if demand.goal == STILL else None
        ways = self.directions
        return max(ways, key=lambda k: ways[k][0] * demand.push[0] + ways[k][1] * demand.push[1])

    def step(
        self, samples_uv: Floats, extras: Mapping[str, Floats] | None = None
    ) -> list[TrialResult]:
        """Takes (channels, n) unfiltered microvolts, and gives the scored trials that ended."""
        self._waiting = np.hstack([self._waiting, samples_uv])
        self.time_s += samples_uv.shape[1] / self._rate_hz
        for name, values in (extras or {}).items():
            self._waiting_extras[name] = np.append(self._waiting_extras.get(name, []), values)
        size, results = tick_samples(self._rate_hz), []
        while self._waiting.shape[1] >= size:
            tick_uv, self._waiting = self._waiting[:, :size], self._waiting[:, size:]
            tick_extras = {name: values[:size] for name, values in self._waiting_extras.items()}
            self._waiting_extras = {k: values[size:] for k, values in self._waiting_extras.items()}
            if not self.finished and (result := self._tick(tick_uv, tick_extras)):
                results.append(result)
        return results

    def gap(self) -> None:
        """Samples were lost, or the run was paused: the trial under way starts again."""
        self._waiting, self._waiting_extras = self._waiting[:, :0], {}
        self._playing.restart_trial()
        self._log.drop_trial()
        if self._controller:
            self._controller.restart()

    def outcome(self) -> PracticeOutcome:
        """Of the trials so far."""
        return judge(self.stage, self._task, self._controller, self._log)

    def _tick(self, tick_uv: Floats, extras: Mapping[str, Floats]) -> TrialResult | None:
        controller, task, dt_s = self._controller, self._playing, tick_uv.shape[1] / self._rate_hz
        end_s = self.time_s - self._waiting.shape[1] / self._rate_hz
        reading = controller.push(tick_uv, end_s) if controller else None
        if controller and controller.is_held:
            return None
        control = controller.control if controller else Control()
        self._log.add(tick_uv, extras)
        self._note(reading if controller and controller.is_clean else None, control, dt_s)
        result = task.step(dt_s, control)
        if result is None:
            return None
        episodes = self._log.close_trial()
        is_held_out = task is self._task and self.stage.name == TEST
        if controller and self._learn and not (is_held_out or controller.guarded.bad_electrodes):
            for episode in episodes:
                _teach(controller, episode)
        if task is self._task:
            return result
        if task.finished:
            self._openings.pop(0)
            if controller is None:
                model = self.kind.starting_model(self._log.recording())
                self._controller = TaskController(model, self._channels, self._rate_hz, self.stage)
        return None

    def _note(self, reading: Reading | None, control: Control, dt_s: float) -> None:
        demand, label = self.demand, self.label
        self._asked = (label, self._asked[1] + dt_s if label == self._asked[0] else 0.0)
        if episode := self._log.episode_for(demand, self._whole_command(demand)):
            # The target was on show before the cursor moved, so the effort may be older.
            episode.asked_s = episode.asked_s + dt_s if episode.controls else self._asked[1]
            episode.is_scored = not self._openings
            episode.controls.append(control)
            episode.pushes.append(self.directions.get(demand.label or "", demand.push))
            if reading is not None:
                episode.readings.append((episode.asked_s, reading))

    def _whole_command(self, demand: Demand) -> str | None:
        """The command for a whole episode. A target off the axes needs more than one."""
        if demand.goal is None:
            return self.label
        way = (demand.goal[0] or 0.0, demand.goal[1] or 0.0)
        if demand.goal == STILL:
            return REST
        return next((label for label, its in self.directions.items() if its == way), None)


def _teach(controller: TaskController, episode: Episode) -> None:
    decoder, coached, demand = controller.decoder, controller.coached, episode.demand
    if coached and demand.label is None:
        features = [r.features for r in episode.settled(REACTION_S) if r.features is not None]
        if demand.select is not None:  # too short for a whole window: it teaches the signal alone
            coached.learn_trial(features, Goal(select=1.0 if demand.select else -1.0), None)
        elif demand.goal is not None:
            coached.learn_trial(features, Goal(*controller.turn(demand.goal)), episode.label)
    elif episode.label:
        readings = episode.settled(decoder.window_s + REACTION_S)
        features = [reading.features for reading in readings if reading.features is not None]
        if features:
            decoder.learn(features, [episode.label] * len(features))
