"""The measures of one decoder on one test recording, all through the engine."""

from __future__ import annotations

import time
import tracemalloc
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from neuromouse.decoding.decoder import Model
from neuromouse.eeg.recording import Recording
from neuromouse.engine import Engine
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Belief, State
from neuromouse.settings import Settings
from neuromouse.simulation.closed_loop import TICK_S, ClosedLoop, Score, is_action, random_targets
from neuromouse.simulation.person import Person
from neuromouse.simulation.replay import ReplayedPerson
from neuromouse.simulation.user import SCREEN, SimulatedUser

_SETTLING_S = 2.0

# Replay repeats the same trials, and an engine that learnt for long would know them by heart.
_TARGETS_AN_ENGINE = 4
_MEMORY_RUN_S = 15.0


def moments_of(recording: Recording, every_s: float = 0.25) -> tuple[list[int], list[str]]:
    """Sample counts, in order, and the label at each.

    They run from 2 s after a cue (or the middle of a shorter trial) to the end of its trial.
    """
    found = []
    for onset_s, duration_s, label in recording.trials:
        delays_s = np.arange(min(_SETTLING_S, duration_s / 2), duration_s + 1e-6, every_s)
        counts = np.round((onset_s + delays_s) * recording.rate_hz).astype(int).tolist()
        found += [
            (n, label) for n in counts if recording.rate_hz <= n <= recording.samples_uv.shape[1]
        ]
    if not found:
        raise NeuroMouseError(
            f"No trial of {recording.name} lies within its samples: check the times of its events."
        )
    found.sort()
    return [count for count, _ in found], [label for _, label in found]


def balanced_accuracy(truth: Sequence[str], guesses: Sequence[str]) -> float:
    """The mean over labels of the share of that label's moments that were right."""
    labels, right = np.array(truth), np.array(truth) == np.array(guesses)
    return float(np.mean([right[labels == label].mean() for label in np.unique(labels)]))


@dataclass(frozen=True)
class Course:
    """What the simulated user is asked to do."""

    mode: str = "zoom"
    targets: int = 20
    size_px: int = 40
    timeout_s: float = 180.0
    rest_s: float = 600.0
    seed: int = 0


def new_engine(
    model: Model, signal: Person | Recording, mode: str, awake: bool = True, learn: bool = True
) -> Engine:
    return Engine(
        {model.method: model},
        Settings(),
        channels=signal.channels,
        rate_hz=signal.rate_hz,
        screens=[SCREEN],
        mode=mode,
        awake=awake,
        learn=learn,
    )


def decode(model: Model, test: Recording) -> dict[str, float]:
    """Play the recording as it is, and compare the latest belief with the cue."""
    engine = new_engine(model, test, "zoom", learn=False)
    ends, truth = moments_of(test)
    guess, guesses, played = "", [], 0
    began_s = time.process_time()
    for end in ends:
        for event in engine.step(test.samples_uv[:, played:end]):
            if isinstance(event, Belief):
                guess = max(event.p, key=event.p.__getitem__)
        guesses.append(guess)
        played = end
    return {
        "accuracy": balanced_accuracy(truth, guesses),
        "chance": 1 / len(set(truth)),
        "cpu_share": (time.process_time() - began_s) * test.rate_hz / played,
    }


def point(model: Model, person: Person, course: Course) -> Score:
    """Click random targets. After a time-out the engine is replaced, with its stale Zoom."""
    score, loop = Score(), None
    targets = random_targets(SCREEN, course.size_px, course.targets, course.seed)
    for index, target in enumerate(targets):
        if loop is None or index % _TARGETS_AN_ENGINE == 0:
            person.intend("rest")
            user = SimulatedUser(person, seed=course.seed * course.targets + index)
            loop = ClosedLoop(new_engine(model, person, course.mode), user)
        attempt = loop.click_targets([target], course.timeout_s)
        score += attempt
        if not (attempt.right or attempt.wrong):
            loop = None
    return score


def rest(model: Model, test: Recording, course: Course) -> dict[str, float]:
    """The same rest goes to an engine that is kept awake and to one that is kept asleep."""
    person = ReplayedPerson(test, course.seed)
    awake = new_engine(model, test, course.mode)
    asleep = new_engine(model, test, course.mode, awake=False)
    size = round(TICK_S * test.rate_hz)
    ticks = max(round(course.rest_s * test.rate_hz / size), 1)
    clicks = wakes = paused = 0
    for _ in range(ticks):
        block_uv = person.generate(size)
        clicks += sum(map(is_action, awake.step(block_uv)))
        paused += awake.state == "paused"
        if awake.state == "asleep":
            awake.wake("benchmark")
        if any(isinstance(e, State) and e.state == "awake" for e in asleep.step(block_uv)):
            wakes += 1
            asleep.sleep("benchmark")
    hours = ticks * size / test.rate_hz / 3600
    return {
        "rest_clicks_per_h": clicks / hours,
        "rest_wakes_per_h": wakes / hours,
        "rest_paused": paused / ticks,
    }


def engine_megabytes(model: Model, test: Recording, course: Course) -> float:
    """The most that an engine allocates while it points, beyond Python and its libraries."""
    user = SimulatedUser(ReplayedPerson(test, course.seed))
    user.want(*random_targets(SCREEN, course.size_px, 5, course.seed))
    tracemalloc.start()
    try:
        ClosedLoop(new_engine(model, test, course.mode), user).run_for(_MEMORY_RUN_S)
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
