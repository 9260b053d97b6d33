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
from neuromouse.events import Belief, Key, Move, RegionOffer, State
from neuromouse.settings import Settings
from neuromouse.simulation.closed_loop import TICK_S, ClosedLoop, Score, is_action, random_targets
from neuromouse.simulation.person import Person
from neuromouse.simulation.replay import ReplayedPerson
from neuromouse.simulation.user import SCREEN, WAKE, SimulatedUser

_SETTLING_S = 2.0

# Replay repeats the same trials, and an engine that learnt for long would know them by heart.
_TARGETS_AN_ENGINE = 4
_MEMORY_RUN_S = 15.0
_WAKINGS, _WAKING_TIMEOUT_S, _ASLEEP_FIRST_S = 5, 120.0, 5.0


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
    pace: float = 1.0
    lag_s: float = 0.0
    """How much later than at calibration time-locked EEG comes."""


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
    for end in ends:
        for event in engine.step(test.samples_uv[:, played:end]):
            if isinstance(event, Belief):
                guess = max(event.p, key=event.p.__getitem__)
        guesses.append(guess)
        played = end
    return {"accuracy": balanced_accuracy(truth, guesses), "chance": 1 / len(set(truth))}


def point(model: Model, person: Person, course: Course) -> Score:
    """Click random targets. After a time-out the engine is replaced, with its stale Zoom."""
    score, loop = Score(), None
    targets = random_targets(SCREEN, course.size_px, course.targets, course.seed)
    for index, target in enumerate(targets):
        if loop is None or index % _TARGETS_AN_ENGINE == 0:
            person.intend("rest")
            user = SimulatedUser(
                person, seed=course.seed * course.targets + index, pace=course.pace
            )
            loop = ClosedLoop(new_engine(model, person, course.mode), user)
        attempt = loop.click_targets([target], course.timeout_s)
        score += attempt
        if not (attempt.right or attempt.wrong):
            loop = None
    return score


def replayed(test: Recording, course: Course) -> ReplayedPerson:
    return ReplayedPerson(test, course.seed, course.lag_s)


def rest(model: Model, test: Recording, course: Course) -> dict[str, float]:
    """Someone reads, and wants nothing, before an engine kept awake and before one kept asleep.

    Time is calm while no Zoom, palette or keyboard lies over the page.
    """
    awake, asleep = (_new_loop(model, test, course, is_awake) for is_awake in (True, False))
    ticks = max(round(course.rest_s / TICK_S), 1)
    actions = wakes = paused = covered = 0
    for _ in range(ticks):
        actions += sum(is_action(event) or isinstance(event, Key) for event in awake.tick())
        paused += awake.engine.state == "paused"
        offer = awake.engine.offer
        is_open = isinstance(offer, RegionOffer) and offer.kind not in ("reading", "wake")
        covered += is_open and awake.engine.state == "awake"
        if awake.engine.state == "asleep":
            awake.show(awake.engine.wake("benchmark"))
        if any(isinstance(e, State) and e.state == "awake" for e in asleep.tick()):
            wakes += 1
            asleep.show(asleep.engine.sleep("benchmark"))
    hours = awake.seconds / 3600
    return {
        "rest_clicks_per_h": actions / hours,
        "rest_wakes_per_h": wakes / hours,
        "rest_paused": paused / ticks,
        "rest_calm": 1 - covered / ticks,
    }


def waking_seconds(model: Model, test: Recording, course: Course) -> float:
    """The mean time to wake on purpose. A try that fails counts as its two minutes."""
    loop, total_s = _new_loop(model, test, course, awake=False), 0.0
    for _ in range(_WAKINGS):
        loop.user.want()
        loop.run_for(_ASLEEP_FIRST_S)
        loop.show(loop.engine.sleep("benchmark"))
        began_s = loop.seconds
        loop.pursue(WAKE, timeout_s=_WAKING_TIMEOUT_S)
        total_s += loop.seconds - began_s
        loop.show(loop.engine.sleep("benchmark"))
    return total_s / _WAKINGS


def _new_loop(model: Model, test: Recording, course: Course, awake: bool) -> ClosedLoop:
    user = SimulatedUser(replayed(test, course), seed=course.seed, pace=course.pace)
    return ClosedLoop(new_engine(model, test, course.mode, awake), user)


def time_steps(
    model: Model, person: Person, mode: str, seconds: float = 300.0
) -> tuple[float, float]:
    """The latency in ms of the steps that move or click, and the percentage of a core in all."""
    engine, user = new_engine(model, person, mode), SimulatedUser(person)
    user.want(*random_targets(SCREEN, 40 if mode == "zoom" else 200, count=500))
    size = round(TICK_S * person.rate_hz)
    all_ms, pointer_ms, cpu_s = [], [], 0.0
    for _ in range(round(seconds / TICK_S)):
        block_uv = user.generate(size)
        began_cpu_s, began_s = time.process_time(), time.perf_counter()
        events = engine.step(block_uv)
        all_ms.append(1000 * (time.perf_counter() - began_s))
        cpu_s += time.process_time() - began_cpu_s
        if any(isinstance(event, Move) or is_action(event) for event in events):
            pointer_ms.append(all_ms[-1])
        for event in events:
            user.see(event)
    return float(np.percentile(pointer_ms or all_ms, 99)), 100 * cpu_s / seconds


def engine_megabytes(model: Model, test: Recording, course: Course) -> float:
    """The most that an engine allocates while it points, beyond Python and its libraries."""
    user = SimulatedUser(replayed(test, course))
    user.want(*random_targets(SCREEN, course.size_px, 5, course.seed))
    tracemalloc.start()
    try:
        ClosedLoop(new_engine(model, test, course.mode), user).run_for(_MEMORY_RUN_S)
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
